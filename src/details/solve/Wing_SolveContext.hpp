// What the steps of one solve share.
#ifndef WING_SOLVECONTEXT_HPP
#define WING_SOLVECONTEXT_HPP

#include "details/history/Wing_Prediction.hpp"
#include "details/solve/Wing_ResidualEvaluator.hpp"

namespace Wing::Details {

/// The history has a window, which is bound to the vectors of the system.
template <class MV>
struct SolveContext {
  using Kernels = ColumnKernels<MV>;

  SolveContext(System<MV>& linear, History<MV>& past, const StoppingRule& callersRule,
               const Plan& planned)
      : system(linear),
        history(past),
        window(*past.window()),
        rule(callersRule),
        plan(planned),
        prediction(past, Holder::Solve, planned, multiplyOf(linear)),
        residuals(linear, window, past.rowScales(), callersRule) {}

  const Predictor<MV>& predictor() const { return prediction.predictor(); }

  /// Should `step` throw, the caller has the x that it gave.
  template <class Step>
  auto orCallersX(const Step& step) const {
    try {
      return step();
    } catch (...) {
      prediction.restore(system.x());
      system.publishX();
      throw;
    }
  }

  System<MV>& system;
  History<MV>& history;
  Window<MV>& window;
  const StoppingRule& rule;
  const Plan& plan;
  Prediction<MV> prediction;
  ResidualEvaluator<MV> residuals;
};

}  // namespace Wing::Details

#endif
