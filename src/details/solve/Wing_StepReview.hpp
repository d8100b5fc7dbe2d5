// What the bare solver's steps say about the bound on a guess's, and about those that it refused.
#ifndef WING_STEPREVIEW_HPP
#define WING_STEPREVIEW_HPP

#include "details/solve/Wing_Attempts.hpp"

namespace Wing::Details {

struct StepReview {
  Stretches stretch;
  /// A refused step had much in it that the bare solver's lacks, so the window is of no more use.
  bool wasExcessive = false;
};

/// Call between the solve and the store. Where an excessive guess solved the system too, its
/// difference from the bare solution joins the null space. One reduction, if some column started
/// from the caller's x.
template <class MV>
StepReview reviewSteps(SolveContext<MV>& context, const Solved& solved) {
  const auto& kernels = context.window.kernels();
  StepReview review;
  std::vector<double> steps;
  for (std::size_t j = 0; j < solved.start.columns().size(); ++j) {
    const ColumnResiduals& column = solved.start.columns()[j];
    if (!isFinitePositive(column.plain.norm(1))) continue;
    const double residual = residualForStretch(context.rule, column);
    if (solved.start.damping(j) < 1 || solved.start.mayDrift(j)) {
      review.stretch.guess = std::max(review.stretch.guess, ratio(column.step, residual));
      continue;
    }
    if (steps.empty()) steps = stepLengths(context);
    if (!isFinite(steps[j] + column.normOfB)) continue;
    review.stretch.bare = std::max(review.stretch.bare, ratio(steps[j], residual));

    const double excessive = Constants::excessiveStep * steps[j];
    if (solved.repeated && !solved.repeated->steps.empty() &&
        solved.repeated->steps[j] > excessive) {
      review.wasExcessive = true;
    }
    if (!column.isTooLong() || column.step <= excessive) continue;
    review.wasExcessive = true;
    if (!solved.last.isSolved()) continue;
    auto* const excess = kernels.write(*context.window.slots().workLikeX(), j);
    context.predictor().formAgain(j, excess);
    kernels.combine(excess, {excess, kernels.read(context.system.x(), j)}, {1.0, -1.0});
    const double stretch = std::max(context.plan.safeguards.step.bare, review.stretch.bare);
    context.window.nullSpace().offer(context.window.slots(), j, multiplyOf(context.system),
                                     stretch > 0 ? Constants::imageOfNullVector / stretch : 0);
  }
  return review;
}

}  // namespace Wing::Details

#endif
