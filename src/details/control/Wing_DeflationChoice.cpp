#include "details/control/Wing_DeflationChoice.hpp"

#include <algorithm>

#include "details/linalg/dense/Wing_Norms.hpp"

namespace Wing::Details {
namespace {

using namespace Constants;

/// What such deflated solves save, as a share of undeflated ones with as many digits to gain.
double savingOf(const MeanSolve& deflated, const MeanSolve& undeflated, const CostModel& costs) {
  const double work =
      costs.solve(deflated.iterations) + deflated.iterations * passesOfDeflation + deflated.update;
  return 1 - work / costs.solve(std::max(undeflated.rate() * deflated.digits, 1.0));
}

/// The fewest iterations for a digit that deflation may lead to.
double bestRate(const CostModel& costs) {
  return costs.preconditioning == Preconditioning::General ? leastIterationsPerDigit
                                                           : iterationsPerDigitOfMultigrid;
}

/// The work that deflation is expected to save in each of so many digits, if it leaves no fewer
/// iterations for each than `leastRate`.
double savingOfDigit(const DeflationState& state, const CostModel& costs, double digits,
                     double leastRate) {
  const double without = state.undeflated.rate();
  double with = std::max(
      without * (costs.entriesPerRow ? shareLeftByPieces : shareLeftByWholeModes), leastRate);
  if (state.deflated.count > 0) with = std::min(with, state.deflated.rate());
  return without * costs.iteration(without * digits) -
         with * (costs.iteration(with * digits) + passesOfDeflation);
}

DeflationState paused(DeflationState state, Deflation cause, double loss, double share) {
  state.cause = cause;
  state.backoff = state.backoff.after(-loss).paused(share, longestPause);
  return state;
}

DeflationState afterDeflatedSolve(DeflationState state, const Settings& settings,
                                  const Measurement& solve) {
  const CostModel costs = settings.costs.cautious();
  state.deflated = state.deflated.with(solve.guidedIterations, solve.digitsLeft(),
                                       costs.coarseUpdate(solve.counts.coarse));
  // The next undeflated solve will count for as much as the old mean.
  state.undeflated.count = std::min(state.undeflated.count, 1);
  const double saving = savingOf(state.deflated, state.undeflated, costs);
  state.backoff = state.backoff.after(std::max(saving, 0.0));

  // Pieces serve after a few solves. Whole modes are good only after as many as there are of them.
  const bool isYoung =
      state.deflatedSolves < (costs.entriesPerRow ? cycle : 2 * solvesToFindPattern);
  state.deflatedSolves += isYoung ? 1 : 0;
  const bool mayImprove =
      solve.counts.coarse != SolveCounts::Coarse::NewPattern &&
      (state.deflated.count < 2 || (isYoung && state.deflated.rate() < state.undeflated.rate()));
  if (saving >= 0 || mayImprove || settings.deflation == Deflate::Always) return state;
  // The next trial may be lost altogether.
  state.backoff.balance = 0;
  // It may have lost against the rate of a bare solve. What a guess leaves is smoother and
  // converges more slowly, so the pause measures that rate anew.
  state.undeflated.count = 0;
  return paused(state, Deflation::NoGain, 1, shareForTrials);
}

}  // namespace

MeanSolve MeanSolve::with(double newIterations, double newDigits, double newUpdate) const {
  const int solves = std::min(count + 1, cycle);
  return {iterations + (newIterations - iterations) / solves,
          digits + (newDigits - digits) / solves, update + (newUpdate - update) / solves, solves};
}

DeflationChoice chooseDeflation(const DeflationState& state, const Settings& settings,
                                SolveCounts::Coarse coarse) {
  if (settings.deflation == Deflate::Never) return {Deflation::Disabled};
  if (!storesCorrections(settings.method)) return {Deflation::Unsupported};
  const bool isOrdered = settings.deflation == Deflate::Always;
  if (state.backoff.pauseLeft > 0 && (!isOrdered || state.cause == Deflation::Failed)) {
    return {state.cause};
  }
  // No solve takes less than one iteration.
  const bool isShortest = settings.costs.iterationsPerDigit > 0 && state.undeflated.count == 0;
  if (isOrdered) return {isShortest ? Deflation::NoGain : Deflation::Used};
  const CostModel costs = settings.costs.cautious();
  const double saving = savingOfDigit(
      state, costs, std::max(state.undeflated.digits, state.deflated.digits), bestRate(costs));
  // Without pieces, a mode or two gain nothing.
  const bool isReady =
      costs.entriesPerRow ? state.repaidSetUp == 1 : settings.pairs >= smallWindow / 2;
  if (!isReady || saving <= 0) return {Deflation::NoGain};
  return {Deflation::Used, costs.coarseUpdate(coarse) / saving};
}

DeflationState updated(DeflationState state, const Settings& settings, const Measurement& solve,
                       SolveCounts::Coarse coarse) {
  if (state.backoff.pauseLeft == 1 && state.cause == Deflation::NoGain) state.deflated = {};
  state.backoff.pauseLeft = std::max(state.backoff.pauseLeft - 1, 0);
  state.entriesPerRow = settings.costs.entriesPerRow;
  const bool wasDeflated = solve.counts.coarse != SolveCounts::Coarse::None;

  if (solve.lacksCoarseSpace) state = paused(state, Deflation::NoBasis, 1, shareForFailures);

  const double digits = solve.bareIterations ? solve.digits : solve.digitsLeft();
  const double iterations = solve.bareIterations.value_or(wasDeflated ? 0 : solve.guidedIterations);
  // One iteration is the least that any solve takes, and shows no rate.
  if (solve.converged && digits > 0 && iterations > 1) {
    state.undeflated = state.undeflated.with(iterations, digits);
    const CostModel costs = settings.costs.cautious();
    // The loss was against too low a rate. One solve alone does not show that.
    if (state.cause == Deflation::NoGain && state.backoff.pauseLeft > 0 &&
        state.undeflated.count > 1 && savingOf(state.deflated, state.undeflated, costs) > 0) {
      state.backoff = {};
    }
    // The set-up waits until a cycle of solves for each one so far would repay it. A saving that
    // needs a better rate than multigrid's is less likely, and counts for the solves so far alone.
    const auto savingAt = [&](double leastRate, SolveCounts::Coarse work) {
      return digits * savingOfDigit(state, costs, digits, leastRate) - costs.coarseUpdate(work);
    };
    // While the guesses pause, only an old preconditioner shows that the matrix changes.
    const auto known =
        solve.hasOldPreconditioner ? std::max(coarse, SolveCounts::Coarse::NewMatrix) : coarse;
    const double saving = std::max(cycle * savingAt(iterationsPerDigitOfMultigrid, coarse),
                                   savingAt(bestRate(costs), known));
    if (saving > 0 && settings.costs.iterationsPerDigit > 0)
      state.repaidSetUp = std::min(state.repaidSetUp + ratio(saving, costs.coarseSetUp()), 1.0);
  }

  const double needed = std::max(solve.bareIterations.value_or(solve.lastIterations()), 1.0);
  if (solve.hasFailedTest)
    return paused(state, Deflation::Failed, solve.testIterations / needed, shareForTrials);
  if (isFalseAlarm(solve)) return state;
  if (solve.failure == Failure::Deflation || (wasDeflated && isPairedLoss(solve)))
    return paused(state, Deflation::Failed, solve.guidedIterations / needed, shareForFailures);
  const bool isComparable = wasDeflated && solve.converged && solve.digitsLeft() > 0;
  return isComparable ? afterDeflatedSolve(state, settings, solve) : state;
}

}  // namespace Wing::Details
