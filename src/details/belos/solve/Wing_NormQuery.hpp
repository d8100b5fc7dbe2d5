// Finds the norm of Block CG's test, which its list of current parameters does not tell.
#ifndef WING_NORMQUERY_HPP
#define WING_NORMQUERY_HPP

#include "details/belos/managers/Wing_Inner.hpp"
#include "details/belos/solve/Wing_PreconditionerAdapter.hpp"
#include "details/belos/solve/Wing_Substitution.hpp"
#include "details/belos/solve/Wing_System.hpp"

namespace Wing::Details {

/// Shows the manager a residual of n ones, and lets it take no iteration: it then reports n, the
/// root of n or 1, over its `scale`. x stays as it is. Collective.
template <class Types>
Norm queryNorm(Inner<Types>& inner, const System<Types>& system, Scale scale) {
  using Vectors = typename System<Types>::Vectors;
  const auto map = system.b().getMap();
  const auto ones = Teuchos::rcp(new Vectors(map, system.b().getNumVectors(), false));
  ones->putScalar(1);
  ProblemOverrides<Vectors> shown{ones, ones, {}, {}, ones};
  if (const ProblemTraits problem = system.traits(); problem.takesAdapters) {
    const auto identity = Teuchos::rcp(
        new PreconditionerAdapter<Vectors>(map, [](const Vectors& r, Vectors& z) { z.assign(r); }));
    if (problem.hasLeftPreconditioner) shown.left = identity;
    if (problem.hasRightPreconditioner) shown.right = identity;
  }
  const Substitution<Types> substitution(system, shown);
  const auto rows = static_cast<double>(map->getGlobalNumElements());
  const double twoNorm = scale == Scale::One ? std::sqrt(rows) : 1;
  // With two rows the three norms lie a factor of 1.41 apart, and with more they lie further.
  return std::abs(inner.achievedWithoutIterating() - twoNorm) < 0.2 * twoNorm ? Norm::Two
                                                                              : Norm::Other;
}

/// The caller's stopping rule, with its norm. Collective.
template <class Types>
StoppingRule ruleOf(Inner<Types>& inner, const System<Types>& system) {
  StoppingRule rule = inner.rule(system.traits());
  if (!rule.needsNormQuery || rule.tests.empty()) return rule;
  const Scale scale = rule.tests.back().scale;
  inner.rules().noteNorm(queryNorm(inner, system, scale), scale);
  return inner.rule(system.traits());
}

}  // namespace Wing::Details

#endif
