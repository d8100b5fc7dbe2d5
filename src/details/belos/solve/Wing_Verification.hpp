// Whether a manager's report of success is true.
#ifndef WING_VERIFICATION_HPP
#define WING_VERIFICATION_HPP

#include "details/subspace/history/Wing_Cycle.hpp"
#include "details/belos/solve/Wing_ResidualEvaluator.hpp"

namespace Wing::Details {

/// For the x of the moment, between the guess and the store. All is collective.
template <class Types>
class Verification {
 public:
  using Vectors = typename System<Types>::Vectors;
  using Kernels = ColumnKernels<Vectors>;

  Verification(const System<Types>& system, Window<Vectors>& window, Cycle<Vectors>& cycle)
      : system_(system), window_(window), cycle_(cycle) {}

  /// The true residuals of a deflated solve that is as the plan allows, where its pair shows that
  /// for nothing.
  std::optional<std::vector<double>> residualsFromPair(const StartPlan& plan) const {
    std::vector<Reach> limits;
    for (std::size_t j = 0; j < plan.columns(); ++j) {
      limits.push_back({plan.promisedResidual(j), plan.longestSolve(j)});
    }
    const auto ends = cycle_.endsWithin(system_.x(), limits);
    if (!ends) return std::nullopt;
    std::vector<double> residuals;
    for (const Reach& end : *ends) residuals.push_back(end.residual);
    return residuals;
  }

  /// The coarse space knows the null space only to within rounding, and in other weights.
  void keepNullSpace() const {
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      window_.nullSpace().removeFrom(window_.kernels(), Kernels::write(system_.x(), j),
                                     cycle_.predictor().callersX(j));
    }
  }

  /// The distance of each column from the caller's x. One reduction.
  std::vector<double> steps() const {
    std::vector<Products> squares;
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      squares.push_back({window_.kernels().localSquaredDistance(Kernels::read(system_.x(), j),
                                                                cycle_.predictor().callersX(j))});
    }
    return rootsOfSums(std::move(squares));
  }

  /// Whether the step of some column lacks much of what a `refused` one had. One reduction.
  bool isFarShorterThan(const std::vector<double>& refused) const {
    const std::vector<double> own = steps();
    return !std::equal(refused.begin(), refused.end(), own.begin(),
                       std::not_fn(StepBound::isExcessive));
  }

  /// Whether the true `residuals` are what the plan has promised, or as near to it as a bare solve
  /// would come. It may overwrite the work vectors.
  bool bearsOut(const StartPlan& plan, const std::vector<double>& residuals, int iterations) const {
    std::vector<double> errors;
    for (std::size_t j = 0; j < residuals.size(); ++j) {
      if (!isFinite(residuals[j])) return false;
      if (residuals[j] <= plan.promisedResidual(j)) continue;
      if (!plan.hasTarget()) return false;
      if (errors.empty()) errors = roundingErrors(plan);
      if (!isFinite(errors[j]) ||
          residuals[j] > plan.promisedResidual(j) + accumulated(errors[j], iterations)) {
        return false;
      }
    }
    return true;
  }

  /// Whether x is as good as rounding lets it be, in every column that has missed its target, and
  /// that target lies so far below that no solve could reach it. The residual is in its work
  /// vector, and both are overwritten.
  bool isAtRoundingError(const StartPlan& plan, const std::vector<TrueResidual>& residuals,
                         int iterations) const {
    if (!plan.hasTarget()) return false;
    std::vector<typename Vectors::mag_type> peaks(residuals.size());
    std::vector<typename Vectors::mag_type> sums(residuals.size());
    window_.slots().work(Work::Residual)->normInf(Teuchos::arrayViewFromVector(peaks));
    window_.slots().work(Work::Residual)->norm1(Teuchos::arrayViewFromVector(sums));
    const std::vector<double> errors = roundingErrors(plan);
    bool missesAny = false;
    for (std::size_t j = 0; j < residuals.size(); ++j) {
      if (!isFinite(residuals[j].norm + errors[j])) return false;
      if (residuals[j].norm <= plan.promisedResidual(j)) continue;
      // An error in a few rows alone, as in those of a penalty, may vanish by luck.
      const bool isSpread = sums[j] / 8 > peaks[j];
      if (!isSpread || 4 * plan.promisedResidual(j) > errors[j] ||
          residuals[j].norm > accumulated(errors[j], iterations)) {
        return false;
      }
      missesAny = true;
    }
    return missesAny;
  }

 private:
  /// Each iteration rounds x, unknown to the residual that the solver tracks, and these errors add
  /// up at random.
  static double accumulated(double error, int iterations) {
    return error * std::sqrt(iterations + 1.0);
  }

  /// What one rounding of x does to the residual; zero for an x that has run away, which must not
  /// excuse itself. One application and two reductions.
  std::vector<double> roundingErrors(const StartPlan& plan) const {
    const typename Kernels::Exec exec;
    const std::size_t rows = window_.kernels().rows();
    Vectors& errors = *window_.slots().workLikeX();
    Vectors& image = *window_.slots().work(Work::Residual);
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      fillWithNoise(exec, rows, Kernels::write(errors, j), seedOn(image));
      scaleByChangedValues(exec, rows,
                           ChangedValueRow<typename Kernels::Scalar>{
                               Kernels::write(errors, j), Kernels::read(system_.x(), j),
                               cycle_.predictor().callersX(j)});
    }
    system_.apply(errors, image);
    std::vector<Products> squares;
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      const auto* const column = Kernels::read(image, j);
      squares.push_back(window_.kernels().localDots({column}, column));
    }
    std::vector<double> norms = rootsOfSums(std::move(squares));
    const std::vector<double> lengths = steps();
    for (std::size_t j = 0; j < norms.size(); ++j) {
      const bool isSound = isFinite(lengths[j]) && lengths[j] <= plan.longestSolve(j);
      norms[j] = isSound ? Kernels::epsilon * norms[j] : 0;
    }
    return norms;
  }

  std::vector<double> rootsOfSums(std::vector<Products> squares) const {
    window_.kernels().reduce(squares);
    std::vector<double> roots;
    roots.reserve(squares.size());
    for (const Products& square : squares) roots.push_back(std::sqrt(square[0].real.hi));
    return roots;
  }

  const System<Types>& system_;
  Window<Vectors>& window_;
  Cycle<Vectors>& cycle_;
};

}  // namespace Wing::Details

#endif
