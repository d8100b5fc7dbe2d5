// What remains of a solve: its pair, its measurement and its report.
#ifndef WING_CONCLUSION_HPP
#define WING_CONCLUSION_HPP

#include <algorithm>
#include <limits>
#include <vector>

#include "details/solve/Wing_Attempts.hpp"
#include "details/solve/Wing_Guess.hpp"

namespace Wing::Details {

/// What the bare solver's steps say about the bound on a guess's, and about those that it refused.
struct StepReview {
  Stretches stretch;
  /// A refused step had much in it that the bare solver's lacks, so the window is of no more use.
  bool wasExcessive = false;
};

/// Call before the store. Where an excessive guess solved the system too, its difference from the
/// bare solution x joins the null space. One reduction, if some column started from the caller's x.
template <class MV>
StepReview reviewSteps(const Given<MV>& given, const StepBound& bound, const Solved& solved,
                       const Predictor<MV>& predictor, const MV& x, Window<MV>& window) {
  StepReview review;
  std::vector<double> steps;
  for (std::size_t j = 0; j < solved.start.columns().size(); ++j) {
    const ColumnResiduals& column = solved.start.columns()[j];
    if (!isFinitePositive(column.callers.plain)) continue;
    const double residual = residualForStretch(given.rule, column);
    if (solved.start.damping(j) < 1 || solved.start.mayDrift(j)) {
      review.stretch.guess = std::max(review.stretch.guess, ratio(column.step, residual));
      continue;
    }
    if (steps.empty()) steps = stepLengths(given, x);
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
    auto* const excess = window.scratch().v(j);
    predictor.writeGuess(j, excess);
    given.kernels.combine(excess, {excess, given.kernels.read(x, j)}, {1.0, -1.0});
    const double stretch = std::max(bound.bare, review.stretch.bare);
    window.nullSpace().offer(given.a.apply, window.scratch(), j,
                             stretch > 0 ? Constants::imageOfNullVector / stretch : 0);
  }
  return review;
}

inline Failure failureOf(const StartingPoint& first, const Solved& solved,
                         const StepReview& steps) {
  if (!solved.repeated) return Failure::None;
  if (solved.start.isGuided()) return Failure::Guess;  // the bare solve ended further off
  const Attempt::Fault fault = solved.repeated->fault;
  if (fault == Attempt::Fault::LongStep && solved.last.result == Belos::Converged &&
      !steps.wasExcessive) {
    return Failure::LongStep;
  }
  if (first.deflates()) return Failure::Deflation;
  return fault == Attempt::Fault::SmallRows ? Failure::SmallRows : Failure::Guess;
}

/// A foreign manager that has failed from a guess, and not bare, may have misread Wing's keys.
inline void distrustKeys(const StoppingRule& rule, const Solved& solved, Failure failure,
                         ManagerKeys& keys) {
  if (failure != Failure::Guess || solved.last.result != Belos::Converged) return;
  if (solved.repeated->fault == Attempt::Fault::FalseConvergence) {
    keys.noteFalseConvergence(rule);
  } else {
    keys.forbidOverrides();
  }
}

template <class MV>
SolveReport reportOf(const StoppingRule& rule, const Plan& plan, const StartingPoint& first,
                     const Solved& solved, const Window<MV>& window,
                     const Predictor<MV>& predictor) {
  SolveReport report;
  for (std::size_t j = 0; j < first.columns().size(); ++j) {
    const ColumnResiduals& column = first.columns()[j];
    Outcome outcome = column.judge();
    if (outcome == Outcome::Accepted && !solved.start.isGuided() && solved.repeated) {
      outcome = Outcome::SolveFailed;
    }
    if (outcome == Outcome::NoHistory && predictor.hasDeclined(j)) outcome = Outcome::NoBetter;
    if (outcome == Outcome::NoHistory && plan.pause != Pause::None && window.pairs(j) > 0) {
      outcome = Outcome::BackedOff;
    }
    report.columns.push_back(
        {outcome, static_cast<int>(window.pairs(j)), static_cast<int>(predictor.fit(j).rank),
         column.callers.plain,
         column.guessed ? column.guess.plain : std::numeric_limits<double>::quiet_NaN()});
  }
  report.iterations = solved.iterations;
  report.converged = solved.last.result == Belos::Converged;
  const bool wasMisread = solved.repeated && report.converged && !first.deflates() &&
                          solved.repeated->fault == Attempt::Fault::FalseConvergence;
  report.stoppingRuleCarried = !rule.tests.empty() && !wasMisread;
  if (predictor.guessedAny() && window.needs().probe) {
    report.projection =
        window.criterion() == Criterion::Energy ? Projection::Galerkin : Projection::LeastSquares;
  }
  report.windowSize = static_cast<int>(window.capacity());
  if (window.mostPairs() > 0) report.pause = plan.pause;
  return report;
}

inline Measurement measurementOf(const StoppingRule& rule, const Plan& plan,
                                 const StartingPoint& first, const Solved& solved) {
  Measurement measured;
  measured.wastedIterations = solved.repeated ? solved.repeated->iterations : 0;
  measured.converged = solved.last.isSolved();
  measured.isAsFarAsBare = solved.isAsFarAsBare;
  measured.wasGuided = first.isGuided();
  measured.digitsBeyond = digitsBeyond(rule, first.columns(), solved.last.residuals);
  GainBound bound = plan.safeguards.gain;
  if (!bound.bareDigitsBeyond) bound.bareDigitsBeyond = measured.digitsBeyond;
  const Digits digits = digitsOf(rule, first.columns(), bound);
  measured.digits = digits.fromCallersX;
  measured.gain = digits.fromCallersX - digits.fromStart;
  if (first.isGuided() && !first.deflates()) {
    measured.smallRows.guided = solved.repeated.value_or(solved.last).scaledResidualRatio;
  }
  if (!solved.start.isGuided()) measured.smallRows.bare = solved.last.scaledResidualRatio;
  measured.bareCutShort = solved.bareCutShort;
  return measured;
}

/// On a changing matrix an idle solve is stored all the same: the pairs that it came from leave,
/// and its direction is needed.
inline std::vector<ColumnResult> resultsOf(const Solved& solved, const SolveReport& report,
                                           bool expectsChange) {
  using Kind = ColumnResult::Kind;
  const Attempt& last = solved.last;
  std::vector<ColumnResult> results(report.columns.size(), {Kind::Unsolved});
  const bool isIdle = solved.iterations == 0 && !solved.start.deflates() && !expectsChange;
  for (std::size_t j = 0; j < last.residuals.size(); ++j) {
    Kind kind = isIdle ? Kind::Idle : Kind::FromGuess;
    if (report.columns[j].outcome != Outcome::Accepted) kind = Kind::FromCallersX;
    results[j] = {kind, solved.start.startResidual(j), last.residuals[j],
                  std::max(last.scaledResidualRatio.value_or(1), 1.0)};
  }
  return results;
}

struct Conclusion {
  Measurement measured;
  SolveReport report;
};

/// Stores the pair of the solution x. `first` is the start of the first attempt.
template <class MV>
Conclusion concludeSolve(const Given<MV>& given, const Plan& plan, const MatrixFindings& findings,
                         const StartingPoint& first, const DeflatedIteration<MV>& deflation,
                         const Solved& solved, const MV& x, History<MV>& history,
                         Predictor<MV>& predictor) {
  using Coarse = SolveCounts::Coarse;
  Window<MV>& window = *history.window();
  Conclusion conclusion{measurementOf(given.rule, plan, first, solved),
                        reportOf(given.rule, plan, first, solved, window, predictor)};
  auto& [measured, report] = conclusion;
  const Coarse coarse = plan.expectsChange ? Coarse::NewMatrix : Coarse::SameMatrix;
  measured.counts = {
      static_cast<double>(solved.iterations),
      predictor.guessedAny() ? SolveCounts::Guess::Formed : SolveCounts::Guess::Stored,
      window.criterion(),
      window.mostPairs(),
      report.refreshed = findings.wasRefreshed,
      first.deflates() ? coarse : Coarse::None};
  const StepReview steps = reviewSteps(given, plan.safeguards.step, solved, predictor, x, window);
  measured.stretch = steps.stretch;
  measured.failure = failureOf(first, solved, steps);
  measured.lacksCoarseSpace = deflation.lacksCoarseSpace();
  const bool hasFailed =
      measured.failure == Failure::Deflation || measured.failure == Failure::LongStep;
  measured.deflation = report.deflation = hasFailed ? Deflation::Failed : deflation.state();
  if (report.deflation == Deflation::Used) {
    report.coarseSize = static_cast<int>(history.coarseSpace().dimension());
  }
  report.iterationsSaved = iterationsSaved(plan, measured);

  const Teuchos::TimeMonitor monitor(history.timer(Phase::Store));
  const std::vector<bool> stored =
      predictor.store(given.a.apply, x, resultsOf(solved, report, expectsChange(plan, findings)));
  measured.matrix = findings;
  if (std::find(stored.begin(), stored.end(), true) != stored.end()) {
    history.coarseSpace().countCorrection();
    measured.matrix.definiteness = history.checkDefiniteness(plan, given.a);
  }
  for (std::size_t j = 0; j < stored.size(); ++j) {
    report.columns[j].stored = stored[j] && !steps.wasExcessive;
  }
  if (steps.wasExcessive) window.clear();
  if (steps.wasExcessive || measured.failure == Failure::Deflation)
    history.coarseSpace().forgetModes();
  return conclusion;
}

}  // namespace Wing::Details

#endif
