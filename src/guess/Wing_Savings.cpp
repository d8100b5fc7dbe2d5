#include "guess/Wing_Savings.hpp"

#include <algorithm>
#include <cmath>

namespace Wing::Details {

double BareSolver::observe(const SolveFacts& facts) {
  const double depth = facts.depth.value_or(1);
  // A useless guess from one pair leaves the solve as good as bare, and unlike the first solve of a
  // sequence it starts as the later ones will.
  const bool isBare = !facts.guided || (facts.pairs <= 1 && facts.gain.value_or(1) < usefulGain);
  age_ = isBare ? 0 : age_ + 1;
  if (!(depth > 0 && std::isfinite(depth))) return 0;
  if (isBare) {
    if (!facts.converged || facts.iterations == 0) return 0;
    const double weight = ++samples_ <= 2 ? 1 : 0.5;
    iterations_ += weight * (facts.iterations - iterations_);
    depth_ += weight * (depth - depth_);
    return 0;
  }
  if (samples_ == 0) return 0;
  return std::max(1.0, iterations_ * depth / depth_) - facts.iterations;
}

int Payoff::book(const Entry& entry) {
  // At first six solves may go without a saving, or more where long solves scatter more than that.
  // Savings add to this, but old ones do not excuse losses for long.
  const double first = std::max(6 * entry.overhead, entry.bare / 2);
  const double limit = std::max(first, 4 * entry.bare);
  const bool isImproving = entry.gain >= 2 * lastGain_;
  const bool isExcused = entry.isFilling && entry.gain < usefulGain;
  lastGain_ = std::max(entry.gain, 1.0);
  if (entry.bare > 0) share_ += (entry.saved / entry.bare - share_) / 8;
  const double balance = entry.saved - entry.overhead;
  credit_ =
      std::min(credit_.value_or(first) + (isExcused ? std::max(balance, 0.0) : balance), limit);
  if (*credit_ >= 0) return 0;
  credit_ = 0;
  if (isImproving) return 0;

  // A try takes three solves' overhead, which should stay within a hundredth of all work. The rest
  // varies, so that the tries cannot lock onto one phase of a cycle.
  constexpr double longest = 64;
  const double rest = 3 * entry.overhead / std::max(entry.bare / 100, entry.overhead / longest);
  rests_ = (rests_ + 1) % 3;
  return static_cast<int>(std::clamp(rest, 3.0, longest)) + rests_;
}

}  // namespace Wing::Details
