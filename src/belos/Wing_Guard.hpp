// The true residuals of the caller's x and of the guess.
#ifndef WING_GUARD_HPP
#define WING_GUARD_HPP

#include "belos/Wing_StartPlan.hpp"
#include "belos/Wing_System.hpp"
#include "guess/Wing_History.hpp"

namespace Wing::Details {

/// Lives for one solve, in the work vectors of the window.
template <class Scalar, class MV, class OP>
class Guard {
 public:
  using Linear = System<Scalar, MV, OP>;
  using Vectors = typename Linear::Vectors;
  using Kernels = Columns<Vectors>;

  /// x is still the caller's.
  Guard(Linear& system, History<Vectors>& history, Start start)
      : system_(system),
        history_(history),
        measuresEnergy_(start == Start::OwnEnergyNorm && system.isPreconditioned()) {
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

  /// One reduction; with a guess in x, also one application of the operator, and one of the left
  /// preconditioner if the manager reads that residual.
  std::vector<ColumnResiduals> measure() {
    std::vector<ColumnResiduals> columns(history_.columns());
    if (history_.guessedAny()) {
      system_.residual(*plain_.guess);
      if (isPreconditioned()) system_.precondition(*plain_.guess, *preconditioned_.guess);
    }
    std::vector<Products> sums;
    for (std::size_t j = 0; j < columns.size(); ++j) {
      sums.push_back(localLine(plain_, j));
    }
    for (std::size_t j = 0; isPreconditioned() && j < columns.size(); ++j) {
      sums.push_back(localLine(preconditioned_, j));
    }
    if (measuresEnergy_) appendEnergyLines(sums);
    history_.kernels().reduce(sums);
    for (std::size_t j = 0; j < columns.size(); ++j) {
      columns[j] = {history_.normOfB(j), history_.guessed(j), toLine(sums[j]),
                    toLine(sums[sums.size() - columns.size() + j])};
    }
    return columns;
  }

  /// Moves x and its residuals to the start that the plan chose.
  void moveTo(const StartPlan& plan) {
    for (std::size_t j = 0; j < history_.columns(); ++j) {
      history_.blend(system_.x(), j, plan.retreat(j));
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

  Products localLine(const Residuals& residuals, std::size_t j) const {
    const auto* const caller = Kernels::read(*residuals.caller, j);
    const Product square = history_.kernels().localDots({caller}, caller)[0];
    if (!history_.guessed(j)) return {square, square, square};
    const auto* const guess = Kernels::read(*residuals.guess, j);
    Products line = history_.kernels().localDots({guess, caller}, guess);
    line.push_back(square);
    return line;
  }

  /// The same lines in the inner product of the preconditioner: two applications.
  void appendEnergyLines(std::vector<Products>& sums) const {
    Vectors& z = *history_.window().work(Work::Third);
    const std::size_t first = sums.size();
    system_.precondition(*plain_.caller, z);
    for (std::size_t j = 0; j < history_.columns(); ++j) {
      const auto* const caller = Kernels::read(*plain_.caller, j);
      sums.emplace_back(3, history_.kernels().localDots({caller}, Kernels::read(z, j))[0]);
    }
    if (history_.guessedAny()) system_.precondition(*plain_.guess, z);
    for (std::size_t j = 0; j < history_.columns(); ++j) {
      if (!history_.guessed(j)) continue;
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
  Residuals plain_;
  Residuals preconditioned_;
};

}  // namespace Wing::Details

#endif
