#include "details/managers/Wing_ScalingOverride.hpp"

namespace Wing::Details {

std::optional<ScalingOverride> planOverride(const std::vector<ResidualTest>& tests,
                                            FirstResidual first, const ProblemTraits& problem) {
  if (first == FirstResidual::Unknown) return std::nullopt;
  ScalingOverride scaling{first};
  if (first == FirstResidual::Own) return scaling;
  bool needsPlain = false;
  bool needsPreconditioned = false;
  for (const ResidualTest& test : tests) {
    if (!test.dependsOnStart()) continue;
    const bool isPlain = test.scale == Scale::Initial || !problem.hasLeftPreconditioner;
    (isPlain ? needsPlain : needsPreconditioned) = true;
    if (test.scale == scaling.otherPlace()) continue;
    if (test.key == nullptr) return std::nullopt;
    scaling.moved.push_back(test);
  }
  if (needsPlain && needsPreconditioned) {
    scaling.scalesPreconditioner = true;
    const bool fits = first == FirstResidual::Preconditioned && problem.takesAdapters &&
                      tests.front().scale == Scale::PreconditionedInitial;
    if (!fits) return std::nullopt;
  } else if (needsPreconditioned) {
    scaling.shown = Scale::PreconditionedInitial;
  }
  return scaling;
}

}  // namespace Wing::Details
