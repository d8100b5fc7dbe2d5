// An audit solves one system a second time, bare, and compares the two answers.
#ifndef WING_AUDIT_HPP
#define WING_AUDIT_HPP

#include "details/solve/Wing_Attempts.hpp"
#include "details/solve/Wing_NullVectors.hpp"

namespace Wing::Details {

enum class Doubt {
  None,
  Other,  ///< a failure, small rows that were left behind, or more iterations than expected
  Drift   ///< a long step, or the turn of an audit that needs no cause
};

inline bool areSmallRowsSolved(const RowBalance& rows, bool byRuleOfDeflation,
                               const Attempt& guided) {
  const std::optional<double> ratio = guided.scaledResidualRatio;
  return !ratio || (byRuleOfDeflation ? rows.acceptsDeflated(*ratio) : rows.accepts(*ratio));
}

/// A self-test that has passed has shown that the matrix leaves nothing open but a level.
template <class MV>
Doubt doubtOf(const Given<MV>& given, const Plan& plan, const MatrixFindings& findings,
              const Solved& solved, const DeflatedIteration<MV>& deflation,
              const CoarseSpace<MV>& space) {
  const Attempt& guided = *solved.guided;
  if (!(guided.isSolved() && plan.canAudit) && !solved.needsBareSolve) return Doubt::None;
  if (hasLongStep(solved.start, guided) && !deflation.hasJustPassed()) return Doubt::Drift;
  if (solved.needsBareSolve) return Doubt::Other;
  const bool isCleared =
      deflation.isOn() || (space.hasPassedTest() && !findings.hasJumped &&
                           (plan.deflation == Deflation::Used || !plan.expectsChange));
  if (deflation.hasFoundNewNullVector() ||
      (plan.isAuditedInTurn && plan.guesses.audits.isDue(findings) && !isCleared)) {
    return Doubt::Drift;
  }
  const double digits =
      digitsOf(given.rule, solved.start.columns(), plan.safeguards.gain).fromCallersX;
  // An old preconditioner answers for its own iterations.
  return (!given.rule.hasOldPreconditioner && isSlow(plan.guesses, digits, guided.iterations)) ||
                 !areSmallRowsSolved(plan.safeguards.rows, solved.start.deflates(), guided)
             ? Doubt::Other
             : Doubt::None;
}

/// What two answers differ by in one column. The lengths are relative to that of the bare answer.
struct Difference {
  std::size_t column = 0;
  double whole = 0;
  double length = 0;  ///< of what a search for a null vector has left
  double lengthOfX = 0;
  bool isNull = false;  ///< no residual would show a step of the length of x in its direction
  int iterations = 0;
};

/// Leaves the differences in the scratch's v, without their parts in the known null space.
template <class MV>
Difference largestDifference(const Given<MV>& given, const MV& guided, const MV& bare,
                             Window<MV>& window) {
  const auto& kernels = given.kernels;
  Difference largest;
  for (std::size_t j = 0; j < given.x0.size(); ++j) {
    auto* const e = window.scratch().v(j);
    kernels.combine(e, {kernels.read(guided, j), kernels.read(bare, j)}, {1.0, -1.0});
    window.nullSpace().removeFrom(kernels, e);
    const std::vector<double> norms = kernels.norms({e, kernels.read(bare, j)});
    if (!isFinitePositive(norms[0]) || !isFinitePositive(norms[1])) continue;
    if (const double length = ratio(norms[0], norms[1]); length > largest.length)
      largest = {j, length, length, norms[1]};
  }
  return largest;
}

/// Both answers have their errors, which the iterations of another bare solve take out of their
/// difference. A null vector that is left gets two more to become exact, and joins the window's.
template <class MV>
Difference separateNullVector(const Given<MV>& given, Difference difference, double harmless,
                              const Solved& bare, System<MV>& system, Window<MV>& window) {
  const Teuchos::RCP<MV> e = window.scratch().newVector(Side::Solution);
  given.kernels.copy(given.kernels.write(*e, 0), window.scratch().v(difference.column));
  StoppingRule rule = given.rule;
  // A solve from a good start has few digits to gain, and the search needs two rounds at least.
  const double digits = digitsOf(given.rule, bare.start.columns()).fromCallersX;
  const double least = 2 * digitsBetween(1, Constants::toleranceOfRound);
  const auto budget =
      static_cast<int>(bare.bare->iterations * std::max(least / std::max(digits, 1.0), 1.0));
  int spent = 0;
  const auto solve = [&](const Teuchos::RCP<MV>& y, const Teuchos::RCP<MV>& b, double tolerance,
                         bool hasStalled) -> std::optional<int> {
    rule.fewerIterations = (hasStalled ? 3 : 1) * budget - spent;
    if (rule.fewerIterations <= 0) return std::nullopt;
    const std::optional<int> count = solveOther(system, rule, window.scratch(), y, b, b, tolerance);
    spent += count.value_or(0);
    return count;
  };
  const double usualImage = bare.start.columns()[difference.column].normOfB / difference.lengthOfX;
  const Remainder<MV> rest =
      takeOutRange<MV>(given, *e, harmless * difference.lengthOfX, usualImage, solve, window);
  difference.length = ratio(rest.length, difference.lengthOfX);
  difference.iterations = rest.iterations;
  difference.isNull = rest.isNull;
  if (rest.isNull) addToNullSpace(rest, window);
  return difference;
}

/// Both attempts have ended, and the guided x stands in the scratch's image.
template <class MV>
Difference compareAnswers(const Given<MV>& given, const Solved& bare, Doubt doubt, const MV& x,
                          System<MV>& system, Window<MV>& window) {
  const Difference difference = largestDifference(given, window.scratch().image(), x, window);
  // A caller that starts from the last x adds up what each solve has added.
  const double share = ratio(bare.bare->steps[difference.column], difference.lengthOfX);
  const double drift =
      std::min(Constants::harmlessDifference * std::clamp(share, 1.0 / Constants::firstAudit, 1.0),
               Constants::scatterOfAnswers * (given.rule.tests.empty() ? 1 : given.rule.tolerance));
  // Other doubts end in a pause, or are rare.
  if (doubt != Doubt::Drift || difference.length <= drift || !takesOtherSystems(system, given.rule))
    return difference;
  try {
    return separateNullVector(given, difference, drift, bare, system, window);
  } catch (const OutOfMemory&) {
    return difference;
  }
}

/// The guided x stands if it agrees with the bare one, or if neither attempt has converged and it
/// has got further.
template <class MV>
Solved audit(const Given<MV>& given, const Plan& plan, const Solved& first, Doubt doubt,
             System<MV>& system, const History<MV>& history, Predictor<MV>& predictor, MV& x) {
  Window<MV>& window = *history.window();
  MV& guidedX = window.scratch().image();
  given.kernels.copy(guidedX, x);
  predictor.restore(x);
  const StartingPoint start(given.rule, first.start.columns());
  Attempt attempt{attemptBare(system, given.rule), system.iterations()};
  if (attempt.result == Belos::Converged) {
    const std::vector<TrueResidual> residuals =
        trueResiduals(given, history.probe(), x, window.scratch().vLikeB());
    for (const TrueResidual& residual : residuals) attempt.residuals.push_back(residual.norm);
    attempt.scaledResidualRatio = start.scaledResidualRatio(residuals);
  }
  attempt.achievedTol = achievedTolOf(given, start);
  Solved solved = solvedBare(given, start, attempt, x, history);
  Attempt& guided = solved.guided.emplace(*first.guided);

  if (attempt.isSolved() && (guided.isSolved() || doubt == Doubt::Drift)) {
    const Difference difference = compareAnswers(given, solved, doubt, x, system, window);
    solved.testIterations = difference.iterations;
    const RowBalance rows{
        std::max(plan.safeguards.rows.bare, attempt.scaledResidualRatio.value_or(1))};
    // This audit answers for the solves after it, whose errors scatter.
    const double allowed = Constants::errorOverTolerance / Constants::scatterOfSmallRows;
    const bool hidesError =
        first.start.deflates() && difference.whole > allowed * given.rule.tolerance;
    if (difference.isNull || difference.length > Constants::mostNullPart) {
      guided.fault = Attempt::Fault::Drift;
    } else if (guided.isSolved() && !areSmallRowsSolved(rows, hidesError, guided)) {
      guided.fault = Attempt::Fault::SmallRows;
    }
  }
  const bool isFurther =
      first.share < 1 && !given.rule.mayBeOperator && !(solved.share <= first.share);
  if (guided.isSolved() ? guided.fault != Attempt::Fault::None : !isFurther) return solved;
  given.kernels.copy(x, guidedX);
  solved.start = first.start;
  if (guided.isSolved() && attempt.isSolved())
    solved.stretch = std::max(solved.stretch, stretchOf(given.rule, first.start, guided));
  return solved;
}

}  // namespace Wing::Details

#endif
