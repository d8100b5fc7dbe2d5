#include "details/solve/Wing_StartPlan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "details/dense/Wing_Dense.hpp"

namespace Wing::Details {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// No start lies further below its target than this factor: Belos divides by a zero residual.
constexpr double mostOvershoot = 1e8;

const ResidualLine& lineOf(Scale scale, const ColumnResiduals& column) {
  return scale == Scale::PreconditionedInitial ? column.preconditioned : column.plain;
}

const ResidualLine& lineOf(Measured measured, const ColumnResiduals& column) {
  return measured == Measured::Preconditioned ? column.preconditioned : column.plain;
}

/// Belos divides by 1 in place of a scale of zero.
double orOne(double scale) {
  return scale > 0 ? scale : 1;
}

double callersScale(const ResidualTest& test, const ColumnResiduals& column) {
  if (test.scale == Scale::One) return 1;
  if (test.scale == Scale::RightHandSide) return orOne(column.normOfB);
  return orOne(lineOf(test.scale, column).norm(1));
}

}  // namespace

double ResidualLine::norm(double theta) const {
  if (theta >= 1) return std::sqrt(callerSquared);
  if (theta <= 0) return std::sqrt(guessSquared);
  const double rest = 1 - theta;
  return std::sqrt(std::abs(rest * rest * guessSquared + 2 * rest * theta * cross +
                            theta * theta * callerSquared));
}

double ResidualLine::reach(double wanted) const {
  if (wanted <= norm(0)) return 0;
  if (wanted >= norm(1)) return 1;
  // a theta^2 + 2 h theta = c, in units of the caller's residual.
  const double guess = guessSquared / callerSquared;
  const double h = cross / callerSquared - guess;
  const double a = 1 - 2 * h - guess;
  const double c = std::pow(wanted / norm(1), 2) - guess;
  const double root = std::sqrt(std::abs(h * h + a * c));
  return std::clamp(h > 0 ? c / (h + root) : (root - h) / a, 0.0, 1.0);
}

Outcome ColumnResiduals::judge() const {
  if (!std::isfinite(normOfB + plain.callerSquared + preconditioned.callerSquared)) {
    return Outcome::NotFinite;
  }
  if (!guessed) return Outcome::NoHistory;
  if (!std::isfinite(plain.guessSquared + preconditioned.guessSquared)) return Outcome::NotFinite;
  // The step lowers the square of the error in the energy norm by g^H (r0 + r).
  const double growth = deflates ? std::max(mostGrowth, 10.0) : mostGrowth;
  const bool isBetter = skew ? *skew > -1 && plain.norm(0) < growth * plain.norm(1)
                             : plain.guessSquared < plain.callerSquared;
  const bool spoilsSmallRows = lowestStart() > plain.norm(0) && lowestStart() >= plain.norm(1);
  return isBetter && !spoilsSmallRows ? Outcome::Accepted : Outcome::NoBetter;
}

/// A preconditioned solver reduces all fields by about the same factor. A guess may have solved the
/// large rows alone, and left the solver too little to do. It is then moved back toward the
/// caller's x, until the solver's factor serves the small rows too.
double ColumnResiduals::lowestStart() const {
  double share = evenShare && std::isfinite(*evenShare) ? caution.margin * *evenShare : 0;
  // Deflation would undo a retreat at once. A short one is left out, and the end is checked.
  if (deflates && share * plain.norm(1) <= 1.5 * plain.norm(0)) share = 0;
  return std::max(share, 1 / caution.mostGain.value_or(infinity)) * plain.norm(1);
}

bool ColumnResiduals::isSkewed() const {
  return skew && !(std::abs(*skew) <= 1e-4 * plain.norm(0) / plain.norm(1));
}

double targetOf(const StoppingRule& rule, const ColumnResiduals& column) {
  return rule.tests.empty() ? 0 : rule.tolerance * callersScale(rule.tests.back(), column);
}

SolveFacts factsOf(const StoppingRule& rule, const std::vector<ColumnResiduals>& columns,
                   const std::vector<double>& finalResiduals) {
  SolveFacts facts;
  facts.converged = !finalResiduals.empty();
  double excess =
      infinity;  // columns that finish early may be taken along, far beyond their target
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const ColumnResiduals& column = columns[j];
    const double before = column.plain.norm(1);
    const Outcome outcome = column.judge();
    if (outcome == Outcome::Accepted || outcome == Outcome::NoBetter) {
      const double start = std::max(column.plain.norm(0), column.lowestStart());
      facts.gain = std::max(facts.gain.value_or(0), before / start);
    }
    facts.guided = facts.guided || outcome == Outcome::Accepted;
    const double depth = rule.tests.empty() ? 0 : std::log(before / targetOf(rule, column));
    if (!rule.tests.empty()) facts.depth = std::max(facts.depth.value_or(0), depth);
    if (facts.converged) excess = std::min(excess, std::log(before / finalResiduals[j]) - depth);
  }
  if (isFinite(excess)) facts.reached = facts.depth.value_or(0) + excess;
  return facts;
}

double largestShare(const std::vector<TrueResidual>& residuals,
                    const std::vector<ColumnResiduals>& columns) {
  double largest = 0;
  for (std::size_t j = 0; j < residuals.size(); ++j) {
    const double share = residuals[j].norm == 0 ? 0 : residuals[j].norm / columns[j].plain.norm(1);
    if (!std::isfinite(share)) return share;
    largest = std::max(largest, share);
  }
  return largest;
}

