#include "details/solve/Wing_ColumnResiduals.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace

double orOne(double scale) {
  return scale > 0 ? scale : 1;
}

double callersScale(const ResidualTest& test, const ColumnResiduals& column) {
  if (test.scale == Scale::One) return 1;
  if (test.scale == Scale::RightHandSide) return orOne(column.normOfB);
  return orOne(column.callers.of(test.scale));
}

/// A bare solve that gains less than half of the digits leaves out too much to be a measure.
double residualForStretch(const StoppingRule& rule, const ColumnResiduals& column) {
  return std::max(column.callers.plain,
                  std::sqrt(targetOf(rule, column)) * std::sqrt(column.normOfB));
}

Outcome ColumnResiduals::judge() const {
  if (!std::isfinite(normOfB + callers.plain + callers.preconditioned)) {
    return Outcome::NotFinite;
  }
  if (!guessed) return Outcome::NoHistory;
  if (!std::isfinite(guess.plain + guess.preconditioned)) return Outcome::NotFinite;
  const bool spoilsSmallRows = lowestStart() > guess.plain && lowestStart() >= callers.plain;
  return isCloser() && !spoilsSmallRows ? Outcome::Accepted : Outcome::NoBetter;
}

bool ColumnResiduals::isCloser() const {
  // A rule that Wing cannot read may follow the start, and must not become looser.
  if (bounds.mostGain) {
    return guess.plain < callers.plain && guess.preconditioned < callers.preconditioned;
  }
  if (!orthogonalityDefect) return guess.plain < callers.plain;
  // The step lowers the square of the error in the energy norm by g^H (r0 + r).
  return *orthogonalityDefect > -1 && guess.plain < bounds.mostGrowth * callers.plain;
}

/// A preconditioned solver reduces all fields by about the same factor. A guess may have solved the
/// large rows alone, and left the solver too little to do. It is then moved back toward the
/// caller's x, until the solver's factor serves the small rows too.
double ColumnResiduals::lowestStart() const {
  const double share =
      scaledShare && std::isfinite(*scaledShare) ? bounds.margin * *scaledShare : 0;
  return std::max(share, 1 / bounds.mostGain.value_or(infinity)) * callers.plain;
}

double ColumnResiduals::safeStart() const {
  return judge() == Outcome::Accepted ? std::max(guess.plain, lowestStart()) : callers.plain;
}

bool ColumnResiduals::hasOrthogonalityDefect() const {
  return orthogonalityDefect &&
         !(std::abs(*orthogonalityDefect) <=
           Constants::orthogonalityOfFreshPairs * ratio(guess.plain, callers.plain));
}

double targetOf(const StoppingRule& rule, const ColumnResiduals& column) {
  return rule.tests.empty() ? 0 : rule.tolerance * callersScale(rule.tests.back(), column);
}

double longestStep(const StoppingRule& rule, const ColumnResiduals& column) {
  const double stretch = column.bounds.stretch;
  return stretch > 0 ? Constants::doubtfulStep * stretch * residualForStretch(rule, column)
                     : infinity;
}

Digits digitsOf(const StoppingRule& rule, const std::vector<ColumnResiduals>& columns,
                const GainBound& bound) {
  Digits most;
  for (const ColumnResiduals& column : columns) {
    const double before = column.callers.plain;
    if (column.judge() == Outcome::NotFinite || before == 0) continue;
    const double digits = rule.tests.empty() ? bound.bareDigitsBeyond.value_or(0)
                                             : digitsBetween(before, targetOf(rule, column));
    most.fromCallersX = std::max(most.fromCallersX, digits);
    most.fromStart = std::max(most.fromStart, digits - digitsBetween(before, column.safeStart()));
  }
  return most;
}

std::optional<double> digitsBeyond(const StoppingRule& rule,
                                   const std::vector<ColumnResiduals>& columns,
                                   const std::vector<double>& finalResiduals) {
  // Columns that finish early may be taken along, far beyond their target.
  double least = infinity;
  for (std::size_t j = 0; j < finalResiduals.size(); ++j) {
    const double before = columns[j].callers.plain;
    if (!(before > 0 && finalResiduals[j] > 0)) continue;
    least = std::min(least, digitsBetween(rule.tests.empty() ? before : targetOf(rule, columns[j]),
                                          finalResiduals[j]));
  }
  return isFinite(least) ? std::optional(least) : std::nullopt;
}

}  // namespace Wing::Details
