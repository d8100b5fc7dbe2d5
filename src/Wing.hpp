// Wing: starting guesses for sequences of linear systems, for Belos and Tpetra.
#ifndef WING_HPP
#define WING_HPP

#include "Wing_Version.hpp"
#include "belos/Wing_Factory.hpp"
#include "belos/Wing_SolverManager.hpp"
#include "guess/Wing_InitialGuess.hpp"

#endif
