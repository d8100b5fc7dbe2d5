#include "details/solve/Wing_StartingPoint.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

namespace {

/// The share of the caller's residual at which the strictest test passes.
double shareAtTolerance(const StoppingRule& rule, const ColumnResiduals& column) {
  double share = std::numeric_limits<double>::infinity();
  for (const ResidualTest& test : rule.tests) {
    share = std::min(share, rule.tolerance * ratio(callersScale(test, column),
                                                   column.callers.of(test.measured)));
  }
  return share;
}

/// Exact for least squares, whose residual is orthogonal to the image of its step.
double dampingFor(const ColumnResiduals& column, double wanted) {
  if (wanted <= column.guess.plain) return 0;
  if (wanted >= column.callers.plain) return 1;
  const double guess = column.guess.plain / column.callers.plain;
  const double share = wanted / column.callers.plain;
  return std::sqrt((share * share - guess * guess) / (1 - guess * guess));
}

}  // namespace

/// No start lies far below its target. And where one tolerance serves all columns, the worst guess
/// sets it: a much better one would be sent below its target, even below rounding error, so it is
/// damped until it needs the same reduction.
std::vector<double> dampingsFor(const StoppingRule& rule,
                                const std::vector<ColumnResiduals>& columns) {
  const auto targetOver = [&](const ColumnResiduals& column, double residual) {
    return ratio(shareAtTolerance(rule, column) * column.callers.plain, residual);
  };
  double most = Constants::mostOvershoot;
  for (const ColumnResiduals& column : columns) {
    if ((rule.followsStart() || rule.keepsColumnsTogether) && !rule.tests.empty() &&
        isFinitePositive(column.callers.plain)) {
      most = std::min(most, targetOver(column, column.safeStart()));
    }
  }
  std::vector<double> dampings(columns.size(), 1.0);
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const ColumnResiduals& column = columns[j];
    if (column.judge() != Outcome::Accepted) continue;
    const bool isTooLow = !rule.tests.empty() && targetOver(column, column.safeStart()) > 2 * most;
    dampings[j] = dampingFor(column, isTooLow ? targetOver(column, most) : column.lowestStart());
  }
  return dampings;
}

StartingPoint::StartingPoint(StoppingRule rule, std::vector<ColumnResiduals> columns)
    : rule_(std::move(rule)), columns_(std::move(columns)), dampings_(columns_.size(), 1.0) {
  for (const ColumnResiduals& column : columns_) norms_.push_back(column.callers);
}

StartingPoint::StartingPoint(StoppingRule rule, std::vector<ColumnResiduals> columns,
                             std::vector<double> dampings, std::vector<ResidualNorms> norms,
                             bool deflates)
    : rule_(std::move(rule)),
      columns_(std::move(columns)),
      dampings_(std::move(dampings)),
      norms_(std::move(norms)),
      isGuided_(true),
      deflates_(deflates) {
  if (rule_.tests.empty()) return;
  converged_ = rule_.allowsShortcut && !deflates_ && passesAtStart();
  if (!converged_ && (rule_.followsStart() || rule_.keepsColumnsTogether))
    tolerance_ = commonTolerance();
}

bool StartingPoint::passesAtStart() const {
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    for (const ResidualTest& test : rule_.tests) {
      const double norm = norms_[j].of(test.measured);
      if (test.measured == Measured::Other ||
          !(norm <= rule_.tolerance * callersScale(test, columns_[j]))) {
        return false;
      }
    }
  }
  return true;
}

/// The largest one, relative to the start, that stops no column sooner than the bare solve.
double StartingPoint::commonTolerance() const {
  double tolerance = Constants::mostOvershoot;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (columns_[j].callers.plain == 0) continue;
    for (const ResidualTest& test : rule_.tests) {
      const double allowed =
          rule_.tolerance * ratio(callersScale(test, columns_[j]), norms_[j].of(test.scale));
      tolerance = std::min(tolerance, std::isnan(allowed) ? rule_.tolerance : allowed);
    }
  }
  return tolerance;
}

double StartingPoint::scaleInSolve(const ResidualTest& test, std::size_t j) const {
  return tolerance_ ? orOne(norms_[j].of(test.scale)) : callersScale(test, columns_[j]);
}

double StartingPoint::onCallersScale(double achieved) const {
  if (!tolerance_) return achieved;
  const ResidualTest& test = rule_.tests.back();
  double factor = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (columns_[j].callers.plain == 0) continue;
    factor = std::max(factor, scaleInSolve(test, j) / callersScale(test, columns_[j]));
  }
  return achieved * factor;
}

double StartingPoint::achievedAtStart() const {
  const ResidualTest& test = rule_.tests.back();
  double achieved = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const double norm = norms_[j].of(test.measured);
    achieved = std::max(achieved, norm / scaleInSolve(test, j));
  }
  return achieved;
}

std::vector<double> StartingPoint::finalResiduals(double achieved) const {
  const ResidualTest& test = rule_.tests.back();
  std::vector<double> residuals;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const double start = norms_[j].of(test.measured);
    residuals.push_back(startResidual(j) *
                        std::min(1.0, ratio(achieved * scaleInSolve(test, j), start)));
  }
  return residuals;
}

double StartingPoint::largestShare(const std::vector<TrueResidual>& residuals) const {
  double largest = 0;
  for (std::size_t j = 0; j < residuals.size(); ++j) {
    const double share =
        residuals[j].norm == 0 ? 0 : ratio(residuals[j].norm, columns_[j].callers.plain);
    if (!std::isfinite(share)) return share;
    largest = std::max(largest, share);
  }
  return largest;
}

double StartingPoint::shareAtTarget() const {
  double share = 1;
  for (const ColumnResiduals& column : columns_) {
    share = std::min(share, ratio(targetOf(rule_, column), column.callers.plain));
  }
  return share;
}

double StartingPoint::promisedResidual(std::size_t j) const {
  const double gap = deflates_ ? Constants::residualGapDeflated : Constants::residualGap;
  return gap * (rule_.tests.empty() ? startResidual(j) : targetOf(rule_, columns_[j]));
}

double StartingPoint::longestSolve(std::size_t j) const {
  return (deflates_ ? Constants::doubtfulStep : 1) * longestStep(rule_, columns_[j]);
}

std::optional<double> StartingPoint::scaledResidualRatio(
    const std::vector<TrueResidual>& residuals) const {
  std::optional<double> largest;
  for (std::size_t j = 0; j < residuals.size(); ++j) {
    const double allowed = std::max(targetOf(rule_, columns_[j]), residuals[j].norm);
    // Either of the two vectors may lie in the large rows alone, and make the share look large.
    double missed = residuals[j].scaledShare.value_or(0) * columns_[j].callers.plain;
    if (columns_[j].normOfB > 0) {
      missed = std::min(missed, residuals[j].scaledShareOfB.value_or(0) * columns_[j].normOfB);
    }
    const double factor = missed > 0 && allowed > 0 ? ratio(missed, allowed) : 0;
    if (isFinitePositive(factor)) largest = std::max(largest.value_or(0), factor);
  }
  return largest;
}

}  // namespace Wing::Details
