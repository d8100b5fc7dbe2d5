// The calls of the manager for one system: from the start, and bare if that fails.
#ifndef WING_ATTEMPTS_HPP
#define WING_ATTEMPTS_HPP

#include "details/solve/Wing_DeflatedIteration.hpp"
#include "details/solve/Wing_Verification.hpp"

namespace Wing::Details {

/// How a call of the manager ended, or the start that needed none.
struct Attempt {
  enum class Fault {
    None,
    Threw,
    EstimatedCondition,  ///< of another iteration than the bare one
    LongStep,            ///< deflation has taken x further than the matrix calls for
    FalseConvergence,    ///< the manager reports success, but the true residual is too large
    SmallRows            ///< the same for the small rows alone
  };

  Belos::ReturnType result = Belos::Unconverged;
  int iterations = 0;
  /// ||b - A x|| of each column, where it converged and no true residual says otherwise.
  std::vector<double> residuals{};
  /// On the caller's scale, where the manager's own answer will not do.
  std::optional<double> achievedTol{};
  std::optional<double> scaledResidualRatio{};  ///< see RowBalance
  Fault fault = Fault::None;
  std::vector<double> steps{};  ///< of each column from the caller's x, where one is too long

  bool isSolved() const { return !residuals.empty(); }
  Attempt failed(Fault cause) && {
    fault = cause;
    residuals.clear();
    return std::move(*this);
  }
};

/// How a system was solved, in one attempt or in two.
struct Solved {
  StartingPoint start;  ///< of the attempt whose x stands
  Attempt last;         ///< that attempt
  int iterations;       ///< of all attempts
  std::optional<Attempt> repeated{};
  bool isAsFarAsBare = false;  ///< see Measurement
  std::optional<CutShort> bareCutShort{};
};

/// The residual that a manager tracks is as true from a guess as from any start. Deflation may
/// part it from the true one, and Wing may have misread a manager that it does not know.
template <class MV>
Attempt verify(SolveContext<MV>& context, const StartingPoint& start, Belos::ReturnType result) {
  const StoppingRule& rule = context.rule;
  Attempt attempt{result, context.system.iterations()};
  const bool isTrusted =
      rule.trust == Trust::Known && !rule.keepsColumnsTogether && !start.deflates();
  if (result == Belos::Converged && !context.residuals.watchesSmallRows()) {
    if (isTrusted) {
      // Managers that take the columns one by one report an achievedTol() of 1.
      const double tolerance = start.tolerance().value_or(rule.tolerance);
      attempt.residuals =
          start.finalResiduals(!rule.has(ManagerTraits::NoAchievedTol)
                                   ? std::min(tolerance, context.system.achievedTol())
                                   : tolerance);
    } else if (start.deflates()) {
      attempt.residuals = residualsFromPair(context, start);
    }
    if (attempt.isSolved()) return attempt;
  }
  const std::vector<double> steps = start.deflates() ? stepLengths(context) : std::vector<double>();
  for (std::size_t j = 0; j < steps.size(); ++j) {
    if (!isFinite(steps[j]) || steps[j] <= start.longestSolve(j)) continue;
    attempt.steps = steps;
    return std::move(attempt).failed(Attempt::Fault::LongStep);
  }
  if (result != Belos::Converged) return attempt;

  const std::vector<TrueResidual> residuals = context.residuals.trueResiduals(Work::Residual);
  for (const TrueResidual& residual : residuals) attempt.residuals.push_back(residual.norm);
  if (!isTrusted && !meetsTarget(context, start, attempt.residuals, attempt.iterations)) {
    return std::move(attempt).failed(Attempt::Fault::FalseConvergence);
  }
  attempt.scaledResidualRatio = start.scaledResidualRatio(residuals);
  if (!attempt.scaledResidualRatio || !start.isGuided()) return attempt;
  const RowBalance& rows = context.plan.safeguards.rows;
  const bool isBalanced = start.deflates() ? rows.acceptsDeflated(*attempt.scaledResidualRatio)
                                           : rows.accepts(*attempt.scaledResidualRatio);
  return isBalanced ? attempt : std::move(attempt).failed(Attempt::Fault::SmallRows);
}

template <class MV>
Attempt attemptGuided(SolveContext<MV>& context, DeflatedIteration<MV>& deflation,
                      const StartingPoint& start) {
  const auto result =
      context.system.attempt(context.rule, start.tolerance(),
                             deflation.install(context.residuals.overrides(start.columns())));
  if (!result)
    return Attempt{Belos::Unconverged, deflation.iterations()}.failed(Attempt::Fault::Threw);
  if (context.system.keys().estimatesCondition()) {
    return Attempt{*result, context.system.iterations()}.failed(Attempt::Fault::EstimatedCondition);
  }
  // The coarse space knows the null space only to within rounding, and in other weights.
  const auto& kernels = context.window.kernels();
  for (std::size_t j = 0; j < start.columns().size() && start.deflates(); ++j) {
    context.window.nullSpace().removeFrom(kernels, kernels.write(context.system.x(), j),
                                          context.predictor().callersX(j));
  }
  Attempt attempt = verify(context, start, *result);
  if (context.rule.has(ManagerTraits::NoAchievedTol) || context.rule.tests.empty()) return attempt;
  try {
    attempt.achievedTol = start.onCallersScale(context.system.achievedTol());
  } catch (const std::runtime_error&) {
    attempt.achievedTol.reset();  // an unknown solver need not have one, and will tell the caller
  }
  return attempt;
}

inline bool hasReachedLimit(const StoppingRule& rule, const Attempt& attempt) {
  return rule.mostIterations && attempt.iterations >= *rule.mostIterations;
}

/// A bare solve, and the share of the caller's residual that it has left; zero if it converged.
template <class MV>
std::pair<Solved, double> attemptBare(SolveContext<MV>& context, const StartingPoint& start,
                                      Work scratch) {
  context.system.publishX();
  const Belos::ReturnType result = context.system.solveBare();
  context.system.fetchX();
  const Attempt attempt = verify(context, start, result);
  Solved solved{start, attempt, attempt.iterations};
  if (attempt.result == Belos::Converged) return {std::move(solved), 0};
  const double share = start.largestShare(context.residuals.trueResiduals(scratch));
  if (hasReachedLimit(context.rule, attempt)) solved.bareCutShort = {attempt.iterations, share};
  return {std::move(solved), share};
}

struct Unconverged {
  double share = std::numeric_limits<double>::infinity();  ///< as for attemptBare()
  bool stands = false;         ///< a bare solve is not wanted, or would end no better
  bool isAsFarAsBare = false;  ///< see Measurement
};

template <class MV>
Unconverged judgeUnconverged(SolveContext<MV>& context, const StartingPoint& start,
                             const Attempt& attempt) {
  if (attempt.fault != Attempt::Fault::None) return {};
  const StoppingRule& rule = context.rule;
  const std::vector<TrueResidual> residuals = context.residuals.trueResiduals(Work::Residual);
  const CutShort end{attempt.iterations, start.largestShare(residuals)};
  // An unknown solver shows that the caller has ended it by stopping with nothing gone wrong, short
  // of its limits and of what a bare solve takes.
  const double bareIterations =
      context.plan.bareRate *
      digitsOf(rule, start.columns(), context.plan.safeguards.gain).fromCallersX;
  const bool wasStopped =
      context.system.wasStopped() ||
      (rule.has(ManagerTraits::Foreign) && attempt.iterations > 0 &&
       attempt.iterations < bareIterations && attempt.iterations < rule.mostIterations &&
       !context.system.hasLostAccuracy());
  if (end.share < 1 && wasStopped) return {end.share, true, false};

  const IterationLimit& limit = context.plan.safeguards.limit;
  if (hasReachedLimit(rule, attempt) && limit.predictsFailure(end, start.shareAtTarget())) {
    return {end.share, true, limit.isMatchedBy(end)};
  }
  // The "TPETRA ..." solvers have the caller's residual in a work vector.
  const bool isAtBest = !rule.has(ManagerTraits::IgnoresProblemResidual) &&
                        isAtRoundingError(context, start, residuals, attempt.iterations);
  return {end.share, isAtBest, isAtBest};
}

/// Should the solve from the start fail, the caller gets the bare one.
template <class MV>
Solved solveFrom(SolveContext<MV>& context, DeflatedIteration<MV>& deflation,
                 const StartingPoint& start) {
  if (start.isConverged()) {
    const double achieved = start.achievedAtStart();
    return {start, {Belos::Converged, 0, start.finalResiduals(achieved), achieved}, 0};
  }
  if (!start.isGuided()) return attemptBare(context, start, Work::Residual).first;

  const Attempt first =
      context.orCallersX([&] { return attemptGuided(context, deflation, start); });
  if (first.isSolved()) return {start, first, first.iterations};
  const Unconverged end =
      context.orCallersX([&] { return judgeUnconverged(context, start, first); });
  if (end.stands) return {start, first, first.iterations, std::nullopt, end.isAsFarAsBare};

  if (end.share < 1) context.residuals.setXAside();
  context.prediction.restore(context.system.x());
  auto [solved, share] = attemptBare(
      context, StartingPoint(context.rule, start.columns(), StartingPoint::Guesses::Drop),
      Work::Second);
  solved.iterations += first.iterations;
  solved.repeated = first;
  if (end.share < 1 && !(share <= end.share) && !context.rule.mayBeOperator) {
    context.residuals.takeXBack();  // neither got there, and the first got further
    solved.start = start;
    solved.last = first;
  }
  return solved;
}

}  // namespace Wing::Details

#endif
