#include "details/solve/Wing_ColumnResiduals.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace

const ResidualLine& lineOf(Scale scale, const ColumnResiduals& column) {
  return scale == Scale::PreconditionedInitial ? column.preconditioned : column.plain;
}

const ResidualLine& lineOf(Measured measured, const ColumnResiduals& column) {
  return measured == Measured::Preconditioned ? column.preconditioned : column.plain;
}

double orOne(double scale) {
  return scale > 0 ? scale : 1;
}

double callersScale(const ResidualTest& test, const ColumnResiduals& column) {
  if (test.scale == Scale::One) return 1;
  if (test.scale == Scale::RightHandSide) return orOne(column.normOfB);
  return orOne(lineOf(test.scale, column).norm(1));
}

/// A bare solve that gains less than half of the digits leaves out too much to be a measure.
double residualForStretch(const StoppingRule& rule, const ColumnResiduals& column) {
  return std::max(column.plain.norm(1),
                  std::sqrt(targetOf(rule, column)) * std::sqrt(column.normOfB));
}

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
  const bool spoilsSmallRows = lowestStart() > plain.norm(0) && lowestStart() >= plain.norm(1);
  return isCloser() && !spoilsSmallRows && step <= longestStep ? Outcome::Accepted
                                                               : Outcome::NoBetter;
}

bool ColumnResiduals::isTooLong() const {
  return judge() == Outcome::NoBetter && isCloser() && step > longestStep;
}

bool ColumnResiduals::isCloser() const {
  // A rule that Wing cannot read may follow the start, and must not become looser.
  if (startBounds.mostGain) {
    return plain.guessSquared < plain.callerSquared &&
           preconditioned.guessSquared < preconditioned.callerSquared;
  }
  if (!orthogonalityDefect) return plain.guessSquared < plain.callerSquared;
  // The step lowers the square of the error in the energy norm by g^H (r0 + r).
  return *orthogonalityDefect > -1 && plain.norm(0) < mostGrowth * plain.norm(1);
}

/// A preconditioned solver reduces all fields by about the same factor. A guess may have solved the
/// large rows alone, and left the solver too little to do. It is then moved back toward the
/// caller's x, until the solver's factor serves the small rows too.
double ColumnResiduals::lowestStart() const {
  const double share =
      scaledShare && std::isfinite(*scaledShare) ? startBounds.margin * *scaledShare : 0;
  return std::max(share, 1 / startBounds.mostGain.value_or(infinity)) * plain.norm(1);
}

bool ColumnResiduals::hasOrthogonalityDefect() const {
  return orthogonalityDefect &&
         !(std::abs(*orthogonalityDefect) <=
           Constants::orthogonalityOfFreshPairs * ratio(plain.norm(0), plain.norm(1)));
}

double targetOf(const StoppingRule& rule, const ColumnResiduals& column) {
  return rule.tests.empty() ? 0 : rule.tolerance * callersScale(rule.tests.back(), column);
}

double longestStep(const StoppingRule& rule, const ColumnResiduals& column) {
  const double stretch = column.startBounds.mostStretch;
  return stretch == infinity ? infinity : stretch * residualForStretch(rule, column);
}

bool mayDrift(const StoppingRule& rule, const ColumnResiduals& column) {
  return column.amplification.value_or(0) * targetOf(rule, column) >
         Constants::negligibleDrift * longestStep(rule, column);
}

Digits digitsOf(const StoppingRule& rule, const std::vector<ColumnResiduals>& columns,
                const GainBound& bound) {
  Digits most;
  for (const ColumnResiduals& column : columns) {
    const Outcome outcome = column.judge();
    const double before = column.plain.norm(1);
    if (outcome == Outcome::NotFinite || before == 0) continue;
    const double start = outcome == Outcome::Accepted
                             ? std::max(column.plain.norm(0), column.lowestStart())
                             : before;
    const double digits = rule.tests.empty() ? bound.bareDigitsBeyond.value_or(0)
                                             : digitsBetween(before, targetOf(rule, column));
    most.fromCallersX = std::max(most.fromCallersX, digits);
    most.fromStart = std::max(most.fromStart, digits - digitsBetween(before, start));
  }
  return most;
}

std::optional<double> digitsBeyond(const StoppingRule& rule,
                                   const std::vector<ColumnResiduals>& columns,
                                   const std::vector<double>& finalResiduals) {
  // Columns that finish early may be taken along, far beyond their target.
  double least = infinity;
  for (std::size_t j = 0; j < finalResiduals.size(); ++j) {
    const double before = columns[j].plain.norm(1);
    if (!(before > 0 && finalResiduals[j] > 0)) continue;
    least = std::min(least, digitsBetween(rule.tests.empty() ? before : targetOf(rule, columns[j]),
                                          finalResiduals[j]));
  }
  return isFinite(least) ? std::optional(least) : std::nullopt;
}

}  // namespace Wing::Details
