#include "details/control/Wing_DeflationEstimate.hpp"

#include <cmath>

#include "details/linalg/dense/Wing_Norms.hpp"

namespace Wing::Details {
namespace {

using namespace Constants;

/// Pieces serve at once. Whole modes are good only after as many solves as there are of them.
int solvesToMature(const CostModel& costs) {
  return costs.entriesPerRow ? cycle : 2 * solvesCompared;
}

/// Iterations for each digit. A young coarse space that does no harm may be expected to improve.
double deflatedRate(const DeflationEstimate& estimate, const CostModel& costs) {
  const double undeflated = estimate.undeflated.rate();
  const double expected =
      std::max(undeflated * (costs.entriesPerRow ? shareLeftByPieces : shareLeftByWholeModes),
               leastIterationsPerDigit);
  if (estimate.deflated.size() < 2) return expected;
  const double measured = estimate.deflated.rate();
  const bool isYoung = estimate.deflatedSolves < solvesToMature(costs);
  return isYoung && measured < undeflated ? std::min(measured, expected) : measured;
}

/// The work that deflation saves in a solve of d digits is d perDigit - perSolve.
struct Saving {
  double perDigit;
  double perSolve;

  double at(double digits) const { return digits * perDigit - perSolve; }
};

Saving expectedSaving(const DeflationEstimate& estimate, const CostModel& model,
                      SolveCounts::Coarse coarse) {
  const CostModel costs = model.cautious();
  const RecentSolves& latest =
      estimate.deflated.size() > 0 ? estimate.deflated : estimate.undeflated;
  const double digits = latest.mean(&Sample::digits);
  const double without = estimate.undeflated.rate();
  const double with = deflatedRate(estimate, costs);
  return {without * costs.iteration(without * digits) -
              with * (costs.iteration(with * digits) + passesOfDeflation),
          costs.coarseUpdate(coarse)};
}

DeflationEstimate resting(DeflationEstimate estimate, Deflation cause) {
  estimate.restCause = cause;
  const double solves = std::ldexp(restOfDeflation, estimate.backoffExponent);
  estimate.rest = static_cast<int>(std::min<double>(solves, longestPauseAfterFailure));
  if (estimate.rest < longestPauseAfterFailure) ++estimate.backoffExponent;
  return estimate;
}

DeflationEstimate afterDeflatedSolve(DeflationEstimate estimate, const Settings& settings,
                                     const Measurement& solve, SolveCounts::Coarse coarse) {
  const CostModel& costs = settings.costs;
  estimate.deflated.add(
      {solve.digitsLeft(), solve.counts.iterations, costs.overhead(solve.counts)});
  estimate.deflatedSolves = counted(estimate.deflatedSolves);
  estimate.sinceDeflated = 0;
  estimate.sinceUndeflated = counted(estimate.sinceUndeflated);
  if (estimate.deflatedSolves % (2 * restOfDeflation) == 0) estimate.backoffExponent = 0;

  // A cycle of undeflated solves is measured when that fits into the share for trials.
  const RecentSolves& deflated = estimate.deflated;
  const double price =
      cycle * expectedSaving(estimate, costs, coarse).at(deflated.mean(&Sample::digits));
  const double work =
      costs.solve(deflated.mean(&Sample::iterations)) + deflated.mean(&Sample::work);
  if (estimate.sinceUndeflated >= std::max(solvesCompared, solvesToMature(costs)) &&
      price <= shareForTrials * work * estimate.sinceUndeflated &&
      settings.deflation == Deflate::Automatic) {
    estimate.restCause = Deflation::Measuring;
    estimate.rest = cycle;
  }
  return estimate;
}

DeflationEstimate afterUndeflatedSolve(DeflationEstimate estimate, const Settings& settings,
                                       const Measurement& solve, SolveCounts::Coarse coarse) {
  const double digits = solve.digitsLeft();
  const bool isMeasured = solve.deflation == Deflation::Measuring;
  if (isMeasured && estimate.sinceUndeflated > 0) estimate.undeflated = {};
  if (isMeasured) estimate.sinceUndeflated = 0;
  // One iteration is the least that any solve takes, and shows no rate.
  if (isMeasured || solve.lastIterations() > 1)
    estimate.undeflated.add({digits, solve.lastIterations()});
  // The set-up waits until the solves so far would have repaid it.
  const double saving = expectedSaving(estimate, settings.costs, coarse).at(digits);
  if (saving > 0)
    estimate.repaidSetUp =
        std::min(estimate.repaidSetUp + ratio(saving, settings.costs.coarseSetUp()), 1.0);
  return estimate;
}

}  // namespace

DeflationChoice chooseDeflation(const DeflationEstimate& estimate, const Settings& settings,
                                SolveCounts::Coarse coarse) {
  if (settings.deflation == Deflate::Never) return {Deflation::Disabled};
  if (!storesCorrections(settings.method)) return {Deflation::Unsupported};
  const bool isOrdered = settings.deflation == Deflate::Always;
  if (estimate.rest > 0 && (!isOrdered || estimate.restCause == Deflation::Failed)) {
    return {estimate.restCause};
  }
  if (isOrdered) return {Deflation::Used};
  const CostModel& costs = settings.costs;
  const Saving saving = expectedSaving(estimate, costs, coarse);
  // Without pieces, a mode or two gain nothing.
  const bool isReady =
      costs.entriesPerRow ? estimate.repaidSetUp == 1 : settings.pairs >= smallWindow / 2;
  if (!isReady || saving.perDigit <= 0) return {Deflation::NoGain};
  return {Deflation::Used, saving.perSolve / saving.perDigit};
}

DeflationEstimate updated(DeflationEstimate estimate, const Settings& settings,
                          const Measurement& solve, SolveCounts::Coarse coarse) {
  estimate.rest = std::max(estimate.rest - 1, 0);
  if (++estimate.sinceDeflated == lifeOfMeasurement) {
    estimate.deflated = {};
    estimate.sinceDeflated = estimate.deflatedSolves = 0;
  }
  if (solve.failure == Failure::Deflation) return resting(estimate, Deflation::Failed);
  if (solve.lacksCoarseSpace) estimate = resting(estimate, Deflation::NoBasis);
  if (!solve.converged || solve.digitsLeft() <= 0 || solve.lastIterations() == 0) return estimate;
  return solve.deflation == Deflation::Used
             ? afterDeflatedSolve(estimate, settings, solve, coarse)
             : afterUndeflatedSolve(estimate, settings, solve, coarse);
}

}  // namespace Wing::Details
