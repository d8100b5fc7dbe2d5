// What a few products with noise tell of a system: rows of unlike sizes, rows that hold boundary
// values, an open level, and a diagonal preconditioner.
#ifndef WING_PROBE_HPP
#define WING_PROBE_HPP

#include <algorithm>
#include <cmath>
#include <utility>

#include "details/control/Wing_Constants.hpp"
#include "details/window/Wing_Window.hpp"

namespace Wing::Details {

/// Knows the operators only by their products with single columns. All is collective, and
/// overwrites the window's scratch.
template <class MV>
class Probe {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using Exec = typename Kernels::Exec;

  /// Some rows are far larger than others, and hide them in the 2-norm.
  bool areRowsUneven() const { return areUneven_; }
  bool hasDecoupledRows() const { return decoupled_ != 0; }
  /// Two probes have found other rows decoupled.
  bool doRowsComeAndGo() const { return doRowsComeAndGo_; }
  /// Those of Wing_Rows.hpp. Null unless the rows are uneven, or some are decoupled.
  const Scalar* sizes() const { return sizes_.data(); }
  /// Of the last preconditioner that was probed.
  Preconditioning preconditioning() const { return preconditioning_; }

  struct Result {
    bool isFinite;
    bool hasOtherDecoupledRows;
  };

  /// Five applications and one reduction, and one more of each where rows seem decoupled. It also
  /// overwrites the b in the spare slot, and brings
  /// the window's null space up to date.
  Result run(const Operators<MV>& a, Window<MV>& window, bool probesPreconditioner) {
    const Kernels& kernels = window.kernels();
    Scratch<MV>& scratch = window.scratch();
    Scalar* const sizes = window.spare(0, Side::RightHandSide);
    const auto last = std::exchange(window.previous(0).last, std::nullopt);  // in case of a throw
    for (std::uint64_t k = 0; k < seeds; ++k) {
      addSizes(Exec(), kernels.rows(), sizes, scratch.applyToNoise(a.apply, {k}), k == 0);
    }
    const auto ids = scratch.v().getMap()->getLocalMap();
    const RowCensus::Totals local =
        classifyRows(Exec(), kernels.rows(), sizes, scratch.applyToOnes(a.apply), ids, seeds,
                     Kernels::epsilon, roundingOfSums);
    std::vector<double> sums(std::begin(local.at), std::end(local.at));
    kernels.reduce(sums);

    std::vector<double> decoupled{0};
    if (sums[RowCensus::Decoupled] > 0) {
      Kernels::fillWithNoise(scratch.v(), 0, {});
      zeroDecoupledRows(Exec(), kernels.rows(), scratch.v(0), sizes);
      decoupled[0] =
          confirmDecoupledRows(Exec(), kernels.rows(), sizes, scratch.apply(a.apply), ids);
      kernels.reduce(decoupled);
    }

    const auto rows = static_cast<double>(scratch.v().getGlobalLength());
    const bool hasLevel = sums[RowCensus::Unbalanced] == 0 && rows > 0;
    if (a.precondition && (probesPreconditioner || hasLevel)) probePreconditioner(a, scratch);
    hasLevel ? window.setLevel(weightsOfLevel(a, scratch)) : window.nullSpace().dropLevel();
    window.nullSpace().recheck(a.apply, scratch);
    vanishingImage_ = roundingOfSums * std::sqrt(sums[RowCensus::SquaredSizes]);
    if (!hasLevel) {
      vanishingImage_ =
          std::min(vanishingImage_, fallOfImage * std::sqrt(sums[RowCensus::SquaredRowSums]));
    }

    // The mean square times the mean inverse square is 2 for equal rows, and f^2 / 2 for two fields
    // a factor f apart.
    const double spread = sums[RowCensus::SquaredSizes] / std::max(rows, 1.0) *
                          (sums[RowCensus::InverseSquaredSizes] / std::max(rows, 1.0));
    const Result result{isFinite(spread), hasRun_ && decoupled[0] != decoupled_};
    // Without a preconditioner the bare solver neglects the small rows too.
    if (result.isFinite) {
      keep(kernels, sizes, spread >= Constants::spreadOfUnevenRows && a.precondition, decoupled[0]);
      doRowsComeAndGo_ = doRowsComeAndGo_ || result.hasOtherDecoupledRows;
      hasRun_ = true;
    }
    window.previous(0).last = last;
    return result;
  }