StartPlan::StartPlan(StoppingRule rule, std::vector<ColumnResiduals> columns, Guesses guesses)
    : rule_(std::move(rule)), columns_(std::move(columns)), retreats_(columns_.size(), 1.0) {
  if (guesses == Guesses::Drop) return;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const ColumnResiduals& column = columns_[j];
    if (column.judge() == Outcome::Accepted)
      retreats_[j] = column.plain.reach(column.lowestStart());
  }
  if (!usesGuess() || rule_.tests.empty()) return;
  converged_ = rule_.allowsShortcut && passesAtStart();
  if (converged_) return;
  const bool followsStart =
      std::any_of(rule_.tests.begin(), rule_.tests.end(),
                  [](const ResidualTest& test) { return test.dependsOnStart(); });
  if (!rule_.loan && (followsStart || columns_.size() > rule_.mostColumnsTrusted)) {
    evenOut();
  } else {
    avoidExactStarts();
  }
}

bool StartPlan::usesGuess() const {
  return std::any_of(retreats_.begin(), retreats_.end(), [](double theta) { return theta < 1; });
}

bool StartPlan::deflates() const {
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (columns_[j].deflates && retreats_[j] == 0) return true;
  }
  return false;
}

bool StartPlan::passesAtStart() const {
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    for (const ResidualTest& test : rule_.tests) {
      const double norm = lineOf(test.measured, columns_[j]).norm(retreats_[j]);
      if (test.measured == Measured::Other ||
          !(norm <= rule_.tolerance * callersScale(test, columns_[j]))) {
        return false;
      }
    }
  }
  return true;
}

/// The largest tolerance, relative to the start, that stops column j no sooner than the bare solve.
double StartPlan::toleranceFor(std::size_t j) const {
  double tolerance = infinity;
  const ColumnResiduals& column = columns_[j];
  if (column.plain.callerSquared == 0) return tolerance;
  for (const ResidualTest& test : rule_.tests) {
    const double start = lineOf(test.scale, column).norm(retreats_[j]);
    const double allowed = rule_.tolerance * (callersScale(test, column) / start);
    tolerance = std::min(tolerance, std::isnan(allowed) ? rule_.tolerance : allowed);
  }
  return tolerance;
}

/// One tolerance serves all columns, so the worst guess sets it. A much better guess would be sent
/// below its target, even below rounding error; it retreats until it needs the same reduction.
void StartPlan::evenOut() {
  const auto common = [&] {
    double tolerance = mostOvershoot;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      tolerance = std::min(tolerance, toleranceFor(j));
    }
    return tolerance;
  };
  const double tolerance = common();
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (retreats_[j] >= 1 || toleranceFor(j) <= 2 * tolerance) continue;
    double theta = 1;
    for (const ResidualTest& test : rule_.tests) {
      const double start = callersScale(test, columns_[j]) * (rule_.tolerance / tolerance);
      theta = std::min(theta, lineOf(test.scale, columns_[j]).reach(start));
    }
    retreats_[j] = std::max(retreats_[j], theta);
  }
  if (usesGuess()) tolerance_ = common();
}

void StartPlan::avoidExactStarts() {
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (retreats_[j] >= 1) continue;
    double theta = 1;
    for (const ResidualTest& test : rule_.tests) {
      const double lowest = rule_.tolerance * callersScale(test, columns_[j]) / mostOvershoot;
      theta = std::min(theta, lineOf(test.measured, columns_[j]).reach(lowest));
    }
    retreats_[j] = std::max(retreats_[j], theta);
  }
}

double StartPlan::scaleInSolve(const ResidualTest& test, std::size_t j) const {
  return tolerance_ ? orOne(lineOf(test.scale, columns_[j]).norm(retreats_[j]))
                    : callersScale(test, columns_[j]);
}

double StartPlan::onCallersScale(double achieved) const {
  if (!tolerance_) return achieved;
  const ResidualTest& test = rule_.tests.back();
  double factor = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (columns_[j].plain.callerSquared == 0) continue;
    factor = std::max(factor, scaleInSolve(test, j) / callersScale(test, columns_[j]));
  }
  return achieved * factor;
}

double StartPlan::achievedAtStart() const {
  const ResidualTest& test = rule_.tests.back();
  double achieved = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const double norm = lineOf(test.measured, columns_[j]).norm(retreats_[j]);
    achieved = std::max(achieved, norm / scaleInSolve(test, j));
  }
  return achieved;
}

std::vector<double> StartPlan::finalResiduals(double achieved) const {
  const ResidualTest& test = rule_.tests.back();
  std::vector<double> residuals;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const double start = lineOf(test.measured, columns_[j]).norm(retreats_[j]);
    residuals.push_back(startResidual(j) * std::min(1.0, achieved * scaleInSolve(test, j) / start));
  }
  return residuals;
}

bool StartPlan::isBorneOut(std::size_t j, double trueResidual) const {
  // Rounding lets the true residual exceed the one that a solver tracks.
  const double drift = columns_[j].deflates ? 1.01 : 1.1;
  const double promised = rule_.tests.empty() ? startResidual(j) : targetOf(rule_, columns_[j]);
  return trueResidual <= drift * promised;
}

std::optional<double> StartPlan::leftover(const std::vector<TrueResidual>& residuals) const {
  std::optional<double> largest;
  for (std::size_t j = 0; j < residuals.size(); ++j) {
    const double allowed = std::max(targetOf(rule_, columns_[j]), residuals[j].norm);
    // Either of the two vectors may lie in the large rows alone, and make the share look large.
    const double factor = std::min(residuals[j].evenShare.value_or(0) * columns_[j].plain.norm(1),
                                   residuals[j].evenShareOfB.value_or(0) * columns_[j].normOfB) /
                          allowed;
    if (isFinitePositive(factor)) largest = std::max(largest.value_or(0), factor);
  }
  return largest;
}

}  // namespace Wing::Details
