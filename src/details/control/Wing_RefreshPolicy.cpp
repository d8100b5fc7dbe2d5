#include "details/control/Wing_RefreshPolicy.hpp"

#include <algorithm>
#include <cmath>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {
namespace {

/// After this many solves without proof of a change the matrix counts as constant again.
constexpr int memory = 16;

}  // namespace

bool Staleness::provesChange() const {
  if (!std::isfinite(residual)) return false;
  if (expected.isExact) return std::abs(residual - expected.likely) > 1.5 * expected.slack;
  return residual > 1.5 * (expected.likely + expected.slack);
}

void RefreshPolicy::observeSolve(int iterations, double reduction, bool preconditioned) {
  // In the time of one column of a block application: the operator on a single vector and the
  // solver's vector updates, and an incomplete factorisation with GMRES's orthogonalisation.
  applicationsPerIteration_ = preconditioned ? 8 : 3;
  recentIterations_ += (iterations - recentIterations_) / 4;
  if (iterations > 0 && std::isfinite(reduction) && reduction > 2) {
    iterationsPerLog_ = (iterationsPerLog_ + iterations / std::log(reduction)) / 2;
  }
}

double RefreshPolicy::loss(const Staleness& staleness) const {
  const double reachable = std::max(staleness.expected.likely, staleness.target);
  if (!std::isfinite(staleness.residual) || staleness.residual <= reachable) return 0;
  constexpr double mostGain = 1e16;
  return iterationsPerLog_ * std::log(std::min(ratio(staleness.residual, reachable), mostGain));
}

bool RefreshPolicy::isAlert() const {
  return solvesSinceChange_ < memory;
}

bool RefreshPolicy::decide(const std::vector<Staleness>& columns, std::size_t pairs) {
  const bool changed = std::any_of(columns.begin(), columns.end(),
                                   [](const Staleness& column) { return column.provesChange(); });
  solvesSinceChange_ = changed ? 0 : std::min(solvesSinceChange_ + 1, memory);
  if (solvesSinceChange_ == memory) refreshed_ = drifting_ = false;
  drifting_ = drifting_ || (changed && refreshed_);

  // A matrix may change at every few solves, and stand still between.
  if (!changed && std::all_of(columns.begin(), columns.end(),
                              [](const Staleness& column) { return column.isFresh; })) {
    return false;
  }

  double lost = 0;
  for (const Staleness& column : columns) {
    if (drifting_ || column.provesChange()) lost = std::max(lost, loss(column));
  }
  // The fit cannot foresee what exact pairs will save in later solves, of Newton's method above
  // all.
  if (drifting_) lost = std::max(lost, recentIterations_ / 4);
  regret_ += lost;
  if (lost <= 0 || regret_ * applicationsPerIteration_ < static_cast<double>(pairs)) return false;
  regret_ = 0;
  refreshed_ = true;
  return true;
}

}  // namespace Wing::Details
