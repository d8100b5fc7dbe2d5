// Whether a manager's report of success is true. All is collective, and for the x of the moment.
#ifndef WING_VERIFICATION_HPP
#define WING_VERIFICATION_HPP

#include "details/solve/Wing_SolveContext.hpp"

namespace Wing::Details {

/// The distance of each column from the caller's x.
template <class MV>
std::vector<double> stepLengths(const SolveContext<MV>& context) {
  const auto& kernels = context.window.kernels();
  std::vector<Products> squares;
  squares.reserve(context.window.columns());
  for (std::size_t j = 0; j < context.window.columns(); ++j) {
    squares.push_back({kernels.localSquaredDistance(kernels.read(context.system.x(), j),
                                                    context.predictor().callersX(j))});
  }
  return kernels.rootsOfSums(std::move(squares));
}

/// The true residuals of a deflated solve that has kept its bounds, where its pair shows that for
/// nothing. Else it is empty.
template <class MV>
std::vector<double> residualsFromPair(SolveContext<MV>& context, const StartingPoint& start) {
  std::vector<EndNorms> limits;
  limits.reserve(start.columns().size());
  for (std::size_t j = 0; j < start.columns().size(); ++j) {
    limits.push_back({start.promisedResidual(j), start.longestSolve(j)});
  }
  std::vector<double> residuals;
  if (const auto ends = context.prediction.endsWithin(context.system.x(), limits)) {
    for (const EndNorms& end : *ends) residuals.push_back(end.residual);
  }
  return residuals;
}

/// What one rounding of x does to the residual; zero for an x that has run away, which must not
/// excuse itself. One application and two reductions, in the work vectors; that for the
/// residual ends with the error of each row.
template <class MV>
std::vector<double> roundingErrors(const SolveContext<MV>& context, const StartingPoint& start) {
  using Kernels = ColumnKernels<MV>;
  const Kernels& kernels = context.window.kernels();
  auto& errors = *context.window.slots().workLikeX();
  auto& image = *context.window.slots().work(Work::Residual);
  Kernels::fillWithNoise(errors, 0);
  for (std::size_t j = 0; j < context.window.columns(); ++j) {
    scaleByChangedValues(typename Kernels::Exec(), kernels.rows(),
                         ChangedValueRow<typename Kernels::Scalar>{
                             Kernels::write(errors, j), Kernels::read(context.system.x(), j),
                             context.predictor().callersX(j)});
  }
  context.system.apply(errors, image);
  std::vector<Products> squares;
  for (std::size_t j = 0; j < context.window.columns(); ++j) {
    const auto* const column = Kernels::read(image, j);
    squares.push_back(kernels.localDots({column}, column));
  }
  std::vector<double> norms = kernels.rootsOfSums(std::move(squares));
  const std::vector<double> lengths = stepLengths(context);
  for (std::size_t j = 0; j < norms.size(); ++j) {
    const bool isSound = isFinite(lengths[j]) && lengths[j] <= start.longestSolve(j);
    norms[j] = isSound ? Kernels::epsilon * norms[j] : 0;
  }
  return norms;
}

/// Each iteration rounds x, unknown to the residual that the solver tracks, and these errors add up
/// at random.
inline double accumulatedError(double error, int iterations) {
  return error * std::sqrt(iterations + 1.0);
}

/// Whether the true `residuals` are what the start has promised, or as near to it as a bare solve
/// would come. It may overwrite the work vectors.
template <class MV>
bool meetsTarget(const SolveContext<MV>& context, const StartingPoint& start,
                 const std::vector<double>& residuals, int iterations) {
  std::vector<double> errors;
  for (std::size_t j = 0; j < residuals.size(); ++j) {
    if (!isFinite(residuals[j])) return false;
    if (residuals[j] <= start.promisedResidual(j)) continue;
    if (!start.hasTarget()) return false;
    if (errors.empty()) errors = roundingErrors(context, start);
    if (!isFinite(errors[j]) ||
        residuals[j] > start.promisedResidual(j) + accumulatedError(errors[j], iterations)) {
      return false;
    }
  }
  return true;
}

/// Whether x is as good as rounding lets it be, in every column that has missed its target, and
/// that target lies so far below that no solve could reach it. It overwrites the work vectors.
template <class MV>
bool isAtRoundingError(const SolveContext<MV>& context, const StartingPoint& start,
                       const std::vector<TrueResidual>& residuals, int iterations) {
  if (!start.hasTarget()) return false;
  const std::vector<double> errors = roundingErrors(context, start);
  // Not the residual's own spread: at one rounding it is zero in most rows, by chance.
  std::vector<typename MV::mag_type> peaks(residuals.size());
  auto sums = peaks;
  context.window.slots().work(Work::Residual)->normInf(Teuchos::arrayViewFromVector(peaks));
  context.window.slots().work(Work::Residual)->norm1(Teuchos::arrayViewFromVector(sums));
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

}  // namespace Wing::Details

#endif
