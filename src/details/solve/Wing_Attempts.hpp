// The calls of the manager for one system: from a guided start, or from the caller's x.
#ifndef WING_ATTEMPTS_HPP
#define WING_ATTEMPTS_HPP

#include <limits>
#include <optional>
#include <utility>

#include "details/solve/Wing_Start.hpp"
#include "details/solve/Wing_Verification.hpp"

namespace Wing::Details {

/// Ends a solve on all ranks at once, before its history has learnt from it.
struct OldPreconditionerFailed {
  int iterations;
};

/// A solve that the caller has stopped is not repeated.
template <class MV>
Belos::ReturnType checkOldPreconditioner(const System<MV>& system,
                                         std::optional<Belos::ReturnType> result,
                                         int iterationsBeforeError = 0) {
  if (!result) throw OldPreconditionerFailed{iterationsBeforeError};
  if (*result != Belos::Converged && !system.wasStopped())
    throw OldPreconditionerFailed{system.iterations()};
  return *result;
}

/// Calls the manager as the caller would, but for the limit of an old preconditioner.
template <class MV>
Belos::ReturnType attemptBare(System<MV>& system, const StoppingRule& rule) {
  if (!rule.hasOldPreconditioner) return system.solveBare();
  StoppingRule bare = rule;
  bare.scaling.reset();
  return checkOldPreconditioner(system, system.attempt(bare, std::nullopt, {}));
}

/// How a system was solved, in one attempt or in two.
struct Solved {
  const Attempt& last() const { return start.isGuided() ? *guided : *bare; }
  int iterations() const {
    return (guided ? guided->iterations : 0) + (bare ? bare->iterations : 0) + testIterations;
  }

  StartingPoint start;  ///< of the attempt whose x stands, which is the last()
  std::optional<Attempt> guided;
  std::optional<Attempt> bare{};
  /// The largest share of the caller's residual that it has left: zero where it has converged, and
  /// infinite where its x is of no use.
  double share = 0;
  bool needsBareSolve = false;
  bool isAsFarAsBare = false;  ///< see Measurement, as for the rest
  int testIterations = 0;
  double stretch = 0;
  std::optional<CutShort> bareCutShort{};
};

inline bool hasReachedLimit(const StoppingRule& rule, const Attempt& attempt) {
  return rule.mostIterations && attempt.iterations >= *rule.mostIterations;
}

/// From the caller's x. Without deflation, the solver adds little to the step of a guess.
inline double lengthOfStep(const StartingPoint& start, const Attempt& guided, std::size_t j) {
  return guided.steps.empty() ? (1 - start.damping(j)) * start.columns()[j].step : guided.steps[j];
}

inline bool hasLongStep(const StartingPoint& start, const Attempt& guided) {
  for (std::size_t j = 0; j < start.columns().size(); ++j) {
    const double step = lengthOfStep(start, guided, j);
    if (isFinite(step) && step > start.longestSolve(j)) return true;
  }
  return false;
}

/// The largest of the columns; see Safeguards.
inline double stretchOf(const StoppingRule& rule, const StartingPoint& start,
                        const Attempt& attempt) {
  const std::vector<ColumnResiduals>& columns = start.columns();
  double stretch = 0;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const double step = lengthOfStep(start, attempt, j);
    if (!isFinitePositive(columns[j].callers.plain) || !isFinite(step + columns[j].normOfB))
      continue;
    stretch = std::max(stretch, ratio(step, residualForStretch(rule, columns[j])));
  }
  return stretch;
}

