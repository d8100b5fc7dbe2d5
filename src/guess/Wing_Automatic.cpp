#include "guess/Wing_Automatic.hpp"

#include <algorithm>

#include "guess/Wing_Options.hpp"

namespace Wing::Details {

std::size_t WindowSizes::grown() const {
  return pairs < capacity ? capacity : std::min(2 * capacity, most);
}

void Automatic::observe(const SolveFacts& facts) {
  // The first solves say little about those that a full window will guide.
  solves_ = std::min(solves_ + 1, 16);
  const double weight = solves_ == 1 ? 1 : solves_ < 16 ? 0.5 : 0.125;
  iterations_ += weight * (facts.iterations - iterations_);
  if (facts.gain) misses_ = *facts.gain < usefulGain ? std::min(misses_ + 1, maxWindowSize) : 0;
}

Strategy Automatic::choose(const WorkModel& work, const WindowSizes& window) {
  const std::size_t small = std::min<std::size_t>(smallWindowSize, window.most);
  // The better fit in twice the window saves about a quarter of the iterations that are left.
  const double prize = work.solve(iterations_) / 4;
  const auto price = [&](std::size_t pairs) {
    return work.guess(Criterion::Energy, pairs) - work.guess(Criterion::Residual, small);
  };
  const double priceOfDear = price(std::min(2 * small, window.most));

  // A change costs a refresh, so it takes a clear case to go back, and time to come again.
  constexpr int dwell = 16;
  sinceChange_ = std::min(sinceChange_ + 1, dwell);
  const bool isSettled = window.capacity > small || window.most == small;
  const bool isDear = isDear_ ? solves_ == 0 || prize >= priceOfDear / (isSettled ? 2 : 1)
                              : prize >= priceOfDear && sinceChange_ == dwell;
  if (isDear != isDear_) sinceChange_ = 0;
  isDear_ = isDear;

  // Where a full window finds no pattern, more kinds of b may take turns than it can hold.
  const bool isTooSmall = window.pairs == window.capacity && misses_ >= 2;
  takesTurns_ = takesTurns_ || isTooSmall;
  std::size_t capacity = isDear_ || takesTurns_ ? window.capacity : small;
  if (isTooSmall || (isDear_ && prize >= price(window.grown()))) capacity = window.grown();
  return {isDear_ && !isIndefinite_ ? Criterion::Energy : Criterion::Residual, capacity};
}

bool Automatic::seeksIndefiniteness() {
  wait_ = std::max(wait_ - 1, 0);
  return !isIndefinite_ && wait_ == 0;
}

void Automatic::noteVerdict(bool isIndefinite) {
  isIndefinite_ = isIndefinite;
  // A matrix that drifts raises the alarm again and again.
  falseAlarms_ = std::min(falseAlarms_ + 1, 5);
  wait_ = 1 << falseAlarms_;
}

}  // namespace Wing::Details
