// The caller's manager, on a system of Wing's own with the caller's matrix.
#ifndef WING_OTHERSYSTEM_HPP
#define WING_OTHERSYSTEM_HPP

#include "details/solve/Wing_Residuals.hpp"

namespace Wing::Details {

/// A subclass may work on vectors that it has kept.
template <class MV>
bool takesOtherSystems(const System<MV>& system, const StoppingRule& rule) {
  return !system.isSubclass() && !rule.has(ManagerTraits::Foreign);
}

/// Of the system that is posed: its residual r, and M r where there is a left preconditioner.
template <class MV>
ProblemOverrides<MV> residualsToShow(const System<MV>& system, const Scratch<MV>& scratch,
                                     const Teuchos::RCP<MV>& r) {
  if (!system.traits().hasLeftPreconditioner) return {r, r};
  const Teuchos::RCP<MV> mr = scratch.newVector(Side::RightHandSide, r->getNumVectors());
  system.precondition(*r, *mr);
  return {r, mr};
}

/// Moves x, which has the residual r, until that has fallen by `tolerance`. b has one column of
/// length 1, so that no test of the caller's needs another scale. Returns the iterations, or
/// nothing after an error.
template <class MV>
std::optional<int> solveOther(System<MV>& system, StoppingRule rule, const Scratch<MV>& scratch,
                              const Teuchos::RCP<MV>& x, const Teuchos::RCP<MV>& b,
                              const Teuchos::RCP<MV>& r, double tolerance,
                              const ProblemOverrides<MV>& preconditioners = {}) {
  ProblemOverrides<MV> other = residualsToShow(system, scratch, r);
  other.x = x;
  other.b = b;
  const std::shared_ptr<void> posed = system.pose(other);
  rule.scaling.reset();
  const auto wanted = rule.tests.empty() ? std::nullopt : std::optional(tolerance);
  if (!system.attempt(rule, wanted, preconditioners)) return std::nullopt;
  return system.iterations();
}

}  // namespace Wing::Details

#endif
