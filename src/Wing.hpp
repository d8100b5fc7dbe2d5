/// \mainpage
/// Wing makes starting guesses for sequences of linear systems, for Belos and Tpetra. `<Wing.hpp>`
/// declares all of this but the last item.
///
/// - Wing::wrap() puts a Wing::SolverManager around a Belos solver, and its Wing::Report tells what
///   it did.
/// - Wing::createInitialGuess() makes a history, a Wing::InitialGuess. It may outlive a solver, go
///   into a checkpoint, or serve a solver that is not Belos's.
/// - Wing::registerSolvers() teaches Belos's factory names such as "WING CG".
/// - Wing::enableStratimikos(), in `<Wing_Stratimikos.hpp>`, does the like for Stratimikos.
///
/// The README lists the keys of the options.
#ifndef WING_HPP
#define WING_HPP

#include "Wing_Version.hpp"
#include "belos/Wing_Factory.hpp"
#include "belos/Wing_SolverManager.hpp"
#include "guess/Wing_InitialGuess.hpp"

/// The public interface. What lies in its namespace `Details` may change in any release.
namespace Wing {}

#endif
