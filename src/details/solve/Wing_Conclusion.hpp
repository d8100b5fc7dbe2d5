// What remains of a solve: its pair, its measurement and its report.
#ifndef WING_CONCLUSION_HPP
#define WING_CONCLUSION_HPP

#include <algorithm>
#include <limits>
#include <vector>

#include "details/solve/Wing_Audit.hpp"
#include "details/solve/Wing_Guess.hpp"

namespace Wing::Details {

inline Failure failureOf(const StartingPoint& first, const Solved& solved) {
  if (!solved.guided || !solved.bare) return Failure::None;
  if (solved.start.isGuided()) return solved.guided->isSolved() ? Failure::None : Failure::Guess;
  if (first.deflates()) return Failure::Deflation;
  return solved.guided->fault == Attempt::Fault::SmallRows ? Failure::SmallRows : Failure::Guess;
}

/// A foreign manager that has failed from a guess, and not bare, may have misread Wing's keys.
inline void distrustKeys(const StoppingRule& rule, const Solved& solved, Failure failure,
                         ManagerKeys& keys) {
  if (failure != Failure::Guess || solved.last().result != Belos::Converged ||
      solved.guided->fault == Attempt::Fault::Drift)
    return;
  if (solved.guided->fault == Attempt::Fault::FalseConvergence) {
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
    if (outcome == Outcome::Accepted && !solved.start.isGuided() && solved.guided) {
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
  report.iterations = solved.iterations();
  const bool hasPassedAudit = solved.bare && solved.start.isGuided() && solved.guided->isSolved();
  report.checkIterations = solved.testIterations + (hasPassedAudit ? solved.bare->iterations : 0);
  report.converged = solved.last().result == Belos::Converged;
  const bool wasMisread = solved.guided && report.converged && !first.deflates() &&
                          solved.guided->fault == Attempt::Fault::FalseConvergence;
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
  if (solved.guided) measured.guidedIterations = solved.guided->iterations;
  if (solved.bare && solved.bare->isSolved()) measured.bareIterations = solved.bare->iterations;
  measured.wasRepeated = solved.guided && solved.bare;
  measured.testIterations = solved.testIterations;
  measured.failure = failureOf(first, solved);
  measured.hasDrifted = solved.guided && solved.guided->fault == Attempt::Fault::Drift;
  measured.stretch = solved.stretch;
  measured.converged = solved.last().isSolved();
  measured.isAsFarAsBare = solved.isAsFarAsBare;
  measured.wasGuided = first.isGuided();
  measured.hasOldPreconditioner = rule.hasOldPreconditioner;
  measured.digitsBeyond = digitsBeyond(rule, first.columns(), solved.last().residuals);
  GainBound bound = plan.safeguards.gain;
  if (!bound.bareDigitsBeyond) bound.bareDigitsBeyond = measured.digitsBeyond;
  const Digits digits = digitsOf(rule, first.columns(), bound);
  measured.digits = digits.fromCallersX;
  measured.gain = digits.fromCallersX - digits.fromStart;
  if (first.isGuided() && !first.deflates()) {
    measured.smallRows.guided = solved.guided->scaledResidualRatio;
  }
  if (solved.bare) measured.smallRows.bare = solved.bare->scaledResidualRatio;
  measured.bareCutShort = solved.bareCutShort;
  return measured;
}

/// On a changing matrix an idle solve is stored all the same: the pairs that it came from leave,
/// and its direction is needed.
inline std::vector<ColumnResult> resultsOf(const Solved& solved, const SolveReport& report,
                                           bool expectsChange) {
  using Kind = ColumnResult::Kind;
  const Attempt& last = solved.last();
  std::vector<ColumnResult> results(report.columns.size(), {Kind::Unsolved});
  const bool isIdle = last.iterations == 0 && !solved.start.deflates() && !expectsChange;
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

  measured.counts = {
      static_cast<double>(solved.iterations()),
      predictor.guessedAny() ? SolveCounts::Guess::Formed : SolveCounts::Guess::Stored,
      window.criterion(),
      window.mostPairs(),
      report.refreshed = findings.wasRefreshed,
      first.deflates() ? history.coarseSpace().lastUpdate() : Coarse::None,
      watchesSmallRows(given, history.probe()),
      findings.wasConfirmed,
      findings.wasProbed && !plan.probesOperator};
  if (deflation.hasJustPassed() && !solved.bare)
    measured.stretch = stretchOf(given.rule, first, *solved.guided);
  if (solved.start.isGuided() && window.mostPairs() < window.capacity())
    measured.earlyStretch = stretchOf(given.rule, first, *solved.guided);
  measured.wasEnded = first.deflates() && deflation.hasEnded();
  measured.hasFailedTest = deflation.hasJustFailed();
  measured.lacksCoarseSpace = deflation.lacksCoarseSpace();
  const bool hasFailed = measured.failure == Failure::Deflation;
  measured.deflation = report.deflation = hasFailed ? Deflation::Failed : deflation.state();
  if (report.deflation == Deflation::Used) {
    report.coarseSize = static_cast<int>(history.coarseSpace().dimension());
  }
  report.iterationsSaved = iterationsSaved(plan, measured);

  const Teuchos::TimeMonitor monitor(history.timer(Phase::Store));
  const std::vector<bool> stored =
      predictor.store(given.a.apply, x, resultsOf(solved, report, expectsChange(plan, findings)));
  measured.matrix = findings;
  measured.startsAfresh = predictor.startsAfresh();
  if (std::find(stored.begin(), stored.end(), true) != stored.end()) {
    history.coarseSpace().countCorrection();
    measured.matrix.definiteness = history.checkDefiniteness(plan, given.a);
  }
  for (std::size_t j = 0; j < stored.size(); ++j) {
    report.columns[j].stored = stored[j] && !measured.hasDrifted;
  }
  if (findings.hasJumped && !first.deflates()) history.coarseSpace().forgetTest();
  if (measured.hasDrifted) window.clear();
  if (measured.hasDrifted ||
      (hasFailed && !isFalseAlarm(measured) && solved.guided->fault != Attempt::Fault::SmallRows))
    history.coarseSpace().forgetModes();
  return conclusion;
}

}  // namespace Wing::Details

#endif
