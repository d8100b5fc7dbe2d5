#include "guess/Wing_Policies.hpp"

#include <algorithm>
#include <cmath>

namespace Wing::Details {
namespace {

constexpr double usefulGain = 2;
constexpr int patience = 6;

}  // namespace

bool BackOff::shouldTry() {
  if (pause_ == 0) return true;
  --pause_;
  return false;
}

void BackOff::observe(double gain) {
  if (gain >= usefulGain) {
    failures_ = 0;
    return;
  }
  // The pause runs through 2, 3, 4, so that the tries cannot lock onto one phase of a cycle.
  constexpr int pauses = 3;
  failures_ = failures_ + 1 == patience + pauses ? patience : failures_ + 1;
  if (failures_ >= patience) pause_ = 2 + failures_ - patience;
}

void RefreshPolicy::observeSolve(int iterations, double reduction, bool preconditioned) {
  // In the time of one column of a block application: the operator on a single vector and the
  // solver's vector updates, and as much again for the cheapest useful preconditioners.
  applicationsPerIteration_ = preconditioned ? 4 : 2;
  if (iterations > 0 && std::isfinite(reduction) && reduction > 2) {
    iterationsPerLog_ = (iterationsPerLog_ + iterations / std::log(reduction)) / 2;
  }
}

double RefreshPolicy::loss(const Staleness& staleness) const {
  const double reachable = std::max(staleness.likely, staleness.target);
  if (!std::isfinite(staleness.residual) || staleness.residual <= 1.5 * staleness.atMost ||
      staleness.residual <= reachable) {
    return 0;
  }
  constexpr double mostGain = 1e16;
  return iterationsPerLog_ * std::log(std::min(staleness.residual / reachable, mostGain));
}

bool RefreshPolicy::decide(double loss, std::size_t pairs) {
  regret_ += loss;
  if (loss <= 0 || regret_ * applicationsPerIteration_ < static_cast<double>(pairs)) return false;
  regret_ = 0;
  return true;
}

}  // namespace Wing::Details
