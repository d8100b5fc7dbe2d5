#include "details/managers/Wing_ScaleLoan.hpp"

namespace Wing::Details {

std::optional<ScaleLoan> planLoan(const std::vector<ResidualTest>& tests, FirstResidual first,
                                  const ProblemTraits& problem) {
  if (first == FirstResidual::Unknown) return std::nullopt;
  ScaleLoan loan{first};
  if (first == FirstResidual::Own) return loan;
  bool needsPlain = false;
  bool needsPreconditioned = false;
  for (const ResidualTest& test : tests) {
    if (!test.dependsOnStart()) continue;
    const bool isPlain = test.scale == Scale::Initial || !problem.hasLeftPreconditioner;
    (isPlain ? needsPlain : needsPreconditioned) = true;
    if (test.scale == loan.otherPlace()) continue;
    if (test.key == nullptr) return std::nullopt;
    loan.moved.push_back(test);
  }
  if (needsPlain && needsPreconditioned) {
    loan.scalesPreconditioner = true;
    const bool fits = first == FirstResidual::Preconditioned && problem.takesStandIns &&
                      tests.front().scale == Scale::PreconditionedInitial;
    if (!fits) return std::nullopt;
  } else if (needsPreconditioned) {
    loan.shown = Scale::PreconditionedInitial;
  }
  return loan;
}

}  // namespace Wing::Details
