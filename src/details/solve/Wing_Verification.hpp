// Whether a manager's report of success is true. All is collective, and overwrites the scratch.
#ifndef WING_VERIFICATION_HPP
#define WING_VERIFICATION_HPP

#include <cmath>
#include <optional>
#include <vector>

#include "details/history/Wing_History.hpp"
#include "details/history/Wing_Predictor.hpp"
#include "details/solve/Wing_Residuals.hpp"
#include "details/solve/Wing_StartingPoint.hpp"

namespace Wing::Details {

/// How a call of the manager ended, or the start that needed none.
struct Attempt {
  enum class Fault {
    None,
    Threw,
    EstimatedCondition,  ///< of another iteration than the bare one
    FalseConvergence,    ///< the manager reports success, but the true residual is too large
    SmallRows,           ///< its audit has solved those far better
    Drift                ///< its audit has ended elsewhere, with as small a residual
  };

  Belos::ReturnType result = Belos::Unconverged;
  int iterations = 0;
  /// ||b - A x|| of each column, where it converged and no true residual says otherwise.
  std::vector<double> residuals{};
  /// On the caller's scale, where the manager's own answer will not do.
  std::optional<double> achievedTol{};
  std::optional<double> scaledResidualRatio{};  ///< see RowBalance
  Fault fault = Fault::None;
  std::vector<double>
      steps{};  ///< of each column from the caller's x, where it was bare or deflated

  bool isSolved() const { return !residuals.empty(); }

  Attempt failed(Fault cause) && {
    fault = cause;
    residuals.clear();
    return std::move(*this);
  }
};

/// What one rounding of x does to the residual; zero for an x that has run away, which must not
/// excuse itself. One application and two reductions. The scratch's image ends with the error of
/// each row.
template <class MV>
std::vector<double> roundingErrors(const Given<MV>& given, const StartingPoint& start, const MV& x,
                                   Scratch<MV>& scratch) {
  const auto& kernels = given.kernels;
  for (std::size_t j = 0; j < given.x0.size(); ++j) {
    kernels.fillWithNoise(scratch.v(), j, {});
    scaleByChangedValues(typename MV::execution_space(), kernels.rows(), scratch.v(j),
                         kernels.read(x, j), given.x0[j]);
  }
  given.a.apply(scratch.v(), scratch.image());
  typename ColumnKernels<MV>::Sources images;
  for (std::size_t j = 0; j < given.x0.size(); ++j) images.push_back(scratch.image(j));
  std::vector<double> norms = kernels.norms(images);
  const std::vector<double> lengths = stepLengths(given, x);
  for (std::size_t j = 0; j < norms.size(); ++j) {
    const bool isSound = isFinite(lengths[j]) && lengths[j] <= start.longestSolve(j);
    norms[j] = isSound ? kernels.epsilon * norms[j] : 0;
  }
  return norms;
}

/// Each iteration rounds x, unknown to the residual that the solver tracks, and these errors add up
/// at random.
inline double accumulatedError(double error, int iterations) {
  return error * std::sqrt(iterations + 1.0);
}

/// Whether the true residuals are what the start has promised, or as near to it as a bare solve
/// would come.
template <class MV>
bool meetsTarget(const Given<MV>& given, const StartingPoint& start, const Attempt& attempt,
                 const MV& x, Scratch<MV>& scratch) {
  std::vector<double> errors;
  for (std::size_t j = 0; j < attempt.residuals.size(); ++j) {
    const double excess = attempt.residuals[j] - start.promisedResidual(j);
    if (!isFinite(attempt.residuals[j])) return false;
    if (excess <= 0) continue;
    if (given.rule.tests.empty()) return false;
    if (errors.empty()) errors = roundingErrors(given, start, x, scratch);
    if (!isFinite(errors[j]) || excess > accumulatedError(errors[j], attempt.iterations))
      return false;
  }
  return true;
}

/// Whether x is as good as rounding lets it be, in every column that has missed its target, and
/// that target lies so far below that no solve could reach it.
template <class MV>
bool isAtRoundingError(const Given<MV>& given, const StartingPoint& start,
                       const std::vector<TrueResidual>& residuals, int iterations, const MV& x,
                       Scratch<MV>& scratch) {
  if (given.rule.tests.empty()) return false;
  const std::vector<double> errors = roundingErrors(given, start, x, scratch);
  // Not the residual's own spread: at one rounding it is zero in most rows, by chance.
  std::vector<typename MV::mag_type> peaks(residuals.size());
  auto sums = peaks;
  scratch.image().normInf(Teuchos::arrayViewFromVector(peaks));
  scratch.image().norm1(Teuchos::arrayViewFromVector(sums));
  bool missesAny = false;
  for (std::size_t j = 0; j < residuals.size(); ++j) {
    if (!isFinite(residuals[j].norm + errors[j])) return false;
    if (residuals[j].norm <= start.promisedResidual(j)) continue;
    const bool isSpread = static_cast<double>(sums[j]) / Constants::rowsOfRoundingError >
                          static_cast<double>(peaks[j]);
    if (!isSpread || Constants::targetBelowRounding * start.promisedResidual(j) > errors[j] ||
        residuals[j].norm > accumulatedError(errors[j], iterations)) {
      return false;
    }
    missesAny = true;
  }
  return missesAny;
}

/// For the x at which the manager has just stopped. The residual that a manager tracks is as true
/// from a guess as from any start. Deflation may part it from the true one, and Wing may have
/// misread a manager that it does not know.
template <class MV>
Attempt verify(const Given<MV>& given, const StartingPoint& start, Belos::ReturnType result,
               const MV& x, const History<MV>& history, Predictor<MV>& predictor) {
  const StoppingRule& rule = given.rule;
  Attempt attempt{result, given.system.iterations()};
  const bool isTrusted =
      rule.trust == Trust::Known && !rule.keepsColumnsTogether && !start.deflates();
  if (result == Belos::Converged && !watchesSmallRows(given, history.probe())) {
    if (isTrusted) {
      // Managers that take the columns one by one report an achievedTol() of 1.
      const double tolerance = start.tolerance().value_or(rule.tolerance);
      const bool reports = !rule.has(ManagerTraits::NoAchievedTol);
      attempt.residuals = start.finalResiduals(
          reports ? std::min(tolerance, given.system.achievedTol()) : tolerance);
    } else if (start.deflates()) {
      const Teuchos::TimeMonitor monitor(history.timer(Phase::Store));
      std::vector<double> limits(given.x0.size());
      for (std::size_t j = 0; j < limits.size(); ++j) limits[j] = start.promisedResidual(j);
      for (const EndNorms& end : predictor.endsWithin(given.a.apply, x, limits)) {
        attempt.residuals.push_back(end.residual);
        attempt.steps.push_back(end.step);
      }
    }
    if (attempt.isSolved()) return attempt;
  }

  if (start.deflates()) attempt.steps = stepLengths(given, x);
  if (result != Belos::Converged) return attempt;

  Scratch<MV>& scratch = history.window()->scratch();
  const std::vector<TrueResidual> residuals =
      trueResiduals(given, history.probe(), x, scratch.image());
  for (const TrueResidual& residual : residuals) attempt.residuals.push_back(residual.norm);
  if (!isTrusted && !meetsTarget(given, start, attempt, x, scratch)) {
    return std::move(attempt).failed(Attempt::Fault::FalseConvergence);
  }
  attempt.scaledResidualRatio = start.scaledResidualRatio(residuals);
  return attempt;
}

}  // namespace Wing::Details

#endif
