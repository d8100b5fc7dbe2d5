// What the bare solver's steps say about the bound on a guess's, and about those that it refused.
#ifndef WING_STEPREVIEW_HPP
#define WING_STEPREVIEW_HPP

#include "details/belos/solve/Wing_Attempts.hpp"

namespace Wing::Details {

/// Call between the solve and the store. Says whether a refused step has proved excessive, so that
/// the window is of no more use. Where that step solved the system too, its difference from the
/// bare one joins the null space. One reduction, if some column started from the caller's x.
template <class Types, class MV>
bool reviewSteps(const System<Types>& system, History<MV>& history, const Predictor<MV>& predictor,
                 const Verification<Types>& verification, const Solved& solved) {
  using Kernels = ColumnKernels<MV>;
  Window<MV>& window = *history.window();
  StepBound& bound = history.steering().stepBound;
  std::vector<double> steps;
  bool isContaminated = false;
  for (std::size_t j = 0; j < solved.plan.columns(); ++j) {
    const ColumnResiduals& column = solved.plan.column(j);
    if (!isFinitePositive(column.plain.norm(1))) continue;
    if (solved.plan.damping(j) < 1 || solved.plan.mayDrift(j)) {
      bound.observeGuess(ratio(column.step, solved.plan.residualForStretch(j)));
      continue;
    }
    if (steps.empty()) steps = verification.steps();
    if (!isFinite(steps[j] + column.normOfB)) continue;
    bound.observeBare(ratio(steps[j], solved.plan.residualForStretch(j)));

    if (solved.wasted && !solved.wasted->steps.empty()) {
      isContaminated = isContaminated || StepBound::isExcessive(solved.wasted->steps[j], steps[j]);
    }
    if (!column.isTooLong() || !StepBound::isExcessive(column.step, steps[j])) continue;
    isContaminated = true;
    if (!solved.last.isSolved()) continue;
    auto* const excess = Kernels::write(*window.slots().workLikeX(), j);
    predictor.formAgain(j, excess);
    window.kernels().combine(excess, {excess, Kernels::read(system.x(), j)}, {1.0, -1.0});
    window.nullSpace().offer(window.slots(), j, system.multiply(), bound.mostImageOfNull());
  }
  bound.countSolve();
  return isContaminated;
}

}  // namespace Wing::Details

#endif