/// Says how far an attempt from a guess has got, and whether a bare solve is wanted and could end
/// any better.
template <class MV>
Solved judgeUnconverged(const Given<MV>& given, const Plan& plan, Solved solved, const MV& x,
                        const History<MV>& history) {
  const StoppingRule& rule = given.rule;
  const StartingPoint& start = solved.start;
  const Attempt& attempt = solved.last();
  Scratch<MV>& scratch = history.window()->scratch();
  const std::vector<TrueResidual> residuals =
      trueResiduals(given, history.probe(), x, scratch.image());
  const CutShort end{attempt.iterations, solved.share = start.largestShare(residuals)};
  // A foreign manager shows that the caller has ended it by stopping with nothing gone wrong, short
  // of its limits and of what a bare solve takes.
  const double bareIterations =
      plan.guesses.bareRate * digitsOf(rule, start.columns(), plan.safeguards.gain).fromCallersX;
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

/// Of the manager's last call, on the caller's scale. Nothing where it has none.
template <class MV>
std::optional<double> achievedTolOf(const Given<MV>& given, const StartingPoint& start) {
  try {
    if (given.rule.has(ManagerTraits::NoAchievedTol)) return std::nullopt;
    return start.onCallersScale(given.system.achievedTol());
  } catch (const std::runtime_error&) {
    return std::nullopt;  // a foreign manager need not have one, and will tell the caller
  }
}

/// Moves the iterate from a guided start to where the manager stops.
template <class MV>
Solved solveFromStart(const Given<MV>& given, const Plan& plan, const StartingPoint& start,
                      System<MV>& system, const History<MV>& history, Predictor<MV>& predictor,
                      DeflatedIteration<MV>& deflation, const Iterate<MV>& iterate) {
  if (start.isConverged()) {
    const double achieved = start.achievedAtStart();
    return {start, Attempt{Belos::Converged, 0, start.finalResiduals(achieved), achieved}};
  }
  const auto failed = [&](Attempt attempt) {
    return Solved{start, std::move(attempt), std::nullopt, std::numeric_limits<double>::infinity(),
                  /*needsBareSolve=*/true};
  };
  const std::optional<Belos::ReturnType> result = system.attempt(
      given.rule, start.tolerance(), deflation.install(overridesFor(given, start, iterate)));
  if (given.rule.hasOldPreconditioner)
    checkOldPreconditioner(system, result, deflation.iterations());
  if (!result) {
    return failed(
        Attempt{Belos::Unconverged, deflation.iterations()}.failed(Attempt::Fault::Threw));
  }
  if (system.keys().estimatesCondition()) {
    return failed(Attempt{*result, system.iterations()}.failed(Attempt::Fault::EstimatedCondition));
  }
  // The coarse space knows the level only to within rounding, and in other weights. And a solver
  // that keeps another mean than the guess does would move the level at random.
  const NullSpace<MV>& nullSpace = history.window()->nullSpace();
  const bool keepsOtherMean = given.a.precondition && nullSpace.weights() == nullptr;
  for (std::size_t j = 0; j < given.x0.size() && (start.deflates() || keepsOtherMean); ++j) {
    nullSpace.removeLevelFrom(given.kernels, given.kernels.write(iterate.x, j), given.x0[j]);
  }
  Attempt attempt = verify(given, start, *result, iterate.x, history, predictor);
  // A deflated solve may run along a null vector without ever converging.
  if (attempt.fault != Attempt::Fault::None ||
      (!attempt.isSolved() && start.deflates() && hasLongStep(start, attempt))) {
    return failed(attempt);
  }
  attempt.achievedTol = achievedTolOf(given, start);
  const Solved solved{start, attempt};
  return attempt.isSolved() ? solved : judgeUnconverged(given, plan, solved, iterate.x, history);
}

/// Of an attempt from the caller's x, which has ended at x. It overwrites only the scratch's v.
template <class MV>
Solved solvedBare(const Given<MV>& given, const StartingPoint& start, const Attempt& attempt,
                  const MV& x, const History<MV>& history) {
  Solved solved{start, std::nullopt, attempt};
  solved.bare->steps = stepLengths(given, x);
  solved.stretch = stretchOf(given.rule, start, *solved.bare);
  if (attempt.result == Belos::Converged) return solved;
  solved.share = start.largestShare(
      trueResiduals(given, history.probe(), x, history.window()->scratch().vLikeB()));
  if (hasReachedLimit(given.rule, attempt))
    solved.bareCutShort = {attempt.iterations, solved.share};
  return solved;
}

template <class MV>
Solved solveFromCallersX(const Given<MV>& given, const StartingPoint& start, System<MV>& system,
                         const History<MV>& history, Predictor<MV>& predictor, const MV& x) {
  const Attempt attempt =
      verify(given, start, attemptBare(system, given.rule), x, history, predictor);
  return solvedBare(given, start, attempt, x, history);
}

}  // namespace Wing::Details

#endif
