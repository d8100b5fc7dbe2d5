// Takes out of a guess what a solver would have left alone: the null space, and decoupled rows.
//
// The matrix does not determine x in a row of zeros. And where a row holds a boundary value but its
// column is not eliminated, CG converges only if that row stays solved.
#ifndef WING_UNDETERMINED_HPP
#define WING_UNDETERMINED_HPP

#include "details/linalg/kernels/Wing_SolvedRows.hpp"
#include "details/solve/Wing_SolveContext.hpp"

namespace Wing::Details {

/// Before the guess is measured. It takes no application of the operator.
template <class MV>
void keepNullSpaceAndPresets(SolveContext<MV>& context) {
  using Kernels = ColumnKernels<MV>;
  auto& window = context.window;
  bool& expectsPresets = context.history.dirichletRows().expectsPresets;
  const bool seeksPresets =
      context.history.options().method->pairs() == Pairs::Solutions && expectsPresets;
  if (!seeksPresets && window.nullSpace().isEmpty()) return;
  double presets = 0;
  for (std::size_t j = 0; j < window.columns(); ++j) {
    if (!context.predictor().guessed(j)) continue;
    const auto v = context.residuals.rowsOf(context.predictor(), j);
    window.nullSpace().removeFrom(window.kernels(), v.x, v.callersX);
    if (!seeksPresets) continue;
    presets += restorePresetRows(
        typename Kernels::Exec(), window.kernels().rows(),
        PresetRow<typename Kernels::Scalar>{v.x, v.callersX, v.b, v.callersResidual});
  }
  if (seeksPresets && context.predictor().guessedAny()) expectsPresets = presets > 0;
}

/// Whether the guess has changed a row that the caller's x had solved exactly. One reduction.
template <class MV>
bool unsolvesRows(const SolveContext<MV>& context) {
  const auto& kernels = context.window.kernels();
  double count = 0;
  for (std::size_t j = 0; j < context.window.columns(); ++j) {
    if (!context.predictor().guessed(j)) continue;
    count += countUnsolvedRows(typename ColumnKernels<MV>::Exec(), kernels.rows(),
                               context.residuals.rowsOf(context.predictor(), j));
  }
  return kernels.holdsOnAnyRank(count > 0);
}

/// After the guess was measured: finds the decoupled rows that it has changed, gives them the
/// caller's values back, and zeroes them in the stored corrections, which deflation adds to x.
/// Says whether there were any. One application and one reduction, in three vectors of its own,
/// which stay while it finds such rows.
template <class MV>
bool keepDecoupledRows(SolveContext<MV>& context) {
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  const typename Kernels::Exec exec;
  Window<MV>& window = context.window;
  const std::size_t rows = window.kernels().rows();
  MV noise = window.slots().probe(Probe::Noise);
  MV image = window.slots().probe(Probe::Image);
  MV kept = window.slots().probe(Probe::Kept);
  Kernels::fillWithNoise(noise, 0);
  context.system.apply(noise, image);
  bool foundAny = false;
  for (std::size_t j = 0; j < window.columns(); ++j) {
    if (!context.predictor().guessed(j)) continue;
    const DecoupledRow<Scalar> test{context.residuals.rowsOf(context.predictor(), j),
                                    Kernels::read(noise, 0), Kernels::read(image, 0),
                                    Kernels::write(kept, 0), Kernels::epsilon};
    if (restoreDecoupledRows(exec, rows, test) == 0) continue;
    foundAny = true;
    if (context.history.options().method->pairs() == Pairs::Solutions) continue;
    for (const Stored& z : window.method(j).stored(Side::Solution)) {
      maskRows(exec, rows, MaskRow<Scalar>{window.slots().column(j).at(z), test.kept});
    }
  }
  foundAny = window.kernels().holdsOnAnyRank(foundAny);
  if (!foundAny) window.slots().releaseProbes();
  return context.history.dirichletRows().expectsDecoupled = foundAny;
}

}  // namespace Wing::Details

#endif
