// The true residuals of the caller's x and of the guess.
#ifndef WING_RESIDUALEVALUATOR_HPP
#define WING_RESIDUALEVALUATOR_HPP

#include "details/history/Wing_Predictor.hpp"
#include "details/linalg/kernels/Wing_DecoupledRows.hpp"

#include "details/solve/Wing_StartingPoint.hpp"
#include "details/solve/Wing_SystemOperations.hpp"
#include "details/window/Wing_RowScales.hpp"

namespace Wing::Details {

/// Lives for one solve, in the work vectors of the window.
template <class MV>
class ResidualEvaluator {
 public:
  using Kernels = ColumnKernels<MV>;

  ResidualEvaluator(System<MV>& system, Window<MV>& window, const RowScales<MV>& scales,
                    const StoppingRule& rule)
      : system_(system), window_(window), scales_(scales), rule_(rule) {}

  /// The first call, and the next after the work vectors have been overwritten. x is the caller's.
  void findCallersResidual() {
    Slots<MV>& slots = window_.slots();
    plain_.guess = slots.work(Work::Residual);
    if (rule_.has(ManagerTraits::IgnoresProblemResidual)) {
      findResidual(system_, *slots.work(Work::Second));
      plain_.caller = slots.work(Work::Second);
    } else {
      plain_.caller = system_.initialResidual();
    }
    if (rule_.readsPreconditioned && !rule_.has(ManagerTraits::IgnoresProblemResidual)) {
      preconditioned_ = {system_.initialPreconditionedResidual(), slots.work(Work::Second)};
    }
  }

  const MV& callersResidual() const { return *plain_.caller; }

  /// After measure(), for a column that has a guess.
  GuessAndCaller<typename Kernels::Scalar> rowsOf(const Predictor<MV>& predictor,
                                                  std::size_t j) const {
    return {Kernels::write(system_.x(), j), Kernels::read(*plain_.guess, j), predictor.callersX(j),
            Kernels::read(*plain_.caller, j), Kernels::read(system_.b(), j)};
  }

  bool watchesSmallRows() const {
    return scales_.areUneven() && Details::isPreconditioned(system_);
  }

  /// One reduction, which also sums `extraSums`. With a guess in x, also one application of the
  /// operator, and one of the left preconditioner if the manager reads that residual.
  std::vector<ColumnResiduals> measure(const Predictor<MV>& predictor,
                                       const StartBounds& startBounds,
                                       std::vector<Products>& extraSums) {
    std::vector<ColumnResiduals> columns(window_.columns());
    if (predictor.guessedAny()) findResiduals();
    std::vector<Products> sums;
    sums.reserve(columns.size());
    for (std::size_t j = 0; j < columns.size(); ++j) {
      sums.push_back(localLine(predictor, plain_, j));
    }
    for (std::size_t j = 0; isPreconditioned() && j < columns.size(); ++j) {
      sums.push_back(localLine(predictor, preconditioned_, j));
    }
    if (rule_.readsPreconditioned && !isPreconditioned()) appendEnergyLines(predictor, sums);
    const std::size_t lines = sums.size();
    for (std::size_t j = 0; j < columns.size(); ++j) sums.push_back(localWork(predictor, j));
    for (std::size_t j = 0; j < columns.size(); ++j)
      sums.push_back(localScaledSquares(predictor, j));
    for (std::size_t j = 0; j < columns.size(); ++j) sums.push_back(localStep(predictor, j));
    sums.insert(sums.end(), extraSums.begin(), extraSums.end());
    window_.kernels().reduce(sums);
    std::copy(sums.end() - static_cast<std::ptrdiff_t>(extraSums.size()), sums.end(),
              extraSums.begin());
    for (std::size_t j = 0; j < columns.size(); ++j) {
      columns[j] = {predictor.normOfB(j),
                    predictor.guessed(j),
                    toLine(sums[j]),
                    toLine(sums[lines - columns.size() + j]),
                    orthogonalityDefect(predictor.fit(j), sums[lines + j]),
                    rule_.manager->krylov == Krylov::ConjugateGradients
                        ? Constants::growthUnderCg
                        : Constants::growthUnderOthers};
      columns[j].startBounds = startBounds;
      const Products& scaled = sums[lines + columns.size() + j];
      if (!scaled.empty()) columns[j].scaledShare = rootOfRatio(scaled[0], scaled[1]);
      const Products& step = sums[lines + 2 * columns.size() + j];
      if (step.empty()) continue;
      columns[j].step = std::sqrt(step[0].real.hi);
      columns[j].longestStep = longestStep(rule_, columns[j]);
      columns[j].hasSuspectRows = step[1].real.hi > 0;
      columns[j].hasBalancedImage =
          std::abs(step[2].real.hi) <=
          std::sqrt(Kernels::epsilon) * std::max(columns[j].normOfB, columns[j].plain.norm(1));
    }
    return columns;
  }

