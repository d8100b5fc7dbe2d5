// The memory of a window: N + 1 slots for x and for b in each column, and work vectors.
#ifndef WING_SLOTS_HPP
#define WING_SLOTS_HPP

#include <algorithm>
#include <array>
#include <optional>

#include "details/methods/Wing_Stored.hpp"
#include "details/window/Wing_Distribution.hpp"
#include "details/window/Wing_Multiply.hpp"

namespace Wing::Details {

enum class Work { Residual, Second, Third };
/// The vectors of the search for decoupled rows.
enum class Probe { Noise, Image, Kept };

template <class MV>
class Slots {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using MapPointer = Teuchos::RCP<const typename MV::map_type>;
  using Maps = Distribution<typename MV::map_type>;

  /// One column's vectors, by the names that its method has for them.
  class Column {
   public:
    explicit Column(const Kernels& kernels) : kernels_(kernels) {}

    void addSlot(Side side, Scalar* vector) { slots_[index(side)].push(vector); }

    Scalar* at(Stored vector) const { return slots_[index(vector.side)].items[vector.slot]; }

    typename Kernels::Sources at(const std::vector<Stored>& vectors) const {
      typename Kernels::Sources sources;
      sources.reserve(vectors.size() + 1);
      for (const Stored& vector : vectors) sources.push_back(at(vector));
      return sources;
    }

    /// One global reduction.
    std::vector<Products> dots(const std::vector<DotRequest>& requests, Precision precision) const {
      std::vector<Products> results;
      results.reserve(requests.size());
      for (const DotRequest& request : requests) {
        results.push_back(kernels_.localDots(at(request.left), at(request.right), precision));
      }
      kernels_.reduce(results);
      return results;
    }

   private:
    const Kernels& kernels_;
    std::array<ShortList<Scalar*>, 2> slots_;
  };

  /// It does not communicate.
  Slots(Maps maps, std::size_t columns, std::size_t capacity)
      : maps_(std::move(maps)),
        kernels_(*map(Side::RightHandSide), maps_.comm()),
        columns_(columns, Column(kernels_)) {
    append(allocate(capacity + 1));
  }

  Slots(const Slots&) = delete;
  Slots& operator=(const Slots&) = delete;
  ~Slots() = default;

  const Kernels& kernels() const { return kernels_; }
  std::size_t columns() const { return columns_.size(); }
  /// The pairs that each column has memory for, besides the spare.
  std::size_t capacity() const { return blocks_.back().first + blocks_.back().slots - 1; }
  std::size_t firstCapacity() const { return blocks_.front().slots - 1; }
  Column& column(std::size_t j) { return columns_[j]; }
  const Maps& maps() const { return maps_; }
  const MapPointer& map(Side side) const { return maps_.map(side); }

  /// Before each wrapped solve, which may take so many vectors for each column. Collective.
  void prepareForSolver(std::size_t vectors) {
    solverVectors_ = vectors;
    work(Work::Residual);
    work(Work::Second);
  }

  /// Throws on this rank unless the solver's vectors would still fit beside all that Wing holds.
  void checkRoomForSolver(std::optional<std::size_t> vectors = std::nullopt) const {
    const std::size_t width = columns() * vectors.value_or(solverVectors_);
    if (width == 0) return;
    const Storage room(Kokkos::view_alloc(Kokkos::WithoutInitializing, "Room for the solver"),
                       kernels_.rows(), width);
  }

  /// Allocates what is missing for so many pairs, and returns the capacity. Once any rank has run
  /// out of memory, the window grows no more. Collective.
  std::size_t reserve(std::size_t pairs) {
    if (pairs <= capacity() || isOutOfMemory_) return capacity();
    try {
      Views views;
      allocateTogether(kernels_.comm(), [&] {
        views = allocate(pairs - capacity());
        checkRoomForSolver();
      });
      append(views);
    } catch (const OutOfMemory&) {
      isOutOfMemory_ = true;
    }
    return capacity();
  }

  /// How the memory has grown, up to `mostPairs`. The operator is applied to the slots of one
  /// allocation at once, which changes its rounding.
  void transferGrowth(const Archive& archive, std::size_t mostPairs) {
    std::vector<std::size_t> steps;
    for (std::size_t k = 1; k < blocks_.size(); ++k) steps.push_back(blocks_[k].slots);
    archive.field("growth", steps);
    for (std::size_t k = 0; k < steps.size() && archive.isLoading(); ++k) {
      archive.require(steps[k] > 0 && capacity() + steps[k] <= mostPairs, "growth");
      append(allocate(steps[k]));
    }
  }

  /// On this rank: whether `v` is laid out like this side.
  bool fits(Side side, const MV& v) const {
    return v.getNumVectors() == columns() && maps_.hasRowsOf(side, *v.getMap());
  }

  /// The same on all ranks, since its map is the last one seen.
  bool hasSeen(Side side, const MV& v) const {
    return v.getNumVectors() == columns() && maps_.hasSeen(side, v.getMap());
  }

  /// Goes on with the maps of vectors that fit. Collective.
  void follow(const MV& x, const MV& b) {
    maps_.follow(x.getMap(), b.getMap());
    kernels_ = Kernels(*map(Side::RightHandSide), maps_.comm());
    likeX_ = {};
    for (Teuchos::RCP<MV>& vector : work_) {
      if (!vector.is_null()) vector = vector->offsetViewNonConst(map(Side::RightHandSide), 0);
    }
  }

