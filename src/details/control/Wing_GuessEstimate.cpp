#include "details/control/Wing_GuessEstimate.hpp"

#include <cmath>

namespace Wing::Details {
namespace {

using namespace Constants;

struct Verdict {
  Pause pause = Pause::None;
  double solves = 0;
};

bool isForCost(Pause pause) {
  return pause == Pause::PoorGuesses || pause == Pause::NoSaving;
}

double meanWork(const RecentSolves& guided, const CostModel& costs) {
  return costs.solve(guided.mean(&Sample::iterations)) + guided.mean(&Sample::work);
}

/// The mean work that guided solves saved, if bare ones take `bare` iterations on the mean. Both
/// sides count at their means, since the work of GMRES is not linear in its iterations.
double saving(const RecentSolves& guided, double bare, const CostModel& costs) {
  return costs.solve(std::max(bare, 1.0)) - meanWork(guided, costs);
}

/// Two estimates of that saving. Either may be wrong: bare solves may have been of another kind,
/// and a guess may gain the easy digits alone, or save more than its residual shows.
struct Savings {
  double byBareSolves;
  double byOwnRate;
};

/// The first of two cycles may have gone into learning, so the second alone can make up for it.
Savings savingsOf(const GuessEstimate& estimate, const CostModel& costs) {
  const auto of = [&](const RecentSolves& guided) {
    return Savings{saving(guided, estimate.bare.rate() * guided.mean(&Sample::digits), costs),
                   saving(guided, guided.mean(&Sample::unguidedIterations), costs)};
  };
  const Savings all = of(estimate.guided);
  const Savings latest = of(estimate.guided.latest(cycle));
  return {std::max(all.byBareSolves, latest.byBareSolves),
          std::max(all.byOwnRate, latest.byOwnRate)};
}

/// The iterations that the guided solves took beyond those of bare ones, in bare solves. Until they
/// cover whole cycles they may all be of the hardest kind.
double excessIterations(const GuessEstimate& estimate) {
  const RecentSolves& guided = estimate.guided;
  double rate = estimate.bare.rate();
  for (const Sample& bare : estimate.bare) {
    if (!guided.isFull()) rate = std::max(rate, bare.iterations / bare.digits);
  }
  if (rate == 0) return 0;
  const double bare = std::max(rate * guided.mean(&Sample::digits), 1.0);
  // Each count is uncertain by one, and these errors add up at random.
  const double iterations =
      guided.size() * guided.mean(&Sample::iterations) - std::sqrt(guided.size());
  const bool isEarly = estimate.bare.size() < cycle && !guided.isFull();
  return iterations / bare -
         guided.size() * (1 + (isEarly ? scatterOfPhases : scatterOfIterations));
}

/// The scatter of a sum grows with the root of its terms.
bool doesHarm(const GuessEstimate& estimate) {
  return excessIterations(estimate) > grossLoss * std::sqrt(estimate.guided.size());
}

/// Harm could hide where the guided solves save little, and some are of another kind than the few
/// bare ones.
bool mayHideHarm(const GuessEstimate& estimate) {
  const RecentSolves& guided = estimate.guided;
  if (!guided.isFull() || estimate.bare.size() == 0 || estimate.bare.size() >= cycle) return false;
  const double digits = estimate.bare.mean(&Sample::digits);
  const auto isUnlike = [&](const Sample& solve) {
    return std::abs(solve.digits - digits) > scatterOfPhases * digits;
  };
  return guided.latest(cycle).rate() > (1 - scatterOfPhases) * estimate.bare.rate() &&
         std::any_of(guided.begin(), guided.end(), isUnlike);
}

Verdict afterHarm(Pause cause, const GuessEstimate& estimate) {
  const double lost = std::max(excessIterations(estimate), 1.0);
  return {cause, std::min<double>(std::ldexp(lost / shareForFailures, estimate.backoffExponent),
                                  longestPauseAfterFailure)};
}

/// The next round of guesses may be lost altogether, and must fit into the share for trials.
Verdict afterNoSaving(const RecentSolves& guided, double loss, const CostModel& costs) {
  const double solves = solvesCompared * std::max(loss, guided.mean(&Sample::work)) /
                        (shareForTrials * meanWork(guided, costs));
  return {guided.mean(&Sample::gain) < usefulDigits ? Pause::PoorGuesses : Pause::NoSaving,
          std::clamp<double>(solves, solvesCompared, longestPause)};
}

/// Where the evidence disagrees, a cycle of bare solves is measured.
Verdict judgeGuidedSolves(const GuessEstimate& estimate, const Settings& settings,
                          Criterion criterion) {
  constexpr Verdict measure{Pause::Measuring, cycle};
  if (doesHarm(estimate) || (settings.guessesAtAnyCost() && mayHideHarm(estimate))) return measure;
  // Where no bare solve has converged, guided ones may.
  if (settings.guessesAtAnyCost() || !estimate.guided.isFull() || estimate.bare.size() == 0)
    return {};
  const Savings savings = savingsOf(estimate, settings.costs);
  const auto [least, most] = std::minmax(savings.byBareSolves, savings.byOwnRate);
  // Only the Galerkin fit saves more than its residual shows.
  if (savings.byOwnRate < 0 && (savings.byBareSolves < 0 || criterion == Criterion::Residual)) {
    return afterNoSaving(estimate.guided, -savings.byOwnRate, settings.costs);
  }
  if (savings.byBareSolves < 0) return measure;
  const bool isRecent = estimate.sinceBare < lifeOfMeasurement;
  if (least < 0 && !(isRecent && estimate.bare.size() >= cycle)) return measure;
  const double allowance =
      shareForTrials * meanWork(estimate.guided, settings.costs) * estimate.sinceBare;
  return !isRecent && cycle * most <= allowance ? measure : Verdict{};
}

/// The bare solves that were just measured have the last word.
Verdict judgeMeasurement(const GuessEstimate& estimate, const Settings& settings) {
  if (doesHarm(estimate)) return afterHarm(Pause::MoreIterations, estimate);
  if (settings.guessesAtAnyCost() || !estimate.guided.isFull()) return {};
  const double loss = -savingsOf(estimate, settings.costs).byBareSolves;
  return loss > 0 ? afterNoSaving(estimate.guided, loss, settings.costs) : Verdict{};
}

GuessEstimate following(GuessEstimate estimate, const Verdict& verdict) {
  estimate.pause = verdict.pause;
  estimate.pausedSolvesLeft = static_cast<int>(verdict.solves);
  if (followsHarm(verdict.pause) && verdict.solves < longestPauseAfterFailure)
    ++estimate.backoffExponent;
  return estimate;
}

Sample guidedSample(const Measurement& solve, const CostModel& costs, double bareRate) {
  // However soon an attempt has failed, it counts as a lost solve.
  const double wasted = std::max(solve.wastedIterations,
                                 solve.failure == Failure::Guess ? solve.lastIterations() : 0);
  const bool showsRate = solve.deflation != Deflation::Used &&
                         solve.digitsLeft() >= std::min(digitsForRate, solve.digits / 2);
  const double rate = showsRate ? solve.lastIterations() / solve.digitsLeft() : bareRate;
  return {solve.digits, solve.lastIterations() + wasted, costs.overhead(solve.counts), solve.gain,
          rate * solve.digits};
}

GuessEstimate afterPausedSolve(GuessEstimate estimate, const Settings& settings) {
  if (--estimate.pausedSolvesLeft > 0) return estimate;
  const Verdict verdict =
      estimate.pause == Pause::Measuring ? judgeMeasurement(estimate, settings) : Verdict{};
  // Guesses that merely did not pay get as many solves as renew a small window.
  const Pause cause = verdict.pause == Pause::None ? estimate.pause : verdict.pause;
  estimate.guided =
      estimate.guided.latest(isForCost(cause) ? solvesCompared - static_cast<int>(smallWindow) : 0);
  return following(estimate, verdict);
}

GuessEstimate afterGuidedSolve(GuessEstimate estimate, const Settings& settings,
                               const Measurement& solve, const Safeguards& bounds) {
  // Deflation answers for its own failures.
  if (solve.failure == Failure::Deflation || solve.failure == Failure::LongStep) return estimate;
  const bool isMended = solve.failure == Failure::SmallRows && bounds.rows.margin < mostMargin;
  const Sample sample = guidedSample(solve, settings.costs, estimate.bare.rate());
  estimate.guided.add(sample);
  // The recent savings make up for one failure.
  const bool hasSavedASolve = excessIterations(estimate) <= -1;
  if (solve.failure != Failure::None && !isMended && !hasSavedASolve)
    return following(estimate, afterHarm(Pause::FailedSolves, estimate));
  const bool savesNothing =
      sample.iterations > (1 - 2 * scatterOfIterations) * estimate.bare.rate() * solve.digits;
  if (savesNothing && hasOvershot(bounds.gain, solve))
    return following(estimate, afterHarm(Pause::MoreIterations, estimate));
  if (hasSavedASolve && estimate.guided.isFull()) estimate.backoffExponent = 0;
  return following(estimate, judgeGuidedSolves(estimate, settings, solve.counts.criterion));
}

}  // namespace

Pause pauseInEffect(const GuessEstimate& estimate, const Settings& settings) {
  return settings.guessesAtAnyCost() && isForCost(estimate.pause) ? Pause::None : estimate.pause;
}

GuessEstimate updated(GuessEstimate estimate, const Settings& settings, const Measurement& solve,
                      const Safeguards& bounds) {
  estimate.pause = pauseInEffect(estimate, settings);
  const bool isMeasuring = estimate.pause == Pause::Measuring;
  estimate.isInBareRun = isMeasuring || (estimate.isInBareRun && !solve.wasGuided);
  estimate.sinceBare = counted(estimate.sinceBare);
  if (estimate.isInBareRun && solve.converged && solve.digits > 0 && solve.counts.iterations > 0) {
    if (isMeasuring && estimate.pausedSolvesLeft == cycle) estimate.bare = {};
    estimate.bare.add({solve.digits, solve.counts.iterations});
    estimate.sinceBare = 0;
  }
  if (estimate.pause != Pause::None) return afterPausedSolve(estimate, settings);
  const bool isComparable =
      solve.digits > 0 && !solve.isAsFarAsBare && (solve.converged || solve.wasGuided);
  return isComparable && settings.pairs > 0 ? afterGuidedSolve(estimate, settings, solve, bounds)
                                            : estimate;
}

}  // namespace Wing::Details
