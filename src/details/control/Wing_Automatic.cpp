#include "details/control/Wing_Automatic.hpp"

#include <algorithm>

#include "details/subspace/options/Wing_Options.hpp"

namespace Wing::Details {
namespace {

/// A change of fit costs a refresh, so this many solves pass before the next.
constexpr int dwell = 16;

/// Then the residual is a fair measure of the error, and least squares fits as well as Galerkin.
bool isWellConditioned(const WorkModel& work, double iterations) {
  return work.preconditioner <= WorkModel::Preconditioner::Pointwise && iterations < 12;
}

}  // namespace

std::size_t WindowSizes::grown() const {
  return pairs < capacity ? capacity : std::min(2 * capacity, most);
}

void Automatic::observe(const SolveFacts& facts) {
  solves_ = std::min(solves_ + 1, 2 * smallWindowSize);
  // Until a window has filled, each solve is far cheaper than the one before.
  const double weight = solves_ <= smallWindowSize ? 1 : 1.0 / (solves_ - smallWindowSize + 1);
  iterations_ +=
      weight * (std::max<double>(facts.iterations, facts.undeflated.value_or(0)) - iterations_);
  isDrifting_ = facts.drifting;
  if (facts.gain) misses_ = *facts.gain < usefulGain ? std::min(misses_ + 1, maxWindowSize) : 0;
}

Strategy Automatic::choose(const WorkModel& work, const WindowSizes& window) {
  const std::size_t small = std::min<std::size_t>(smallWindowSize, window.most);
  const std::size_t large = std::min(2 * small, window.most);
  // Twice the window, or the better fit, saves about a fifth of the iterations that are left. In
  // the first solves most of them will not be left for long.
  const bool isSettled = solves_ > smallWindowSize + 2;
  const double iterations = iterations_ / (isSettled ? 1 : 4);
  const double prize = work.solve(iterations) / 5;
  const auto price = [&](std::size_t pairs) {
    return work.guess(Criterion::Energy, pairs) - work.guess(Criterion::Residual, small);
  };

  // It takes a clear case to go back.
  isDear_ = prize >= price(large) / (isDear_ ? 2 : 1);
  // The Galerkin fit does well with pairs that are all fresh or all stale, but not with a mixture.
  const double refreshes = isDrifting_ ? work.refresh(large) : 0;
  const bool wasGalerkin = criterion_ == Criterion::Energy;
  const bool suitsGalerkin = prize - refreshes >= price(large) / (wasGalerkin ? 2 : 1) &&
                             !isWellConditioned(work, (wasGalerkin ? 2 : 1) * iterations);
  untilChange_ = std::max(untilChange_ - 1, 0);
  // The first pair is exact, and so suits both fits. The first solve then makes a first choice.
  if (isIndefinite_ ||
      (solves_ == 1 && (prize < price(large) || isWellConditioned(work, iterations)))) {
    criterion_ = Criterion::Residual;
  } else if (isSettled && suitsGalerkin != wasGalerkin && untilChange_ == 0) {
    criterion_ = suitsGalerkin ? Criterion::Energy : Criterion::Residual;
    untilChange_ = dwell;
  }

  // Where a full window finds no pattern, more kinds of b may take turns than it can hold.
  const bool isTooSmall = window.pairs == window.capacity && misses_ >= 2;
  takesTurns_ = takesTurns_ || isTooSmall;
  std::size_t capacity = isDear_ || takesTurns_ ? window.capacity : small;
  if (isTooSmall || (isDear_ && prize >= price(window.grown()))) capacity = window.grown();
  return {criterion_, capacity};
}

Strategy Automatic::withoutCounts(const WindowSizes& window) const {
  // An indefinite matrix has no energy norm. On a Stokes system the Galerkin fit barely sees the
  // pressure, and lets its constant grow by many orders.
  return {isIndefinite_ ? Criterion::Residual : Criterion::Energy, window.grown()};
}

bool Automatic::seeksIndefiniteness() {
  wait_ = std::max(wait_ - 1, 0);
  if (isIndefinite_ || wait_ > 0) return false;
  // The look costs a factorisation. An indefinite matrix mostly shows while the window fills.
  looks_ = std::min(looks_ + 1, 2 * smallWindowSize);
  wait_ = looks_ == 2 * smallWindowSize ? smallWindowSize : 0;
  return true;
}

void Automatic::noteVerdict(bool isIndefinite) {
  isIndefinite_ = isIndefinite;
  // A matrix that drifts raises the alarm again and again.
  falseAlarms_ = std::min(falseAlarms_ + 1, 5);
  wait_ = std::max(wait_, 1 << falseAlarms_);
}

}  // namespace Wing::Details