  /// y = A x for one stored x, into column j of the residual work vector. The operator sees only a
  /// copy, in `stage`: one that works on the host would otherwise fetch the whole window.
  Scalar* multiply(std::size_t j, Stored x, const Multiply<MV>& matrix, Work stage) {
    const auto copy = workLikeX(stage)->getVectorNonConst(j);
    const auto image = work(Work::Residual)->getVectorNonConst(j);
    kernels_.copy(Kernels::write(*copy, 0), columns_[j].at(x));
    matrix.apply(*copy, *image);
    return Kernels::write(*image, 0);
  }

  /// b = A x in the slots of `pairs`. It may overwrite the work vectors.
  void multiplyInPlace(std::size_t j, std::vector<Stored> pairs, const Multiply<MV>& matrix) {
    if (!matrix.takesBlocks()) {
      for (const Stored& x : pairs) {
        kernels_.copy(columns_[j].at({Side::RightHandSide, x.slot}),
                      multiply(j, x, matrix, Work::Second));
      }
      return;
    }
    std::sort(pairs.begin(), pairs.end(), [](Stored a, Stored b) { return a.slot < b.slot; });
    for (std::size_t i = 0, count = 0; i < pairs.size(); i += count) {
      const std::size_t slot = pairs[i].slot;
      const Block& block = blockOf(slot);
      const std::size_t most = std::min(pairs.size() - i, block.first + block.slots - slot);
      for (count = 1; count < most && pairs[i + count].slot == slot + count;) ++count;
      const std::size_t at = j * block.slots + slot - block.first;
      const auto run = [&](Side side) {
        const Storage view =
            Kokkos::subview(block.sides[index(side)], std::pair(std::size_t{0}, kernels_.rows()),
                            std::pair(at, at + count));
        return MV(map(side), view);
      };
      MV images = run(Side::RightHandSide);
      matrix.apply(run(Side::Solution), images);
    }
  }

  /// Shaped like b. Its first use allocates it, and is collective.
  const Teuchos::RCP<MV>& work(Work which) {
    return allocated(work_[static_cast<std::size_t>(which)], "Wing::Window::work", columns());
  }

  /// A work vector, on the map of x.
  const Teuchos::RCP<MV>& workLikeX(Work which = Work::Second) {
    Teuchos::RCP<MV>& vector = likeX_[static_cast<std::size_t>(which)];
    if (vector.is_null()) vector = work(which)->offsetViewNonConst(map(Side::Solution), 0);
    return vector;
  }

  /// One column, which lasts until releaseProbes().
  MV probe(Probe which) {
    const MV& v = *allocated(probes_[static_cast<std::size_t>(which)], "Wing::Window::probe", 1);
    return MV(v, map(which == Probe::Image ? Side::RightHandSide : Side::Solution), 0);
  }
  void releaseProbes() { probes_ = {}; }

 private:
  /// Unlike a multivector it has no mirror on the host.
  using Storage = typename MV::dual_view_type::t_dev;
  using Views = std::array<Storage, 2>;

  /// The slots of one allocation, for all columns.
  struct Block {
    std::size_t first;
    std::size_t slots;
    Views sides;
  };

  static std::size_t index(Side side) { return static_cast<std::size_t>(side); }

  /// Each slot starts on a cache line, and an odd number of them after the last. At lengths near a
  /// power of two the same row of every slot would otherwise fall into the same cache set.
  static std::size_t paddedRows(std::size_t rows) {
    constexpr std::size_t line = 64 / sizeof(Scalar);
    return rows == 0 ? 0 : ((rows + line - 1) / line | 1U) * line;
  }

  const Teuchos::RCP<MV>& allocated(Teuchos::RCP<MV>& vector, const char* label,
                                    std::size_t width) const {
    if (vector.is_null()) {
      using Dual = typename MV::dual_view_type;
      Dual view;
      allocateTogether(kernels_.comm(),
                       [&] { view = Dual(std::string(label), kernels_.rows(), width); });
      vector = Teuchos::rcp(new MV(map(Side::RightHandSide), view));
    }
    return vector;
  }

  Views allocate(std::size_t slots) const {
    const std::size_t rows = paddedRows(kernels_.rows());
    // A slot is written before it is read, and one that stays empty then costs no page faults.
    const auto storage = [&](const std::string& label) {
      return Storage(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), rows,
                     columns() * slots);
    };
    return {storage("Wing::Window::x"), storage("Wing::Window::b")};
  }

  void append(const Views& sides) {
    const std::size_t slots = sides[0].extent(1) / columns();
    blocks_.push_back({blocks_.empty() ? 0 : capacity() + 1, slots, sides});
    for (const Side side : {Side::Solution, Side::RightHandSide}) {
      const Storage& view = sides[index(side)];
      for (std::size_t k = 0; k < view.extent(1); ++k) {
        columns_[k / slots].addSlot(side, view.data() + k * view.extent(0));
      }
    }
  }

  Block& blockOf(std::size_t slot) {
    return *std::find_if(blocks_.begin(), blocks_.end(),
                         [slot](const Block& block) { return slot < block.first + block.slots; });
  }

  Maps maps_;
  Kernels kernels_;
  std::vector<Column> columns_;
  std::vector<Block> blocks_;
  std::array<Teuchos::RCP<MV>, 3> work_;
  std::array<Teuchos::RCP<MV>, 3> likeX_;
  std::array<Teuchos::RCP<MV>, 3> probes_;
  std::size_t solverVectors_ = 0;
  bool isOutOfMemory_ = false;
};

}  // namespace Wing::Details

#endif
