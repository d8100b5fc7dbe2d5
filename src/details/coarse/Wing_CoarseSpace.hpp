// The space that deflation takes out of the iteration, kept up to date with the matrix.
#ifndef WING_COARSESPACE_HPP
#define WING_COARSESPACE_HPP

#include "details/coarse/Wing_BasisArchive.hpp"
#include "details/coarse/Wing_HostGraph.hpp"
#include "details/coarse/Wing_SlowModes.hpp"
#include "details/control/Wing_SelfTests.hpp"
#include "details/linalg/dense/Wing_CoarseSolver.hpp"

namespace Wing::Details {

/// The matrix of one solve.
template <class MV>
struct CoarseOperator {
  Operators<MV> operators;
  std::vector<OperatorBlock<MV>> blocks;
  /// They stand in for the diagonal of an operator without entries. See Probe::sizes().
  const typename MV::impl_scalar_type* rowSizes;
};

/// B, A B and G = B^H A B. They depend on the matrix alone, and serve all columns.
template <class MV>
class CoarseSpace {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using Exec = typename Kernels::Exec;
  using Basis = typename SlowModes<MV>::Basis;

  /// A solve has stored its corrections.
  void countCorrection() { ++unseen_; }
  /// The modes may hold what the window has been rid of.
  void forgetModes() {
    modes_ = {};
    forgetTest();
  }

  /// Call before each deflated solve. For an unchanged matrix it takes one pass over the entries,
  /// or one application, and one reduction. Where a rank runs out of memory, all are left with an
  /// empty space. Says whether it has overwritten the window's scratch. Collective.
  bool update(const CoarseOperator<MV>& a, Window<MV>& window) {
    try {
      return bringUpToDate(a, window);
    } catch (const OutOfMemory&) {
      *this = {};
      return true;
    }
  }

  /// Zero where it cannot serve this matrix.
  std::size_t dimension() const { return dimension_; }
  /// What the last update had to do.
  SolveCounts::Coarse lastUpdate() const { return lastUpdate_; }
  bool isTestDue() const { return tests_.isDue(amplification_); }
  void notePassedTest() { tests_ = tests_.passed(amplification_); }
  void forgetTest() { tests_ = {}; }
  bool hasPassedTest() const { return tests_.amplification > 0; }
  /// Of A, with its sign.
  double meanEigenvalue() const { return meanEigenvalue_; }
  Basis& basis() { return basis_; }
  /// A B over the stored images, and G over what solve() inverts.
  double imageScale() const { return modes_.imageScale(); }
  void solve(double* c) { solver_.solve(c); }

  /// A B and G are left out: the next update() makes them again, with the same bits.
  void serialize(const Archive& archive, const Kernels& kernels) {
    archive.field("corrections", seen_, unseen_);
    archive.field("matrix", stale_, hasEntries_, isDefinite_, hasChanged_);
    archive.measured().field("checksums", patternSum_, valuesSum_);
    archive.measured().field("selfTests", tests_.amplification, tests_.interval, tests_.since,
                             tests_.hasChanged);
    if (archive.isLoading()) {
      isResumed_ = true;
      if (isDefinite_) stale_ = std::max(stale_, Stale::Values);
    }
    archive.field("isCut", isCut_);
    if (!isCut_) return;
    if (hasEntries_) {
      serializePieces<MV>(archive.part("pieces"), partition_, basis_, kernels.rows());
    } else if (archive.isLoading()) {
      basis_.setLayout(partition_.keepWhole(kernels.rows(), Constants::layersOfWhole),
                       kernels.rows(), Constants::layersOfWhole);
    }
    serializeBasis(archive.part("basis"), basis_, kernels);
    modes_.serialize(archive, basis_);
  }

 private:
  enum class Stale { Nothing, Values, Pattern };

  bool needsLayout() const { return stale_ == Stale::Pattern || isResumed_; }

  /// Rounding in A, or in the single precision of B, leaves a null vector about this much energy.
  static constexpr double nullQuotient = std::max(1e-11, 10 * Kernels::epsilon);

  bool bringUpToDate(const CoarseOperator<MV>& a, Window<MV>& window) {
    Slots<MV>& slots = window.slots();
    noteChanges(a, window.scratch());
    bool hasUsedScratch = !hasEntries_;
    if (!isDefinite_ && stale_ == Stale::Nothing) return hasUsedScratch;
    if (stale_ != Stale::Nothing) dimension_ = 0;
    bool isNewBasis = needsLayout();
    if (!followMatrix(slots)) return hasUsedScratch;

    if (isLearningDue()) {
      stale_ = std::max(stale_, Stale::Values);
      dimension_ = 0;
      learn(a, window);
      hasUsedScratch = true;
      isNewBasis = true;
    }
    if (stale_ != Stale::Nothing && modes_.areKnown()) {
      std::vector<double> g = hasEntries_ ? sweep(slots.kernels(), isNewBasis)
                                          : apply(a.operators.apply, window.scratch());
      slots.kernels().reduce(g);
      bool isFactored = false;
      allocateTogether(slots.kernels().comm(), [&] {
        isFactored = solver_.factor(
            {partition_.pattern(), partition_.envelope(), g, Kernels::scalarKind()}, nullQuotient);
      });
      if (isFactored) {
        dimension_ = solver_.rank();
        amplification_ = solver_.inverseNorm() / imageScale();
      }
    }
    stale_ = Stale::Nothing;
    return hasUsedScratch;
  }

