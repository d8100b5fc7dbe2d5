#include "details/control/Wing_GuessChoice.hpp"

#include <algorithm>
#include <cmath>

namespace Wing::Details {
namespace {

using namespace Constants;

/// In bare solves. One that is slower only by the usual scatter has lost nothing.
double savingOver(double bareIterations, double iterations) {
  return 1 + scatterOfIterations - iterations / std::max(bareIterations, 1.0);
}

GuessState pausedForHarm(GuessState state, Pause cause) {
  state.pause = cause;
  state.backoff = state.backoff.paused(shareForFailures, longestPause);
  return state;
}

AuditSchedule updated(AuditSchedule audits, const Measurement& solve) {
  const auto grown = [](int interval) {
    return growthOfIntervals * std::min(interval, longestAuditInterval);
  };
  const bool followsJump = solve.matrix.hasJumped && audits.untilJump == 0;
  audits.untilJump = followsJump ? audits.jumpInterval : std::max(audits.untilJump - 1, 0);
  if (followsJump) audits.jumpInterval = grown(audits.jumpInterval);
  if (solve.hasDrifted || followsJump) {
    audits.until = audits.interval = firstAudit;
  } else if (audits.until > 0) {
    // A fit amplifies little before it has found a pattern, and only iterations add to a drift.
    audits.until -= solve.gain >= 1 && solve.guidedIterations > 0 ? 1 : 0;
  } else if (solve.wasRepeated) {
    audits.until = std::max(grown(audits.interval) - audits.interval - 1, 1);
    audits.interval = grown(audits.interval);
  }
  return audits;
}

GuessState judgeIterations(GuessState state, const Measurement& solve, const Safeguards& bounds) {
  Backoff& backoff = state.backoff;
  if (solve.failure != Failure::None && !(solve.hasDrifted && isPairedLoss(solve))) {
    // However soon an attempt has failed, it counts as a lost solve.
    backoff = backoff.after(
        -std::max(solve.guidedIterations / std::max(solve.lastIterations(), 1.0), 1.0));
    const bool isMended = solve.hasDrifted ||
                          (solve.failure == Failure::SmallRows && bounds.rows.margin < mostMargin);
    if (isMended) backoff.balance = std::max(backoff.balance, 0.0);
    // No start will serve those rows any better.
    if (!isMended && solve.failure == Failure::SmallRows) backoff.balance = -1;
    return backoff.balance < 0 ? pausedForHarm(state, Pause::FailedSolves) : state;
  }
  if (state.bareRate == 0) return state;
  const double saving = savingOver(state.bareRate * solve.digits, solve.guidedIterations);
  const bool isLoss = solve.isAudited()
                          ? isPairedLoss(solve) && solve.deflation != Deflation::Used
                          : saving < 3 * scatterOfIterations && hasOvershot(bounds.gain, solve);
  // A gross loss shows that the savings before it were measured against another kind of system.
  if (isLoss && solve.isAudited() && saving < -scatterOfPhases)
    backoff.balance = std::min(backoff.balance, 0.0);
  const double own = solve.hasOldPreconditioner ? std::max(saving, 0.0) : saving;
  backoff = backoff.after(isLoss ? saving - 1 : own);
  if (isLoss) return pausedForHarm(state, Pause::MoreIterations);
  if (solve.isAudited()) backoff.balance = std::max(backoff.balance, 0.0);
  return state;
}

/// Harm to one kind of system can hide behind the rate of another.
GuessState judgeOrder(GuessState state, const Measurement& solve) {
  const bool saves = solve.guidedIterations < (1 - scatterOfPhases) * state.bareRate * solve.digits;
  state.patience =
      saves ? std::max(state.patience, std::min<double>(state.patience + 1, solvesToFindPattern))
            : std::max(state.patience - 1, 0.0);
  if (solve.wasRepeated) state.patience = isPairedLoss(solve) ? cycle : longestFirstPause;
  return state;
}

GuessState judgeCost(GuessState state, const CostModel& costs, const Measurement& solve) {
  const double bare = solve.wasGuided ? state.bareRate * solve.digits : solve.lastIterations();
  double iterations = solve.lastIterations();
  // Only the Galerkin fit and deflation save more than the residual of the start shows.
  const double byDigits = bare * solve.digitsLeft() / solve.digits;
  if (solve.counts.criterion == Criterion::Residual && solve.deflation != Deflation::Used) {
    iterations = std::max(iterations, byDigits);
  }
  if (solve.hasOldPreconditioner) iterations = std::min(iterations, byDigits);
  SolveCounts ofGuess = solve.counts;
  ofGuess.coarse = SolveCounts::Coarse::None;
  const double cost = costs.overhead(ofGuess);
  const double saving = std::max(costs.solve(bare) - costs.solve(iterations), 0.0);
  state.patience = std::min<double>(state.patience + saving / cost - 1, solvesToFindPattern);
  if (state.patience > 0) return state;

  // The next trial, of a cycle of solves, may be lost altogether.
  state.patience = cycle;
  state.pause = solve.gain < usefulDigits ? Pause::PoorGuesses : Pause::NoSaving;
  state.backoff.balance = -cycle * cost / costs.solve(std::max(bare, 1.0));
  const int longest = std::clamp(2 * state.backoff.lastPause, longestFirstPause, longestPause);
  state.backoff = state.backoff.paused(shareForTrials, longest);
  return state;
}

}  // namespace

Pause pauseInEffect(const GuessState& state, const Settings& settings) {
  const bool isForCost = state.pause == Pause::PoorGuesses || state.pause == Pause::NoSaving;
  return settings.guessesAtAnyCost() && isForCost ? Pause::None : state.pause;
}

bool isSlow(const GuessState& state, double digits, double iterations) {
  if (state.bareRate == 0 || digits <= 0) return false;
  if (state.patience <= 0 &&
      std::abs(digits - state.bareDigits) > scatterOfPhases * state.bareDigits)
    return true;
  return state.backoff.balance + savingOver(state.bareRate * digits, iterations) < -1;
}

bool isPairedLoss(const Measurement& solve) {
  return solve.isAudited() && savingOver(*solve.bareIterations, solve.guidedIterations) < 0;
}

GuessState updated(GuessState state, const Settings& settings, const Measurement& solve,
                   const Safeguards& bounds) {
  if (solve.digits > 0 && solve.bareIterations > 0) {
    state.bareDigits = solve.digits;
    // Solves that merely happen to be bare may all be the easy ones of a cycle.
    const double rate = *solve.bareIterations / solve.digits;
    state.bareRate = solve.wasGuided ? rate : std::max(rate, (rate + state.bareRate) / 2);
  }
  if (isAuditedInTurn(settings.method)) state.audits = updated(state.audits, solve);
  state.pause = pauseInEffect(state, settings);
  if (state.pause != Pause::None) {
    if (--state.backoff.pauseLeft <= 0) state.pause = Pause::None;
    return state;
  }
  // Deflation answers for its own failures.
  if (solve.digits <= 0 || settings.pairs == 0 || solve.isAsFarAsBare ||
      solve.failure == Failure::Deflation) {
    return state;
  }
  if (solve.wasGuided) state = judgeIterations(state, solve, bounds);
  if (settings.guessesAtAnyCost() && solve.wasGuided) state = judgeOrder(state, solve);
  // Where no bare solve has converged, guided ones may.
  const bool countsCost = !settings.guessesAtAnyCost() && state.pause == Pause::None &&
                          solve.converged && state.bareRate > 0;
  return countsCost ? judgeCost(state, settings.costs, solve) : state;
}

}  // namespace Wing::Details
