#include "details/control/Wing_Savings.hpp"

#include <algorithm>
#include <cmath>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

double BareSolver::observe(const SolveFacts& facts) {
  const double depth = facts.depth.value_or(1);
  // A useless guess from one pair leaves the solve as good as bare, and unlike the first solve of a
  // sequence it starts as the later ones will. It must not excuse a solve that crawls, though.
  const bool isAsGoodAsBare = !facts.undeflated && facts.pairs <= 1 &&
                              facts.gain.value_or(1) < usefulGain &&
                              (samples_ == 0 || facts.iterations <= 1.5 * expected(facts));
  const bool isBare = !facts.guided || facts.wasted || isAsGoodAsBare;
  age_ = isBare ? 0 : age_ + 1;
  const int wasted = facts.wasted.value_or(0);
  if (!(depth > 0 && std::isfinite(depth))) return -wasted;
  if (isBare) {
    const double iterations = facts.iterations - wasted;
    if (!facts.converged || iterations == 0) return -wasted;
    const double change = ratio(iterations / depth, ratio(iterations_, depth_));
    const double weight = ++samples_ <= 2 || change > 1.5 || change < 1 / 1.5 ? 1 : 0.5;
    iterations_ += weight * (iterations - iterations_);
    depth_ += weight * (depth - depth_);
    excess_ = facts.reached - facts.depth.value_or(0);
    return -wasted;
  }
  if (samples_ == 0) return 0;
  // A target that has moved along is overshot by the whole gain, and a fixed one hardly at all.
  if (facts.converged && facts.gain >= mostGain_ / 2 &&
      overshoot(facts) < logRatio(*facts.gain, 1) / 2) {
    mostGain_ *= mostGain_;
  }
  return expected(facts) - facts.iterations;
}

double BareSolver::expected(const SolveFacts& facts) const {
  return samples_ == 0 ? 0 : std::max(1.0, iterations_ * facts.depth.value_or(1) / depth_);
}

double BareSolver::overshoot(const SolveFacts& facts) const {
  return facts.reached - facts.depth.value_or(0) - excess_;
}

bool BareSolver::wasOvershot(const SolveFacts& facts) const {
  // One iteration of multigrid may overshoot by ten.
  constexpr double factor = 20;
  return samples_ > 0 && facts.gain > factor && overshoot(facts) > std::log(factor);
}

int SafetyNet::book(const SolveFacts& facts, double saved, bool wasOvershot) {
  const double bare = std::max(facts.iterations + saved, 1.0);
  // A twentieth and one iteration lie within the error of the estimate. Savings excuse one loss.
  const double loss = facts.wasted ? std::max(-saved / bare, 0.5) : (-saved - 1) / bare - 0.05;
  debt_ = std::max(debt_ + loss, -1.0);
  if (debt_ == -1) strikes_ = 0;
  const bool isFutile = wasOvershot && saved < bare / 10;
  if (debt_ < 0.5 && !isFutile) return 0;

  // A loss should stay within a twentieth of all work, and less each time that it comes again. But
  // the first may only mean that the systems have become harder, which one bare solve will show.
  const bool isGross = debt_ > 4 && facts.gain >= usefulGain;
  const bool isSure = (facts.wasted && !facts.isMended) || isFutile || strikes_ > 0 || isGross;
  const double rest = isSure ? 20 * std::max(debt_, 1.0) * (1 << strikes_) : 1;
  strikes_ = std::min(strikes_ + 1, 4);
  debt_ = 0.25;
  return static_cast<int>(std::min(rest, 1000.0));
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
