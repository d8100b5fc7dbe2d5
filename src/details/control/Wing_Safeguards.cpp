#include "details/control/Wing_Safeguards.hpp"

#include <algorithm>
#include <cmath>

#include "details/control/Wing_Measurement.hpp"
#include "details/linalg/dense/Wing_Norms.hpp"

namespace Wing::Details {
namespace {

using namespace Constants;

bool isWithin(const std::optional<CutShort>& bare, const CutShort& attempt, double factor) {
  return bare && attempt.iterations <= bare->iterations && isFinite(attempt.share) &&
         attempt.share <= factor * bare->share;
}

double marginAfter(const RowBalance& rows, double ratio) {
  // Where the solver leaves the small rows far behind by itself, no start can lower the noise.
  const double aim = rows.bare * std::clamp(rows.bare / scatterOfSmallRows, 1.0, noiseOfSmallRows);
  double margin = rows.margin;
  if (ratio > noiseOfSmallRows * aim) margin *= std::min(ratio / aim, scatterOfSmallRows);
  // A solver that hardly serves the small rows would add to their error from solve to solve.
  const bool addsUp = rows.bare > mostMargin;
  if (ratio < (addsUp ? rows.bare : aim)) margin /= noiseOfSmallRows;
  if (ratio < 1 / smoothnessOfGuess) return std::clamp(margin, leastMargin, mostMargin);
  // Otherwise a start may be nearly as uneven as the bare solver's end.
  const double least = std::clamp(smoothnessOfGuess / rows.bare, 1 / smoothnessOfGuess, 1.0);
  return std::clamp(margin, addsUp ? 1 : least, mostMargin);
}

RowBalance updated(RowBalance rows, const Measurement& solve) {
  const ScaledResidualRatios& ratios = solve.smallRows;
  // One lucky solve only halves the standard.
  if (ratios.bare) rows.bare = std::max({1.0, rows.bare / noiseOfSmallRows, *ratios.bare});
  if (solve.isAudited() && solve.counts.coarse != SolveCounts::Coarse::None)
    rows.isDeflationSound = solve.failure == Failure::None;
  if (solve.failure == Failure::SmallRows) {
    // A second failure would cost more than the digits that the largest margin does.
    rows.margin = mostMargin;
    rows.solvesAtMostMargin = static_cast<int>(1 / shareForFailures);
  } else if (ratios.guided && rows.solvesAtMostMargin > 0) {
    --rows.solvesAtMostMargin;
  } else if (ratios.guided) {
    rows.margin = marginAfter(rows, *ratios.guided);
  }
  return rows;
}

IterationLimit updated(IterationLimit limit, const Measurement& solve) {
  if (solve.bareCutShort) {
    // One miss among solves that converge is an accident, and says nothing of the next.
    const bool isUsual = !limit.hasConverged && isFinite(solve.bareCutShort->share);
    return {isUsual ? solve.bareCutShort : std::nullopt, false};
  }
  const double iterations = solve.lastIterations();
  if (!solve.converged || iterations == 0) return limit;
  // At its rate, a bare solve would have reached the limit.
  const bool owesItToGuess =
      limit.bare && !solve.isBare() && solve.gain > 0 &&
      iterations * solve.digits > limit.bare->iterations * solve.digitsLeft();
  return owesItToGuess ? limit : IterationLimit{std::nullopt, true};
}

GainBound updated(GainBound bound, const Measurement& solve) {
  if (!solve.converged || !solve.digitsBeyond) return bound;
  if (solve.isBare()) {
    if (solve.lastIterations() > 0) bound.bareDigitsBeyond = solve.digitsBeyond;
  } else if (bound.bareDigitsBeyond && solve.gain >= digitsBetween(bound.most, 2) &&
             *solve.digitsBeyond - *bound.bareDigitsBeyond < solve.gain / 2) {
    // A target that has moved along is overshot by the whole gain, and a fixed one hardly at all.
    bound.most = ratio(bound.most, 1 / bound.most);
  }
  return bound;
}

}  // namespace

bool RowBalance::accepts(double scaledResidualRatio) const {
  return scaledResidualRatio <= scatterOfSmallRows * bare;
}

/// Deflation hastens the fields unequally, and what it leaves in the small ones is mostly slow
/// modes. No start can mend that.
bool RowBalance::acceptsDeflated(double scaledResidualRatio) const {
  return isDeflationSound ? accepts(scaledResidualRatio)
                          : scaledResidualRatio <= std::max(scatterOfSmallRows, bare);
}

bool IterationLimit::isMatchedBy(const CutShort& attempt) const {
  return isWithin(bare, attempt, 1);
}

bool IterationLimit::predictsFailure(const CutShort& attempt, double wanted) const {
  return bare &&
         isWithin(bare, attempt, bare->share > scatterAtLimit * wanted ? scatterAtLimit : 1);
}

Safeguards updated(Safeguards safeguards, const Measurement& solve) {
  return {std::max(safeguards.stretch, solve.stretch),
          std::max(safeguards.earlyStretch, solve.earlyStretch), updated(safeguards.rows, solve),
          updated(safeguards.limit, solve), updated(safeguards.gain, solve)};
}

bool hasOvershot(const GainBound& bound, const Measurement& solve) {
  return bound.bareDigitsBeyond && solve.digitsBeyond && solve.gain > digitsOfOvershoot &&
         *solve.digitsBeyond - *bound.bareDigitsBeyond > digitsOfOvershoot;
}

}  // namespace Wing::Details
