// The calls of the manager for one system: from the start, and bare if that fails.
#ifndef WING_ATTEMPTS_HPP
#define WING_ATTEMPTS_HPP

#include <limits>
#include <optional>
#include <utility>

#include "details/solve/Wing_Start.hpp"
#include "details/solve/Wing_Verification.hpp"

namespace Wing::Details {

/// How a system was solved, in one attempt or in two.
struct Solved {
  StartingPoint start;  ///< of the attempt whose x stands
  Attempt last;         ///< that attempt
  int iterations;       ///< of all attempts
  /// The largest share of the caller's residual that it has left: zero where it has converged, and
  /// infinite where its x is of no use.
  double share = 0;
  bool needsBareSolve = false;
  std::optional<Attempt> repeated{};
  bool isAsFarAsBare = false;  ///< see Measurement
  std::optional<CutShort> bareCutShort{};
};

inline bool hasReachedLimit(const StoppingRule& rule, const Attempt& attempt) {
  return rule.mostIterations && attempt.iterations >= *rule.mostIterations;
}

/// Says how far an attempt from a guess has got, and whether a bare solve is wanted and could end
/// any better.
template <class MV>
Solved judgeUnconverged(const Given<MV>& given, const Plan& plan, Solved solved, const MV& x,
                        const History<MV>& history) {
  const StoppingRule& rule = given.rule;
  const StartingPoint& start = solved.start;
  const Attempt& attempt = solved.last;
  Scratch<MV>& scratch = history.window()->scratch();
  const std::vector<TrueResidual> residuals =
      trueResiduals(given, history.probe(), x, scratch.image());
  const CutShort end{attempt.iterations, solved.share = start.largestShare(residuals)};
  // A foreign manager shows that the caller has ended it by stopping with nothing gone wrong, short
  // of its limits and of what a bare solve takes.
  const double bareIterations =
      plan.bareRate * digitsOf(rule, start.columns(), plan.safeguards.gain).fromCallersX;
  const bool wasStopped =
      given.system.wasStopped() ||
      (rule.has(ManagerTraits::Foreign) && attempt.iterations > 0 &&
       attempt.iterations < bareIterations && attempt.iterations < rule.mostIterations &&
       !given.system.hasLostAccuracy());
  if (end.share < 1 && wasStopped) return solved;
  const IterationLimit& limit = plan.safeguards.limit;
  if (hasReachedLimit(rule, attempt) && limit.predictsFailure(end, start.shareAtTarget())) {
    solved.isAsFarAsBare = limit.isMatchedBy(end);
    return solved;
  }
  solved.isAsFarAsBare = isAtRoundingError(given, start, residuals, attempt.iterations, x, scratch);
  solved.needsBareSolve = !solved.isAsFarAsBare;
  return solved;
}

/// Moves the iterate from a guided start to where the manager stops.
template <class MV>
Solved solveFromStart(const Given<MV>& given, const Plan& plan, const StartingPoint& start,
                      System<MV>& system, const History<MV>& history, Predictor<MV>& predictor,
                      DeflatedIteration<MV>& deflation, const Iterate<MV>& iterate) {
  if (start.isConverged()) {
    const double achieved = start.achievedAtStart();
    return {start, {Belos::Converged, 0, start.finalResiduals(achieved), achieved}, 0};
  }
  const auto failed = [&](Attempt attempt) {
    const int iterations = attempt.iterations;
    return Solved{start, std::move(attempt), iterations, std::numeric_limits<double>::infinity(),
                  /*needsBareSolve=*/true};
  };
  const std::optional<Belos::ReturnType> result = system.attempt(
      given.rule, start.tolerance(), deflation.install(overridesFor(given, start, iterate)));
  if (!result) {
    return failed(
        Attempt{Belos::Unconverged, deflation.iterations()}.failed(Attempt::Fault::Threw));
  }
  if (system.keys().estimatesCondition()) {
    return failed(Attempt{*result, system.iterations()}.failed(Attempt::Fault::EstimatedCondition));
  }
  // The coarse space knows the null space only to within rounding, and in other weights.
  for (std::size_t j = 0; j < given.x0.size() && start.deflates(); ++j) {
    history.window()->nullSpace().removeFrom(given.kernels, given.kernels.write(iterate.x, j),
                                             given.x0[j]);
  }
  Attempt attempt =
      verify(given, start, plan.safeguards.rows, *result, iterate.x, history, predictor);
  if (attempt.fault != Attempt::Fault::None) return failed(attempt);
  try {
    if (!given.rule.tests.empty() && !given.rule.has(ManagerTraits::NoAchievedTol)) {
      attempt.achievedTol = start.onCallersScale(system.achievedTol());
    }
  } catch (const std::runtime_error&) {
    attempt.achievedTol.reset();  // a foreign manager need not have one, and will tell the caller
  }
  const Solved solved{start, attempt, attempt.iterations};
  return attempt.isSolved() ? solved : judgeUnconverged(given, plan, solved, iterate.x, history);
}

/// From the caller's x. Unless it converges, the scratch's image stays as it is.
template <class MV>
Solved solveFromCallersX(const Given<MV>& given, const std::vector<ColumnResiduals>& columns,
                         System<MV>& system, const History<MV>& history, Predictor<MV>& predictor,
                         const MV& x) {
  const StartingPoint start(given.rule, columns);
  const Attempt attempt = verify(given, start, {}, system.solveBare(), x, history, predictor);
  Solved solved{start, attempt, attempt.iterations};
  if (attempt.result == Belos::Converged) return solved;
  solved.share = start.largestShare(
      trueResiduals(given, history.probe(), x, history.window()->scratch().vLikeB()));
  if (hasReachedLimit(given.rule, attempt))
    solved.bareCutShort = {attempt.iterations, solved.share};
  return solved;
}

/// After an attempt that has failed, the caller gets the bare solve's x, unless neither has got
/// there and the first got further.
template <class MV>
Solved solveAgainBare(const Given<MV>& given, const Solved& first, System<MV>& system,
                      const History<MV>& history, Predictor<MV>& predictor, MV& x) {
  const bool mayStand = first.share < 1 && !given.rule.mayBeOperator;
  MV& firstX = history.window()->scratch().image();
  if (mayStand) given.kernels.copy(firstX, x);
  predictor.restore(x);
  Solved solved = solveFromCallersX(given, first.start.columns(), system, history, predictor, x);
  solved.iterations += first.iterations;
  solved.repeated = first.last;
  if (mayStand && !(solved.share <= first.share)) {
    given.kernels.copy(x, firstX);
    solved.start = first.start;
    solved.last = first.last;
  }
  return solved;
}

}  // namespace Wing::Details

#endif