  /// A Krylov solver keeps the mean with the weights M^-1 1, so those are taken where they can be
  /// had: for a diagonal M, at one application. Null otherwise.
  const Scalar* weightsOfLevel(const Operators<MV>& a, Scratch<MV>& scratch) const {
    if (!a.precondition || preconditioning_ != Preconditioning::Diagonal) return nullptr;
    scratch.kernels().fill(scratch.image(0), 1);
    Scalar* const weights = scratch.precondition(a.precondition);
    invertRows(Exec(), scratch.kernels().rows(), weights);
    return weights;
  }

  /// Whether the matrix still has the level and the decoupled rows of the last probe, as far as its
  /// row sums, the steps of the guesses and this rank's `newZeroRows` show. One reduction.
  bool agreesWith(const Kernels& kernels, bool hasLevel, const Scalar* rowSums,
                  const std::vector<Step<Scalar>>& steps, double newZeroRows) const {
    std::vector<double> sums{kernels.localSquare(rowSums).real.hi, newZeroRows};
    for (const Step<Scalar>& step : steps) {
      sums[1] +=
          countRecoupledRows(Exec(), kernels.rows(), step, sizes(), rowSums, Kernels::epsilon);
    }
    kernels.reduce(sums);
    return (std::sqrt(sums[0]) < vanishingImage_) == hasLevel && sums[1] == 0;
  }

  void serialize(const Archive& archive, const Kernels& kernels) {
    archive.field("rows", hasRun_, areUneven_, decoupled_, doRowsComeAndGo_, vanishingImage_);
    archive.field("preconditioning", preconditioning_);
    if (!areUneven_ && !hasDecoupledRows()) return;
    if (archive.isLoading()) sizes_ = Storage("Wing::Probe::sizes", kernels.rows());
    kernels.serialize(archive, "sizes", Side::RightHandSide, sizes_.data());
  }

 private:
  using Storage = typename Kernels::Storage;

  static constexpr std::uint64_t seeds = 4;
  /// A row's sum errs by a few epsilons, and by chance its size may come out a hundred times low.
  static constexpr double roundingOfSums = 1000 * Kernels::epsilon;
  /// Beside far larger rows, or rows of zeros, ||A 1|| may be at rounding without a null vector. A
  /// wall that closes makes it fall by orders, and a drift does not.
  static constexpr double fallOfImage = 1e-3;

  /// A diagonal one keeps the zeros of a vector.
  void probePreconditioner(const Operators<MV>& a, Scratch<MV>& scratch) {
    const Kernels& kernels = scratch.kernels();
    Kernels::fillWithNoise(scratch.image(), 0, {0, 0, /*least=*/0.5});
    const Scalar* const z = scratch.precondition(a.precondition);
    const bool fills =
        kernels.holdsOnAnyRank(countFilledRows(Exec(), kernels.rows(), scratch.image(0), z) > 0);
    preconditioning_ = fills ? Preconditioning::General : Preconditioning::Diagonal;
  }

  void keep(const Kernels& kernels, const Scalar* sizes, bool areUneven, double decoupled) {
    Storage kept;
    if (areUneven || decoupled != 0) {
      kept = sizes_;
      if (!areUneven_ && !hasDecoupledRows()) {
        allocateTogether(kernels.comm(),
                         [&] { kept = Storage("Wing::Probe::sizes", kernels.rows()); });
      }
      kernels.copy(kept.data(), sizes);
    }
    sizes_ = kept;
    areUneven_ = areUneven;
    decoupled_ = decoupled;
  }

  Storage sizes_;
  bool hasRun_ = false;
  bool areUneven_ = false;
  double decoupled_ = 0;  // a checksum of those rows
  bool doRowsComeAndGo_ = false;
  double vanishingImage_ = 0;  // the ||A 1|| below which the constant is taken for a null vector
  Preconditioning preconditioning_ = Preconditioning::General;
};

}  // namespace Wing::Details

#endif
