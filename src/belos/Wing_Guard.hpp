// The true residuals of the caller's x and of the guess.
#ifndef WING_GUARD_HPP
#define WING_GUARD_HPP

#include "belos/Wing_StartPlan.hpp"
#include "belos/Wing_System.hpp"
#include "guess/Wing_Cycle.hpp"

namespace Wing::Details {

/// Lives for one solve, in the work vectors of the window.
template <class Scalar, class MV, class OP>
class Guard {
 public:
  using Linear = System<Scalar, MV, OP>;
  using Vectors = typename Linear::Vectors;
  using Kernels = Columns<Vectors>;

  /// x is still the caller's.
  Guard(Linear& system, History<Vectors>& history, const StoppingRule& rule)
      : system_(system),
        history_(history),
        measuresEnergy_(rule.start == Start::OwnEnergyNorm && system.isPreconditioned()),
        // CG minimises the energy norm too. The others have to undo what the residual has grown.
        mostGrowth_(rule.krylov == Krylov::ConjugateGradients ? 1e3 : 2) {
    const Start start = rule.start;
    plain_.guess = history.window().work(Work::Residual);
    if (start == Start::OwnResidual || start == Start::OwnEnergyNorm) {
      system.residual(*history.window().work(Work::Second));
      plain_.caller = history.window().work(Work::Second);
    } else {
      plain_.caller = system.initialResidual();
    }
    if (start == Start::BothResiduals) {
      preconditioned_ = {system.initialPreconditionedResidual(),
                         history.window().work(Work::Second)};
    }
  }

  const Vectors& callersResidual() const { return *plain_.caller; }

  /// One reduction, which also sums `riders`. With a guess in x, also one application of the
  /// operator, and one of the left preconditioner if the manager reads that residual.
  std::vector<ColumnResiduals> measure(const Cycle<Vectors>& cycle, std::vector<Products>& riders) {
    std::vector<ColumnResiduals> columns(history_.columns());
    if (cycle.guessedAny()) {
      system_.residual(*plain_.guess);
      if (isPreconditioned()) system_.precondition(*plain_.guess, *preconditioned_.guess);
    }
    std::vector<Products> sums;
    for (std::size_t j = 0; j < columns.size(); ++j) {
      sums.push_back(localLine(cycle, plain_, j));
    }
    for (std::size_t j = 0; isPreconditioned() && j < columns.size(); ++j) {
      sums.push_back(localLine(cycle, preconditioned_, j));
    }
    if (measuresEnergy_) appendEnergyLines(cycle, sums);
    const std::size_t lines = sums.size();
    for (std::size_t j = 0; j < columns.size(); ++j) sums.push_back(localWork(cycle, j));
    sums.insert(sums.end(), riders.begin(), riders.end());
    history_.kernels().reduce(sums);
    std::copy(sums.end() - static_cast<std::ptrdiff_t>(riders.size()), sums.end(), riders.begin());
    for (std::size_t j = 0; j < columns.size(); ++j) {
      columns[j] = {cycle.normOfB(j),
                    cycle.guessed(j),
                    toLine(sums[j]),
                    toLine(sums[lines - columns.size() + j]),
                    skew(cycle.fit(j), sums[lines + j]),
                    mostGrowth_};
    }
    return columns;
  }

  /// Moves x and its residuals to the start that the plan chose.
  void moveTo(const Cycle<Vectors>& cycle, const StartPlan& plan) {
    for (std::size_t j = 0; j < history_.columns(); ++j) {
      cycle.blend(system_.x(), j, plan.retreat(j));
      if (!plan.usesGuess()) continue;
      blend(plain_, j, plan.retreat(j));
      if (isPreconditioned()) blend(preconditioned_, j, plan.retreat(j));
    }
  }

  /// The problem shows the residuals of the start for as long as the result lives.
  typename Linear::OtherResiduals showStart() {
    return {system_, plain_.guess,
            system_.problem().isLeftPrec() ? preconditioned_.guess : plain_.guess};
  }

  /// ||b - A x|| for the x of the moment: one application, one reduction.
  std::vector<double> trueResiduals() {
    system_.residual(*plain_.guess);
    std::vector<Products> sums;
    for (std::size_t j = 0; j < history_.columns(); ++j) {
      const auto* const r = Kernels::read(*plain_.guess, j);
      sums.push_back(history_.kernels().localDots({r}, r));
    }
    history_.kernels().reduce(sums);
    std::vector<double> norms(sums.size());
    for (std::size_t j = 0; j < norms.size(); ++j) norms[j] = std::sqrt(sums[j][0].real.hi);
    return norms;
  }

 private:
  struct Residuals {
    Teuchos::RCP<const Vectors> caller;
    Teuchos::RCP<Vectors> guess;
  };

  bool isPreconditioned() const { return !preconditioned_.guess.is_null(); }

  Products localLine(const Cycle<Vectors>& cycle, const Residuals& residuals, std::size_t j) const {
    const auto* const caller = Kernels::read(*residuals.caller, j);
    const Product square = history_.kernels().localDots({caller}, caller)[0];
    if (!cycle.guessed(j)) return {square, square, square};
    const auto* const guess = Kernels::read(*residuals.guess, j);
    Products line = history_.kernels().localDots({guess, caller}, guess);
    line.push_back(square);
    return line;
  }

  /// x^H r and x0^H r, for the guess x with its residual r and the caller's x0.
  Products localWork(const Cycle<Vectors>& cycle, std::size_t j) const {
    if (!cycle.fit(j).energy) return {};
    return history_.kernels().localDots({Kernels::read(system_.x(), j), cycle.callersX(j)},
                                        Kernels::read(*plain_.guess, j), Precision::Doubled);
  }

  static std::optional<double> skew(const Fit& fit, const Products& work) {
    if (!fit.energy) return std::nullopt;
    return (work[0].real - work[1].real).hi / *fit.energy;
  }

  /// The same lines in the inner product of the preconditioner: two applications.
  void appendEnergyLines(const Cycle<Vectors>& cycle, std::vector<Products>& sums) const {
    Vectors& z = *history_.window().work(Work::Third);
    const std::size_t first = sums.size();
    system_.precondition(*plain_.caller, z);
    for (std::size_t j = 0; j < history_.columns(); ++j) {
      const auto* const caller = Kernels::read(*plain_.caller, j);
      sums.emplace_back(3, history_.kernels().localDots({caller}, Kernels::read(z, j))[0]);
    }
    if (cycle.guessedAny()) system_.precondition(*plain_.guess, z);
    for (std::size_t j = 0; j < history_.columns(); ++j) {
      if (!cycle.guessed(j)) continue;
      const Products line = history_.kernels().localDots(
          {Kernels::read(*plain_.guess, j), Kernels::read(*plain_.caller, j)}, Kernels::read(z, j));
      std::copy(line.begin(), line.end(), sums[first + j].begin());
    }
  }

  static ResidualLine toLine(const Products& sums) {
    return {sums[0].real.hi, sums[1].real.hi, sums[2].real.hi};
  }

  void blend(Residuals& residuals, std::size_t j, double theta) const {
    if (theta <= 0) return;
    history_.kernels().blend(Kernels::write(*residuals.guess, j),
                             Kernels::read(*residuals.caller, j), theta);
  }

  Linear& system_;
  History<Vectors>& history_;
  bool measuresEnergy_;
  double mostGrowth_;
  Residuals plain_;
  Residuals preconditioned_;
};

}  // namespace Wing::Details

#endif