  void noteChanges(const CoarseOperator<MV>& a, Scratch<MV>& scratch) {
    const Kernels& kernels = scratch.kernels();
    const bool isReadable = entries_.open(a.blocks, kernels.rows());
    const Checksums own = isReadable ? entries_.checksums() : Checksums{};
    std::vector<double> sums{isReadable ? 0.0 : 1.0, kernels.termOfChecksum(own.pattern),
                             kernels.termOfChecksum(own.values)};
    kernels.reduce(sums);
    if (hasEntries_ != (sums[0] == 0)) {
      hasEntries_ = !hasEntries_;
      isCut_ = false;
      stale_ = Stale::Pattern;
    }
    const double pattern = hasEntries_ ? sums[1] : patternSum_;
    const double values = hasEntries_ ? sums[2] : checksumOfImage(a.operators.apply, scratch);
    const Stale seen = pattern != patternSum_ ? Stale::Pattern
                       : values != valuesSum_ ? Stale::Values
                                              : Stale::Nothing;
    patternSum_ = pattern;
    valuesSum_ = values;
    stale_ = std::max(stale_, seen);
    hasChanged_ = hasChanged_ || seen != Stale::Nothing;
    tests_ = tests_.afterUpdate(seen != Stale::Nothing);
    using Coarse = SolveCounts::Coarse;
    lastUpdate_ = seen == Stale::Nothing             ? Coarse::SameMatrix
                  : seen == Stale::Pattern && isCut_ ? Coarse::NewPattern
                                                     : Coarse::NewMatrix;
  }

  /// Knows an operator without entries by what it makes of noise.
  double checksumOfImage(const Apply<MV>& a, Scratch<MV>& scratch) {
    const Kernels& kernels = scratch.kernels();
    const Scalar* const y = scratch.applyToNoise(a, {});
    const Products dots = kernels.localDots({y, scratch.v(0)}, scratch.v(0));
    std::vector<double> sums{dots[0].real.hi, dots[1].real.hi,
                             kernels.termOfChecksum(checksum(Exec(), y, kernels.rows()))};
    kernels.reduce(sums);
    meanEigenvalue_ = sums[0] / sums[1];
    return sums[2];
  }

  /// Brings the weights and the pieces up to date. False where the diagonal shows that the matrix
  /// is indefinite or that no row is coupled.
  bool followMatrix(const Slots<MV>& slots) {
    if (stale_ == Stale::Nothing) return true;
    const Kernels& kernels = slots.kernels();
    const std::size_t rows = kernels.rows();
    isDefinite_ = true;
    if (!hasEntries_) {
      if (isCut_) return true;
      Layout whole;
      allocateTogether(kernels.comm(),
                       [&] { whole = partition_.keepWhole(rows, Constants::layersOfWhole); });
      adopt(std::move(whole), slots);
      return true;
    }
    if (needsLayout()) {
      allocateTogether(kernels.comm(), [&] {
        entries_.numberColumns();
        if (weights_.size() != rows) weights_ = Vector("Wing::CoarseSpace::weights", rows);
      });
    }
    const DiagonalSigns::Counts local = entries_.weigh(weights_.data());
    std::vector<double> signs(std::begin(local.at), std::end(local.at));
    kernels.reduce(signs);
    isDefinite_ = signs[DiagonalSigns::Zero] == 0 &&
                  (signs[DiagonalSigns::Positive] > 0) != (signs[DiagonalSigns::Negative] > 0);
    if (!isDefinite_) {
      isCut_ = isCut_ && stale_ != Stale::Pattern;
      stale_ = Stale::Nothing;
      return false;
    }
    meanEigenvalue_ = signs[DiagonalSigns::Trace] /
                      (signs[DiagonalSigns::Positive] + signs[DiagonalSigns::Negative]);
    if (isCut_ && !needsLayout()) return true;
    std::optional<Layout> layout;
    {
      std::optional<HostGraph<MV>> host;
      allocateTogether(kernels.comm(), [&] { host.emplace(entries_, weights_.data()); });
      const DistributedGraph graph = host->graph(kernels.comm());
      if (isCut_)
        layout = stale_ == Stale::Pattern ? partition_.follow(graph) : partition_.layOut(graph);
      isCut_ = layout.has_value();
      if (!layout) layout = partition_.cut(graph);
    }
    adopt(std::move(*layout), slots);
    return true;
  }

