#include "details/control/Wing_Drift.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "details/control/Wing_Constants.hpp"
#include "details/linalg/dense/Wing_Norms.hpp"

namespace Wing::Details {
namespace {

using namespace Constants;

/// The iterations that exact pairs would save.
double lossOf(const Staleness& column, const Drift& drift, const RefreshPrices& prices) {
  if (!isFinite(column.residual) || !(drift.isOngoing || column.provesChange())) return 0;
  const double reachable = std::max(column.expected.likely, column.target);
  // A guess that is worse than the caller's x costs no more than having none.
  const double digits =
      std::clamp(digitsBetween(std::min(column.residual, column.start), reachable), 0.0,
                 double{std::numeric_limits<double>::digits10});
  const double promised = digitsBetween(column.start, reachable);
  if (!drift.isOngoing && promised < digitsWorthRefreshing &&
      promised * prices.digit < prices.refresh)
    return 0;
  const double later =
      drift.isOngoing ? std::min(laterSavingOfRefresh * prices.solve, promised * prices.digit) : 0;
  return std::max(digits * prices.digit, later);
}

}  // namespace

bool Staleness::provesChange() const {
  if (!isFinite(residual)) return false;
  if (expected.isExact) return suggestsChange();
  return residual > proofOfChange * (expected.likely + expected.slack);
}

bool Staleness::suggestsChange() const {
  return std::abs(residual - expected.likely) > proofOfChange * expected.slack;
}

bool Drift::isRecent() const {
  return solvesSinceChange < memoryOfChange;
}

DriftVerdict judgeDrift(Drift drift, const std::vector<Staleness>& columns,
                        const RefreshPrices& prices) {
  const bool hasChanged = std::any_of(columns.begin(), columns.end(), [](const Staleness& column) {
    return column.provesChange();
  });
  drift.solvesSinceChange = hasChanged ? 0 : std::min(drift.solvesSinceChange + 1, memoryOfChange);
  if (!drift.isRecent()) drift.wasRefreshed = drift.isOngoing = false;
  drift.isOngoing = drift.isOngoing || (hasChanged && drift.wasRefreshed);

  // A matrix may change at every few solves, and stand still between.
  const bool areFresh = std::all_of(columns.begin(), columns.end(),
                                    [](const Staleness& column) { return column.isFresh; });
  if (areFresh && !hasChanged) return {drift, false};

  double lost = 0;
  for (const Staleness& column : columns) lost = std::max(lost, lossOf(column, drift, prices));
  drift.lostIterations += lost;
  if (lost == 0 || drift.lostIterations < prices.refresh) return {drift, false};
  drift.lostIterations = 0;
  drift.wasRefreshed = true;
  return {drift, true};
}

}  // namespace Wing::Details
