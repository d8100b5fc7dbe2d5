#include "details/control/Wing_Controller.hpp"

#include <algorithm>

namespace Wing::Details {
namespace {

using namespace Constants;

bool expectsChange(const ControlState& state, const Settings& settings) {
  return settings.refresh == Refresh::Always || state.drift.isOngoing;
}

SolveCounts::Coarse coarseWork(const ControlState& state, const Settings& settings) {
  const std::optional<double> entries = state.deflation.entriesPerRow;
  if (entries && entries != settings.costs.entriesPerRow) return SolveCounts::Coarse::NewPattern;
  // A matrix may change at every solve without a refresh ever being worth it.
  const bool mayChange = expectsChange(state, settings) || state.drift.solvesSinceChange == 0;
  return mayChange ? SolveCounts::Coarse::NewMatrix : SolveCounts::Coarse::SameMatrix;
}

/// What does not depend on the counts of iterations.
Plan planForMatrix(const ControlState& state, const Settings& settings) {
  Plan plan;
  plan.expectsChange = expectsChange(state, settings);
  plan.drift = state.drift;
  plan.checksDefiniteness = !state.fit.isIndefinite && state.fit.untilDefinitenessCheck == 0;
  // An indefinite matrix has no energy norm. On a Stokes system the Galerkin fit barely sees the
  // pressure, and lets its constant grow by many orders.
  plan.criterion = state.fit.isIndefinite ? Criterion::Residual : Criterion::Energy;
  plan.window = grownWindow(settings);
  return plan;
}

Activity activityIn(Pause pause, int solvesLeft, MethodKind method) {
  if (pause == Pause::None) return Activity::Guess;
  // The next guess needs the last solution, if only to tell a finite difference.
  const bool stores = method == MethodKind::Extrapolation || solvesLeft == 1;
  return stores ? Activity::Store : Activity::Skip;
}

RefreshPrices refreshPrices(const Plan& plan, const Settings& settings, const MeanSolve& usual) {
  const CostModel costs = settings.costs.cautious();
  const Criterion criterion =
      storesCorrections(settings.method) ? plan.criterion : Criterion::Residual;
  return {costs.refresh(criterion, settings.pairs) / costs.iteration(usual.iterations),
          usual.digits > 0 ? usual.rate() : usualIterationsPerDigit, usual.iterations};
}

}  // namespace

Plan decide(const ControlState& state, Settings settings) {
  settings.costs.iterationsPerDigit = state.guesses.bareRate;
  const CostModel& costs = settings.costs;
  Plan plan = planForMatrix(state, settings);
  plan.safeguards = state.safeguards;

  plan.probesOperator = !state.workSinceProbe || shareForProbes * *state.workSinceProbe >=
                                                     applicationsOfProbe * costs.application();
  plan.guesses = state.guesses;
  plan.canAudit = state.guesses.bareRate > 0 && !state.safeguards.limit.bare;
  plan.isAuditedInTurn = isAuditedInTurn(settings.method);
  // The length of a step is then the only sign of a drift.
  if ((!plan.isAuditedInTurn || !plan.canAudit) && settings.pairs == settings.capacity) {
    plan.safeguards.stretch = std::max(state.safeguards.stretch, state.safeguards.earlyStretch) / 2;
  }
  plan.undeflatedRate = state.deflation.undeflated.rate();

  plan.pause = pauseInEffect(state.guesses, settings);
  plan.activity = activityIn(plan.pause, state.guesses.backoff.pauseLeft, settings.method);
  if (state.repeats.staysBare) plan.activity = Activity::Store;

  const DeflationChoice choice =
      chooseDeflation(state.deflation, settings, coarseWork(state, settings));
  plan.deflation = choice.deflation;
  plan.leastDeflatedDigits = choice.leastDigits;
  const bool deflates = choice.deflation == Deflation::Used;

  if (settings.method == MethodKind::Automatic) {
    if (!state.fit.isIndefinite) plan.criterion = state.fit.criterion;
    if (!settings.isWindowChosen) plan.window = std::min(plan.window, state.fit.window);
  }
  // On a matrix that drifts, what the pairs promise may improve with a refresh.
  const double bareRate = state.guesses.bareRate;
  if (!settings.guessesAtAnyCost() && !deflates && !plan.expectsChange && bareRate > 0) {
    const double iteration = costs.iteration(state.deflation.undeflated.iterations);
    plan.leastGain = costs.guess(settings.pairs) / (bareRate * iteration);
  }
  const bool isDeflating = deflates && state.deflation.deflated.digits > 0;
  const MeanSolve& usual = isDeflating ? state.deflation.deflated : state.deflation.undeflated;
  plan.refreshPrices = refreshPrices(plan, settings, usual);
  return plan;
}

ControlState update(ControlState state, Settings settings, const Measurement& solve) {
  const bool isFirst = state.guesses.bareRate == 0 && solve.digits > 0 && solve.isBare();
  settings.costs.iterationsPerDigit =
      isFirst ? solve.lastIterations() / solve.digits : state.guesses.bareRate;
  state = update(state, solve.matrix);
  state.guesses = updated(state.guesses, settings, solve, state.safeguards);
  state.safeguards = updated(state.safeguards, solve);
  state.deflation = updated(state.deflation, settings, solve, coarseWork(state, settings));
  state.fit = updated(state.fit, settings, solve, state.drift);
  state.repeats.isWatched = state.repeats.isWatched || solve.startsAfresh;
  state.repeats.wasShortAndBare =
      !solve.wasGuided && solve.counts.iterations <= iterationsPerDigitOfMultigrid;
  state.repeats.staysBare = false;
  if (state.workSinceProbe) *state.workSinceProbe += settings.costs.total(solve.counts);
  // Rows that hold boundary values may have appeared unseen.
  if (solve.failure != Failure::None) state.workSinceProbe.reset();
  return state;
}

double iterationsSaved(const Plan& plan, const Measurement& solve) {
  const bool isEstimate = !solve.isBare() && plan.guesses.bareRate > 0 && solve.digits > 0;
  const double bare =
      isEstimate ? std::max(plan.guesses.bareRate * solve.digits, 1.0) : solve.lastIterations();
  return solve.bareIterations.value_or(bare) - solve.counts.iterations;
}

Plan decideUnseen(const ControlState& state, const Settings& settings, MatrixAccess access) {
  Plan plan = planForMatrix(state, settings);
  if (access == MatrixAccess::None && settings.method == MethodKind::Automatic) {
    plan.criterion = Criterion::Residual;
    if (!settings.isWindowChosen) plan.window = smallWindow;
  }
  plan.refreshPrices = refreshPrices(plan, settings, {});
  return plan;
}

ControlState update(ControlState state, const MatrixFindings& findings) {
  state.drift = findings.drift.value_or(state.drift);
  state.fit = updated(state.fit, findings.definiteness);
  if (findings.wasProbed) state.workSinceProbe = 0;
  return state;
}

}  // namespace Wing::Details
