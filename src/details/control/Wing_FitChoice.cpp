#include "details/control/Wing_FitChoice.hpp"

#include <algorithm>
#include <utility>

namespace Wing::Details {
namespace {

using namespace Constants;

/// What a fit in a window of `pairs` costs beyond least squares in the small one.
double extraWork(const CostModel& costs, Criterion criterion, std::size_t pairs) {
  return costs.store(criterion, pairs) + costs.guess(pairs) -
         costs.store(Criterion::Residual, smallWindow) - costs.guess(smallWindow);
}

FitChoice chosen(FitChoice fit, const Settings& settings, double iterations, bool expectsChange) {
  const CostModel& costs = settings.costs;
  const std::size_t large = std::min(2 * smallWindow, settings.mostPairs);
  const bool isFirst = !fit.sinceChoice;
  const double pattern = isFirst ? 1 : std::min(fit.gain / usefulDigits, 1.0);
  const double saving = std::max(pattern * savingOfBetterFit, savingWithoutPattern) * iterations *
                        costs.iteration(iterations);
  const double price = extraWork(costs, Criterion::Energy, large);

  const double favour = fit.criterion == Criterion::Energy && !isFirst ? hysteresis : 1;
  // The Galerkin fit does well with pairs that are all fresh or all stale, but not with a mixture.
  const double refreshes = expectsChange ? costs.refresh(Criterion::Energy, large) : 0;
  const bool isWellConditioned = costs.preconditioning != Preconditioning::General &&
                                 favour * iterations < iterationsOfWellConditioned;
  const bool suitsGalerkin = saving - refreshes >= price / favour && !isWellConditioned;
  fit.criterion = suitsGalerkin ? Criterion::Energy : Criterion::Residual;

  const bool isExpensive = saving >= price / (fit.window > smallWindow ? hysteresis : 1);
  fit.window = isExpensive ? settings.mostPairs : smallWindow;
  fit.sinceChoice = 0;
  return fit;
}

}  // namespace

std::size_t grownWindow(const Settings& settings) {
  if (settings.pairs < settings.capacity) return settings.capacity;
  return std::min(2 * settings.capacity, settings.mostPairs);
}

FitChoice updated(FitChoice fit, const Settings& settings, const Measurement& solve,
                  const Drift& drift) {
  if (solve.digits <= 0 || solve.failure != Failure::None) return fit;
  const bool expectsChange = settings.refresh == Refresh::Always || drift.isOngoing;

  // A better guess shortens a deflated solve too, and its modes come from the window.
  const bool isDeflated = solve.deflation == Deflation::Used;
  const double iterations =
      std::max(solve.lastIterations(),
               isDeflated ? settings.costs.iterationsPerDigit * solve.digitsLeft() : 0);
  // The first pair is exact, and so suits both fits.
  if (!fit.sinceChoice) return chosen(fit, settings, shareLeftByGuess * iterations, expectsChange);

  fit.gain += (solve.gain - fit.gain) / cycle;
  fit.iterations += iterations / cycle;
  if (++*fit.sinceChoice == cycle) {
    fit.kindsTakeTurns = fit.kindsTakeTurns && settings.pairs > smallWindow;
    // The latest cycle and the last two must both call for a change. While the window fills,
    // though, the solves are longer than they will be.
    const double recent = fit.iterations;
    const std::optional<double> earlier = std::exchange(fit.earlierIterations, recent);
    const double usual = (recent + earlier.value_or(recent)) / 2;
    if (fit.criterion == Criterion::Energy) {
      fit = chosen(fit, settings, std::max(recent, usual), expectsChange);
    } else if (earlier) {
      fit = chosen(fit, settings, std::min(recent, usual), expectsChange);
    }
    fit.sinceChoice = 0;
    fit.iterations = 0;
  }
  // Where a full window finds no pattern, more kinds of b may take turns than it can hold.
  if (settings.pairs + 1 >= settings.capacity && fit.gain < usefulDigits) {
    fit.kindsTakeTurns = true;
  }
  if (fit.kindsTakeTurns) fit.window = settings.mostPairs;
  return fit;
}

FitChoice updated(FitChoice fit, Definiteness finding) {
  if (finding == Definiteness::NotChecked) {
    fit.untilDefinitenessCheck = std::max(fit.untilDefinitenessCheck - 1, 0);
    return fit;
  }
  fit.isIndefinite = finding == Definiteness::Indefinite;
  // A check costs a factorisation. An indefinite matrix mostly shows while the window fills, and
  // one that drifts raises a false alarm again and again.
  fit.definitenessChecks = std::min(fit.definitenessChecks + 1, solvesToFindPattern);
  const bool isRare =
      fit.definitenessChecks == solvesToFindPattern || finding == Definiteness::FalseAlarm;
  fit.untilDefinitenessCheck = isRare ? cycle : 0;
  return fit;
}

}  // namespace Wing::Details