  /// Those of the x of the moment.
  void findResiduals() {
    findResidual(system_, *plain_.guess);
    if (isPreconditioned()) system_.precondition(*plain_.guess, *preconditioned_.guess);
  }

  /// Moves x and its residuals to the start.
  void moveTo(const Predictor<MV>& predictor, const StartingPoint& start) {
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      predictor.blend(system_.x(), j, start.damping(j));
      if (!start.isGuided()) continue;
      blend(plain_, j, start.damping(j));
      if (isPreconditioned()) blend(preconditioned_, j, start.damping(j));
    }
  }

  /// After moveTo(): lets step(residual) move x on, and finds the residuals there.
  template <class Step>
  void moveOn(const Step& step) {
    step(*plain_.guess);
    findResiduals();
  }

  /// After moveOn(). One reduction.
  std::vector<double> startResiduals() const {
    std::vector<Products> squares;
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      const auto* const r = Kernels::read(*plain_.guess, j);
      squares.push_back(window_.kernels().localDots({r}, r));
    }
    return window_.kernels().rootsOfSums(std::move(squares));
  }

  /// What the problem must show for a solve from the start. Call it once, after moveTo().
  ProblemOverrides<MV> overrides(const std::vector<ColumnResiduals>& columns) {
    const auto preconditioned =
        system_.traits().hasLeftPreconditioner ? preconditioned_.guess : plain_.guess;
    if (!rule_.scaling) return {plain_.guess, preconditioned};
    const ScalingOverride& scaling = *rule_.scaling;
    const bool showsPlain = scaling.shown == Scale::Initial;
    if (scaling.first == FirstResidual::Own) return {};
    if (scaling.first == FirstResidual::Plain) {
      return {plain_.guess, showsPlain ? plain_.caller : Teuchos::null};
    }
    ProblemOverrides<MV> shown{showsPlain ? plain_.caller : preconditioned_.caller, preconditioned};
    if (scaling.scalesPreconditioner) shown.left = scaledPreconditioner(columns);
    return shown;
  }

  /// These two keep an x in the residual work vector.
  void setXAside() const { window_.kernels().copy(*plain_.guess, system_.x()); }
  void takeXBack() const { window_.kernels().copy(system_.x(), *plain_.guess); }

  /// For the x of the moment: one application, one reduction.
  std::vector<TrueResidual> trueResiduals(Work scratch) {
    MV& residual = *window_.slots().work(scratch);
    std::vector<Products> sums(window_.columns());
    for (std::size_t j = 0; j < sums.size() && watchesSmallRows(); ++j) {
      sums[j].push_back(scales_.localSquare(Kernels::read(*plain_.caller, j)));
      sums[j].push_back(scales_.localSquare(Kernels::read(system_.b(), j)));
    }
    findResidual(system_, residual);
    for (std::size_t j = 0; j < sums.size(); ++j) {
      const auto* const r = Kernels::read(residual, j);
      if (watchesSmallRows()) sums[j].push_back(scales_.localSquare(r));
      sums[j].push_back(window_.kernels().localDots({r}, r)[0]);
    }
    window_.kernels().reduce(sums);
    std::vector<TrueResidual> norms(sums.size());
    for (std::size_t j = 0; j < norms.size(); ++j) {
      norms[j].norm = std::sqrt(sums[j].back().real.hi);
      if (!watchesSmallRows()) continue;
      norms[j].scaledShare = rootOfRatio(sums[j][2], sums[j][0]);
      norms[j].scaledShareOfB = rootOfRatio(sums[j][2], sums[j][1]);
    }
    return norms;
  }

 private:
  struct Residuals {
    Teuchos::RCP<const MV> caller;
    Teuchos::RCP<MV> guess;
  };

  bool isPreconditioned() const { return !preconditioned_.guess.is_null(); }

  Products localLine(const Predictor<MV>& predictor, const Residuals& residuals,
                     std::size_t j) const {
    const auto* const caller = Kernels::read(*residuals.caller, j);
    const Product square = window_.kernels().localDots({caller}, caller)[0];
    if (!predictor.guessed(j)) return {square, square, square};
    const auto* const guess = Kernels::read(*residuals.guess, j);
    Products line = window_.kernels().localDots({guess, caller}, guess);
    line.push_back(square);
    return line;
  }

  /// M times ||r0|| / ||M r0||, column by column. It scales the start's residual to match.
  Apply<MV> scaledPreconditioner(const std::vector<ColumnResiduals>& columns) {
    std::vector<double> factors;
    for (const ColumnResiduals& column : columns) {
      const double norm = column.preconditioned.norm(1);
      const double factor = norm > 0 ? column.plain.norm(1) / norm : 1;
      factors.push_back(isFinitePositive(factor) ? factor : 1);
    }
    // Columns that are mixed must share a factor, and the largest stops none too soon.
    const bool mixes = rule_.mixesColumns;
    if (mixes) factors.assign(factors.size(), *std::max_element(factors.begin(), factors.end()));
    const auto scale = [this](MV& v, std::size_t k, double factor) {
      auto* const column = Kernels::write(v, k);
      window_.kernels().combine(column, {column}, {factor});
    };
    for (std::size_t j = 0; j < factors.size(); ++j) scale(*preconditioned_.guess, j, factors[j]);
    const auto m = system_.preconditioner(PreconditionerSide::Left);
    return [this, m, scale, factors, mixes](const MV& r, MV& z) {
      m(r, z);
      for (std::size_t k = 0; k < z.getNumVectors(); ++k) {
        scale(z, k, factors[mixes ? 0 : columnOf(system_, r, k)]);
      }
    };
  }

  /// The squares of the guess's and the caller's residual, with the rows brought to one size.
  Products localScaledSquares(const Predictor<MV>& predictor, std::size_t j) const {
    if (!predictor.guessed(j) || !watchesSmallRows()) return {};
    return {scales_.localSquare(Kernels::read(*plain_.guess, j)),
            scales_.localSquare(Kernels::read(*plain_.caller, j))};
  }

  /// Its square, the number of suspect rows, and the sum of its image.
  Products localStep(const Predictor<MV>& predictor, std::size_t j) const {
    if (!predictor.guessed(j)) return {};
    const StepMeasures step =
        measureStep(typename Kernels::Exec(), window_.kernels().rows(), rowsOf(predictor, j));
    return {asProduct(step.square), asProduct(step.suspects), asProduct(step.sumOfImage)};
  }

  /// x^H r and x0^H r, for the guess x with its residual r and the caller's x0.
  Products localWork(const Predictor<MV>& predictor, std::size_t j) const {
    if (!predictor.fit(j).energy) return {};
    return window_.kernels().localDots({Kernels::read(system_.x(), j), predictor.callersX(j)},
                                       Kernels::read(*plain_.guess, j), Precision::Doubled);
  }

  static std::optional<double> orthogonalityDefect(const Fit& fit, const Products& work) {
    if (!fit.energy) return std::nullopt;
    return *fit.energy != 0 ? (work[0].real - work[1].real).hi / *fit.energy : -1;
  }

  /// The same lines in the inner product of the preconditioner: two applications.
  void appendEnergyLines(const Predictor<MV>& predictor, std::vector<Products>& sums) const {
    MV& z = *window_.slots().work(Work::Third);
    const std::size_t first = sums.size();
    system_.precondition(*plain_.caller, z);
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      const auto* const caller = Kernels::read(*plain_.caller, j);
      sums.emplace_back(3, window_.kernels().localDots({caller}, Kernels::read(z, j))[0]);
    }
    if (predictor.guessedAny()) system_.precondition(*plain_.guess, z);
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      if (!predictor.guessed(j)) continue;
      const Products line = window_.kernels().localDots(
          {Kernels::read(*plain_.guess, j), Kernels::read(*plain_.caller, j)}, Kernels::read(z, j));
      std::copy(line.begin(), line.end(), sums[first + j].begin());
    }
  }

  static double rootOfRatio(const Product& top, const Product& bottom) {
    return ratio(std::sqrt(top.real.hi), std::sqrt(bottom.real.hi));
  }

  static ResidualLine toLine(const Products& sums) {
    return {sums[0].real.hi, sums[1].real.hi, sums[2].real.hi};
  }

  void blend(Residuals& residuals, std::size_t j, double theta) const {
    if (theta <= 0) return;
    window_.kernels().blend(Kernels::write(*residuals.guess, j),
                            Kernels::read(*residuals.caller, j), theta);
  }

  System<MV>& system_;
  Window<MV>& window_;
  const RowScales<MV>& scales_;
  const StoppingRule& rule_;
  Residuals plain_;
  Residuals preconditioned_;
};

}  // namespace Wing::Details

#endif
