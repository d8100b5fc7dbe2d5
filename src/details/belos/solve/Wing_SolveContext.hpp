// What the steps of one solve share.
#ifndef WING_SOLVECONTEXT_HPP
#define WING_SOLVECONTEXT_HPP

#include "details/belos/managers/Wing_Inner.hpp"
#include "details/belos/solve/Wing_ResidualEvaluator.hpp"
#include "details/subspace/history/Wing_Prediction.hpp"

namespace Wing::Details {

/// The history has a window, which is bound to the vectors of the system.
template <class Types>
struct SolveContext {
  using Vectors = typename System<Types>::Vectors;
  using Kernels = ColumnKernels<Vectors>;

  SolveContext(Inner<Types>& manager, System<Types>& linear, History<Vectors>& past,
               const StoppingRule& callersRule, const Plan& planned)
      : inner(manager),
        system(linear),
        history(past),
        window(*past.window()),
        rule(callersRule),
        plan(planned),
        prediction(past, Holder::Solve, planned, linear.multiply()),
        residuals(linear, window, past.rowScales(), callersRule) {}

  const Predictor<Vectors>& predictor() const { return prediction.predictor(); }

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

  Inner<Types>& inner;
  System<Types>& system;
  History<Vectors>& history;
  Window<Vectors>& window;
  const StoppingRule& rule;
  const Plan& plan;
  Prediction<Vectors> prediction;
  ResidualEvaluator<Types> residuals;
};

}  // namespace Wing::Details

#endif
