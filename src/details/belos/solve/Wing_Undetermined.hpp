// Takes out of a guess what a solver would have left alone: the null space, and decoupled rows.
#ifndef WING_UNDETERMINED_HPP
#define WING_UNDETERMINED_HPP

#include "details/subspace/history/Wing_History.hpp"
#include "details/linalg/kernels/Wing_SolvedRows.hpp"
#include "details/belos/solve/Wing_ResidualEvaluator.hpp"

namespace Wing::Details {

/// The matrix does not determine x in a row of zeros. And where a row holds a boundary value but
/// its column is not eliminated, CG converges only if that row stays solved.
template <class Types>
class Undetermined {
 public:
  using Vectors = typename System<Types>::Vectors;
  using Kernels = ColumnKernels<Vectors>;
  using Scalar = typename Kernels::Scalar;
  using Exec = typename Kernels::Exec;

  Undetermined(const System<Types>& system, History<Vectors>& history, const ResidualEvaluator<Types>& guard)
      : system_(system),
        window_(*history.window()),
        steering_(history.steering()),
        guard_(guard),
        holds_(history.options().method->pairs) {}

  /// Before the guess is measured. It takes no application of the operator.
  void keepNullSpaceAndPresets(const Predictor<Vectors>& predictor) {
    const bool seeksPresets = holds_ == Pairs::Solutions && steering_.presets.isDue();
    if (!seeksPresets && window_.nullSpace().isEmpty()) return;
    double presets = 0;
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      if (!predictor.guessed(j)) continue;
      const GuessAndCaller<Scalar> v = guard_.rowsOf(predictor, j);
      window_.nullSpace().removeFrom(kernels(), v.x, v.callersX);
      if (!seeksPresets) continue;
      presets += restorePresetRows(Exec(), kernels().rows(),
                                   PresetRow<Scalar>{v.x, v.callersX, v.b, v.callersResidual});
    }
    if (seeksPresets && predictor.guessedAny()) steering_.presets.noteResult(presets > 0);
  }

  /// Whether the guess has changed a row that the caller's x had solved exactly. One reduction.
  bool unsolvesRows(const Predictor<Vectors>& predictor) const {
    double count = 0;
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      if (!predictor.guessed(j)) continue;
      count += countUnsolvedRows(Exec(), kernels().rows(), guard_.rowsOf(predictor, j));
    }
    return kernels().holdsOnAnyRank(count > 0);
  }

  /// After the guess was measured: finds the decoupled rows that it has changed, gives them the
  /// caller's values back, and zeroes them in the stored corrections, which deflation adds to x.
  /// Says whether there were any. One application and one reduction, in three vectors of its own.
  bool keepDecoupledRows(const Predictor<Vectors>& predictor) {
    const std::size_t rows = kernels().rows();
    const auto vectorOn = [&](Side side) {
      return Vectors(window_.slots().map(side),
                     typename Vectors::dual_view_type("Wing::DecoupledRows::probe", rows, 1));
    };
    Vectors noise = vectorOn(Side::Solution);
    Vectors image = vectorOn(Side::RightHandSide);
    Vectors kept = vectorOn(Side::Solution);
    fillWithNoise(Exec(), rows, Kernels::write(noise, 0), seedOn(image));
    system_.apply(noise, image);
    bool foundAny = false;
    for (std::size_t j = 0; j < window_.columns(); ++j) {
      if (!predictor.guessed(j)) continue;
      const DecoupledRow<Scalar> test{guard_.rowsOf(predictor, j), Kernels::read(noise, 0),
                                      Kernels::read(image, 0), Kernels::write(kept, 0),
                                      Kernels::epsilon};
      if (restoreDecoupledRows(Exec(), rows, test) == 0) continue;
      foundAny = true;
      if (holds_ == Pairs::Solutions) continue;
      for (const Stored& z : window_.method(j).stored(Side::Solution)) {
        maskRows(Exec(), rows, MaskRow<Scalar>{window_.slots().column(j).at(z), test.kept});
      }
    }
    return steering_.expectsDecoupledRows = kernels().holdsOnAnyRank(foundAny);
  }

 private:
  const Kernels& kernels() const { return window_.kernels(); }

  const System<Types>& system_;
  Window<Vectors>& window_;
  Steering& steering_;
  const ResidualEvaluator<Types>& guard_;
  Pairs holds_;
};

}  // namespace Wing::Details

#endif