  /// New pieces have no modes yet.
  void adopt(Layout layout, const Slots<MV>& slots) {
    if (!isCut_) {
      basis_ = {};
      forgetModes();
    }
    isResumed_ = false;
    allocateTogether(slots.kernels().comm(), [&] {
      basis_.setLayout(std::move(layout), slots.kernels().rows(), partition_.pattern().size());
      slots.checkRoomForSolver();
    });
    isCut_ = true;
  }

  /// From each correction until there are as many as modes. Then from half as many again as
  /// were seen, since ever less is new in them.
  bool isLearningDue() const {
    const std::size_t interval = seen_ < basis_.modes() ? 1 : seen_ / 2;
    return !modes_.areKnown() ||
           unseen_ >= (hasChanged_ ? std::min(interval, Constants::mostCorrections) : interval);
  }

  void learn(const CoarseOperator<MV>& a, Window<MV>& window) {
    // Without entries nothing tells where the ones would have to be zero.
    Candidates<Scalar> candidates{{}, hasEntries_, hasEntries_ ? weights_.data() : a.rowSizes};
    if (!modes_.areKnown()) seen_ = 0;
    const std::size_t ages = modes_.areKnown() ? unseen_ : window.mostPairs();
    for (std::size_t age = 0; age < std::min(ages, window.mostPairs()); ++age) {
      for (std::size_t j = 0; j < window.columns(); ++j) {
        if (age >= window.pairs(j) || candidates.corrections.size() == Constants::mostCorrections)
          continue;
        const std::size_t slot = window.method(j).order().slot(window.pairs(j) - 1 - age);
        candidates.corrections.push_back(window.slots().at(j, {Side::Solution, slot}));
      }
    }
    modes_.learn(basis_, candidates, a.operators.apply, window.scratch());
    seen_ += ages;
    unseen_ = 0;
    hasChanged_ = false;
  }

  /// The images and this rank's part of G, from the entries.
  std::vector<double> sweep(const Kernels& kernels, bool isNewBasis) {
    const std::size_t rows = kernels.rows();
    const double masked =
        maskGroup(Exec(), rows, basis_.column(Columns::Basis, 0), weights_.data());
    if (kernels.comm() != nullptr && (isNewBasis || kernels.holdsOnAnyRank(masked > 0))) {
      Vector all;
      allocateTogether(kernels.comm(), [&] {
        all = Vector("Wing::CoarseSpace::column", rows + entries_.ghosts());
      });
      for (std::size_t k = 0; k < groupSize; ++k) {
        BasisColumn<Scalar> column = basis_.column(Columns::Basis, k);
        readColumn(Exec(), rows, column, all.data());
        entries_.importGhosts(kernels.comm(), all.data(), all.data() + rows);
        column.entries += rows;
        writeColumn(Exec(), entries_.ghosts(), column, all.data() + rows);
      }
    }
    return basis_.sweep(entries_.blocks(), 1 / imageScale(), partition_.pattern());
  }

  /// The same from one application for each mode.
  std::vector<double> apply(const Apply<MV>& a, Scratch<MV>& scratch) {
    const BlockPattern& pattern = partition_.pattern();
    std::vector<double> g(Basis::blockWidth * pattern.columns.size());
    for (std::size_t k = 0; k < basis_.modes(); ++k) {
      readColumn(Exec(), basis_.rows(), basis_.column(Columns::Basis, k), scratch.v(0));
      const Scalar* const image = scratch.apply(a);
      writeColumn(Exec(), basis_.rows(), basis_.column(Columns::Images, k), image,
                  1 / imageScale());
      std::vector<double> column(basis_.width());
      basis_.addRestriction(image, 1 / imageScale(), column.data());
      for (std::size_t group = 0; group < basis_.groups(); ++group) {
        const std::size_t slot =
            pattern.slot(static_cast<int>(group), static_cast<int>(k / groupSize));
        std::copy_n(&column[Basis::groupWidth * group], Basis::groupWidth,
                    &g[Basis::blockWidth * slot + Basis::groupWidth * (k % groupSize)]);
      }
    }
    return g;
  }

  using Vector = typename Kernels::Storage;

  MatrixEntries<MV> entries_;
  double patternSum_ = 0;  // checksums of the matrix
  double valuesSum_ = 0;
  Vector weights_;
  Partition partition_;
  Basis basis_;
  SlowModes<MV> modes_;
  CoarseSolver solver_;
  Stale stale_ = Stale::Pattern;
  std::size_t dimension_ = 0;
  double amplification_ = 0;  // the longest step that it makes of a residual of length 1, roughly
  SelfTests tests_;
  SolveCounts::Coarse lastUpdate_ = SolveCounts::Coarse::None;
  double meanEigenvalue_ = 1;
  std::size_t seen_ = 0;  // corrections, by the modes
  std::size_t unseen_ = 0;
  bool hasEntries_ = true;
  bool isDefinite_ = true;
  bool isCut_ = false;
  bool isResumed_ = false;   // from a checkpoint, and not yet laid out for a matrix
  bool hasChanged_ = false;  // since the modes were learnt
};

}  // namespace Wing::Details

#endif
