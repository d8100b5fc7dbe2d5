// What remains of a solve: its pair, its measurement and its report.
#ifndef WING_CONCLUSION_HPP
#define WING_CONCLUSION_HPP

#include "details/solve/Wing_StepReview.hpp"

namespace Wing::Details {

struct Conclusion {
  Measurement measured;
  SolveReport report;
};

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

/// Forgets what may have caused the failure of an attempt.
template <class MV>
void removeCauses(SolveContext<MV>& context, const Solved& solved, Failure failure) {
  if (failure == Failure::Deflation) context.history.coarseSpace().forgetModes();
  if (!solved.repeated || failure == Failure::LongStep || solved.last.result != Belos::Converged)
    return;
  DirichletRowDetection& rows = context.history.dirichletRows();
  rows.expectsDecoupled = true;
  if (failure == Failure::Deflation) return;
  rows.expectsPresets = true;
  if (solved.repeated->fault == Attempt::Fault::FalseConvergence) {
    context.system.keys().noteFalseConvergence(context.rule);
  } else if (failure != Failure::SmallRows) {
    context.system.keys().forbidOverrides();
  }
}

template <class MV>
SolveReport reportOf(const SolveContext<MV>& context, const StartingPoint& first,
                     const Solved& solved) {
  const auto& window = context.window;
  SolveReport report;
  for (std::size_t j = 0; j < first.columns().size(); ++j) {
    const ColumnResiduals& column = first.columns()[j];
    Outcome outcome = column.judge();
    if (outcome == Outcome::Accepted && !solved.start.isGuided() && solved.repeated)
      outcome = Outcome::SolveFailed;
    if (outcome == Outcome::NoHistory && context.predictor().hasDeclined(j))
      outcome = Outcome::NoBetter;
    if (outcome == Outcome::NoHistory && context.plan.pause != Pause::None && window.pairs(j) > 0) {
      outcome = Outcome::BackedOff;
    }
    report.columns.push_back(
        {outcome, static_cast<int>(window.pairs(j)),
         static_cast<int>(context.predictor().fit(j).rank), column.plain.norm(1),
         column.guessed ? column.plain.norm(0) : std::numeric_limits<double>::quiet_NaN()});
  }
  report.iterations = solved.iterations;
  report.converged = solved.last.result == Belos::Converged;
  report.refreshed = context.prediction.hasRefreshed();
  const bool wasMisread = solved.repeated && report.converged && !first.deflates() &&
                          solved.repeated->fault == Attempt::Fault::FalseConvergence;
  report.stoppingRuleCarried = !context.rule.tests.empty() && !wasMisread;
  if (context.predictor().guessedAny() && window.needs().probe) {
    report.projection =
        window.criterion() == Criterion::Energy ? Projection::Galerkin : Projection::LeastSquares;
  }
  report.windowSize = static_cast<int>(window.capacity());
  if (window.mostPairs() > 0) report.pause = context.plan.pause;
  return report;
}

template <class MV>
Measurement measurementOf(const SolveContext<MV>& context, const StartingPoint& first,
                          const Solved& solved) {
  using Guess = SolveCounts::Guess;
  using Coarse = SolveCounts::Coarse;
  Measurement measured;
  const Coarse coarse = context.plan.expectsChange ? Coarse::NewMatrix : Coarse::SameMatrix;
  measured.counts = {static_cast<double>(solved.iterations),
                     context.predictor().guessedAny() ? Guess::Formed : Guess::Stored,
                     context.window.criterion(),
                     context.window.mostPairs(),
                     context.prediction.hasRefreshed(),
                     first.deflates() ? coarse : Coarse::None};
  measured.wastedIterations = solved.repeated ? solved.repeated->iterations : 0;
  measured.converged = solved.last.isSolved();
  measured.isAsFarAsBare = solved.isAsFarAsBare;
  measured.wasGuided = first.isGuided();
  measured.digitsBeyond = digitsBeyond(context.rule, first.columns(), solved.last.residuals);
  GainBound bound = context.plan.safeguards.gain;
  if (!bound.bareDigitsBeyond) bound.bareDigitsBeyond = measured.digitsBeyond;
  const Digits digits = digitsOf(context.rule, first.columns(), bound);
  measured.digits = digits.fromCallersX;
  measured.gain = digits.fromCallersX - digits.fromStart;
  if (first.isGuided() && !first.deflates()) {
    measured.smallRows.guided = solved.repeated.value_or(solved.last).scaledResidualRatio;
  }
  if (!solved.start.isGuided()) measured.smallRows.bare = solved.last.scaledResidualRatio;
  measured.bareCutShort = solved.bareCutShort;
  return measured;
}

/// Says for each column whether its pair was kept.
template <class MV>
std::vector<bool> storePairs(SolveContext<MV>& context, const Solved& solved,
                             const SolveReport& report) {
  using Kind = ColumnResult::Kind;
  const Attempt& last = solved.last;
  std::vector<ColumnResult> results(report.columns.size(), {Kind::Unsolved});
  // On a changing matrix an idle solve is stored all the same: the pairs that it came from leave,
  // and its direction is needed.
  const bool isIdle =
      solved.iterations == 0 && !solved.start.deflates() && !context.prediction.expectsChange();
  for (std::size_t j = 0; j < last.residuals.size(); ++j) {
    Kind kind = isIdle ? Kind::Idle : Kind::FromGuess;
    if (report.columns[j].outcome != Outcome::Accepted) kind = Kind::FromCallersX;
    results[j] = {kind, solved.start.startResidual(j), last.residuals[j],
                  std::max(last.scaledResidualRatio.value_or(1), 1.0)};
  }
  return context.prediction.store(context.system.x(), results);
}

template <class MV>
Conclusion concludeSolve(SolveContext<MV>& context, const DeflatedIteration<MV>& deflation,
                         const StartingPoint& first, const Solved& solved) {
  Conclusion conclusion{measurementOf(context, first, solved), reportOf(context, first, solved)};
  auto& [measured, report] = conclusion;
  const StepReview steps = reviewSteps(context, solved);
  measured.stretch = steps.stretch;
  measured.failure = failureOf(first, solved, steps);
  measured.lacksCoarseSpace = deflation.lacksCoarseSpace();
  const bool hasFailed =
      measured.failure == Failure::Deflation || measured.failure == Failure::LongStep;
  measured.deflation = report.deflation = hasFailed ? Deflation::Failed : deflation.state();
  if (report.deflation == Deflation::Used) {
    report.coarseSize = static_cast<int>(context.history.coarseSpace().dimension());
  }
  report.iterationsSaved = iterationsSaved(context.plan, measured);
  removeCauses(context, solved, measured.failure);

  const std::vector<bool> stored = storePairs(context, solved, report);
  for (std::size_t j = 0; j < stored.size(); ++j)
    report.columns[j].stored = stored[j] && !steps.wasExcessive;
  if (steps.wasExcessive) {
    context.window.clear();
    context.history.coarseSpace().forgetModes();
  }
  measured.matrix = context.prediction.findings();
  return conclusion;
}

}  // namespace Wing::Details

#endif
