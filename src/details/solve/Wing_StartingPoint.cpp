#include "details/solve/Wing_StartingPoint.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

StartingPoint::StartingPoint(StoppingRule rule, std::vector<ColumnResiduals> columns,
                             Guesses guesses)
    : rule_(std::move(rule)), columns_(std::move(columns)), dampings_(columns_.size(), 1.0) {
  if (guesses == Guesses::Drop) return;
  deflates_ = columns_.front().amplification.has_value();
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const ColumnResiduals& column = columns_[j];
    if (column.judge() == Outcome::Accepted)
      dampings_[j] = column.plain.reach(column.lowestStart());
  }
  if (!usesGuess() || rule_.tests.empty()) return;
  converged_ = rule_.allowsShortcut && !deflates_ && passesAtStart();
  if (converged_) return;
  if (followsStart() || rule_.keepsColumnsTogether) {
    evenOut();
  } else {
    avoidExactStarts();
  }
}

bool StartingPoint::followsStart() const {
  return !rule_.scaling && std::any_of(rule_.tests.begin(), rule_.tests.end(),
                                       std::mem_fn(&ResidualTest::dependsOnStart));
}

void StartingPoint::noteCoarseStep(std::vector<double> residuals) {
  afterCoarseStep_ = std::move(residuals);
  tolerance_ = commonTolerance();
}

double StartingPoint::scaleAtStart(const ResidualTest& test, std::size_t j) const {
  return afterCoarseStep_.empty() ? lineOf(test.scale, columns_[j]).norm(dampings_[j])
                                  : afterCoarseStep_[j];
}

bool StartingPoint::usesGuess() const {
  return std::any_of(dampings_.begin(), dampings_.end(), [](double theta) { return theta < 1; });
}

bool StartingPoint::passesAtStart() const {
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    for (const ResidualTest& test : rule_.tests) {
      const double norm = lineOf(test.measured, columns_[j]).norm(dampings_[j]);
      if (test.measured == Measured::Other ||
          !(norm <= rule_.tolerance * callersScale(test, columns_[j]))) {
        return false;
      }
    }
  }
  return true;
}

/// The largest tolerance, relative to the start, that stops column j no sooner than the bare solve.
double StartingPoint::toleranceFor(std::size_t j) const {
  double tolerance = std::numeric_limits<double>::infinity();
  const ColumnResiduals& column = columns_[j];
  if (column.plain.callerSquared == 0) return tolerance;
  for (const ResidualTest& test : rule_.tests) {
    const double allowed =
        rule_.tolerance * ratio(callersScale(test, column), scaleAtStart(test, j));
    tolerance = std::min(tolerance, std::isnan(allowed) ? rule_.tolerance : allowed);
  }
  return tolerance;
}

double StartingPoint::commonTolerance() const {
  double tolerance = Constants::mostOvershoot;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    tolerance = std::min(tolerance, toleranceFor(j));
  }
  return tolerance;
}

/// One tolerance serves all columns, so the worst guess sets it. A much better guess would be sent
/// below its target, even below rounding error; it is damped until it needs the same reduction.
void StartingPoint::evenOut() {
  const double tolerance = commonTolerance();
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (dampings_[j] >= 1 || toleranceFor(j) <= 2 * tolerance) continue;
    double theta = 1;
    for (const ResidualTest& test : rule_.tests) {
      const double start = callersScale(test, columns_[j]) * (rule_.tolerance / tolerance);
      theta = std::min(theta, lineOf(test.scale, columns_[j]).reach(start));
    }
    dampings_[j] = std::max(dampings_[j], theta);
  }
  if (usesGuess()) tolerance_ = commonTolerance();
}

void StartingPoint::avoidExactStarts() {
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (dampings_[j] >= 1) continue;
    double theta = 1;
    for (const ResidualTest& test : rule_.tests) {
      const double lowest =
          rule_.tolerance * callersScale(test, columns_[j]) / Constants::mostOvershoot;
      theta = std::min(theta, lineOf(test.measured, columns_[j]).reach(lowest));
    }
    dampings_[j] = std::max(dampings_[j], theta);
  }
}

double StartingPoint::scaleInSolve(const ResidualTest& test, std::size_t j) const {
  return tolerance_ ? orOne(scaleAtStart(test, j)) : callersScale(test, columns_[j]);
}

double StartingPoint::onCallersScale(double achieved) const {
  if (!tolerance_) return achieved;
  const ResidualTest& test = rule_.tests.back();
  double factor = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (columns_[j].plain.callerSquared == 0) continue;
    factor = std::max(factor, scaleInSolve(test, j) / callersScale(test, columns_[j]));
  }
  return achieved * factor;
}

double StartingPoint::achievedAtStart() const {
  const ResidualTest& test = rule_.tests.back();
  double achieved = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const double norm = lineOf(test.measured, columns_[j]).norm(dampings_[j]);
    achieved = std::max(achieved, norm / scaleInSolve(test, j));
  }
  return achieved;
}

std::vector<double> StartingPoint::finalResiduals(double achieved) const {
  const ResidualTest& test = rule_.tests.back();
  std::vector<double> residuals;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const double start = lineOf(test.measured, columns_[j]).norm(dampings_[j]);
    residuals.push_back(startResidual(j) *
                        std::min(1.0, ratio(achieved * scaleInSolve(test, j), start)));
  }
  return residuals;
}

double StartingPoint::largestShare(const std::vector<TrueResidual>& residuals) const {
  double largest = 0;
  for (std::size_t j = 0; j < residuals.size(); ++j) {
    const double share =
        residuals[j].norm == 0 ? 0 : ratio(residuals[j].norm, columns_[j].plain.norm(1));
    if (!std::isfinite(share)) return share;
    largest = std::max(largest, share);
  }
  return largest;
}

double StartingPoint::shareAtTarget() const {
  double share = 1;
  for (const ColumnResiduals& column : columns_) {
    share = std::min(share, ratio(targetOf(rule_, column), column.plain.norm(1)));
  }
  return share;
}

double StartingPoint::promisedResidual(std::size_t j) const {
  const double gap = deflates_ ? Constants::residualGapDeflated : Constants::residualGap;
  return gap * (rule_.tests.empty() ? startResidual(j) : targetOf(rule_, columns_[j]));
}

double StartingPoint::longestSolve(std::size_t j) const {
  return (deflates_ && !mayDrift(j) ? Constants::longestDeflatedSolve : Constants::longestSolve) *
         longestStep(rule_, columns_[j]);
}

std::optional<double> StartingPoint::scaledResidualRatio(
    const std::vector<TrueResidual>& residuals) const {
  std::optional<double> largest;
  for (std::size_t j = 0; j < residuals.size(); ++j) {
    const double allowed = std::max(targetOf(rule_, columns_[j]), residuals[j].norm);
    // Either of the two vectors may lie in the large rows alone, and make the share look large.
    double missed = residuals[j].scaledShare.value_or(0) * columns_[j].plain.norm(1);
    if (columns_[j].normOfB > 0) {
      missed = std::min(missed, residuals[j].scaledShareOfB.value_or(0) * columns_[j].normOfB);
    }
    const double factor = missed > 0 && allowed > 0 ? ratio(missed, allowed) : 0;
    if (isFinitePositive(factor)) largest = std::max(largest.value_or(0), factor);
  }
  return largest;
}

}  // namespace Wing::Details
