// Belos's managers, grouped by how they test for convergence.
#ifndef WING_MANAGERKIND_HPP
#define WING_MANAGERKIND_HPP

#include <initializer_list>
#include <string>
#include <typeinfo>

#include "details/managers/Wing_StoppingRule.hpp"

namespace Wing::Details {

enum class Family {
  PseudoBlockCg,  // one test of the residual, whose scale has two keys
  BiCgStab,       // the same
  BlockCg,
  Gmres,  // an implicit test; an explicit one too on request or with a left preconditioner
  PseudoBlockGmres,
  Tfqmr,   // an implicit test; an explicit one too on request
  Gcrodr,  // always both tests
  Minres,
  FixedPoint,   // one test, relative to the initial residual
  RecyclingCg,  // the same
  Lsqr,
  Tpetra,
  TpetraEnergy,  // watches sqrt(r^H M r), for a preconditioner M on either side
  Polynomial,
  Stochastic,
  UnknownSolver
};

struct ManagerKind {
  const char* name;
  Family family;
  Krylov krylov = Krylov::Other;
  /// Stratimikos's own manager around a TPETRA solver. It reports only the last list that it got.
  bool isThyraAdapter = false;

  bool isUnknownSolver() const { return family == Family::UnknownSolver; }
};

/// As in the source. Teuchos's is mangled where its build could not run a probe, as when it is
/// cross-compiled.
std::string nameOfType(const std::type_info& type);

/// By the nameOfType() of the manager.
const ManagerKind* kindOf(const std::string& typeName);

const char* toleranceKey(Family family);
bool isOneOf(Family family, std::initializer_list<Family> families);

}  // namespace Wing::Details

#endif
