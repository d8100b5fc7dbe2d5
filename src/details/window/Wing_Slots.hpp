// The memory of a window: N + 1 slots for x and for b in each column.
#ifndef WING_SLOTS_HPP
#define WING_SLOTS_HPP

#include <algorithm>
#include <array>
#include <optional>

#include "details/methods/Wing_SlotOrder.hpp"
#include "details/window/Wing_Scratch.hpp"

namespace Wing::Details {

template <class MV>
class Slots {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using MapPointer = Teuchos::RCP<const typename MV::map_type>;
  using Maps = Distribution<typename MV::map_type>;

  /// It does not communicate.
  Slots(Maps maps, std::size_t columns, std::size_t capacity)
      : maps_(std::move(maps)),
        kernels_(*map(Side::RightHandSide), maps_.comm()),
        columns_(columns) {
    append(allocate(capacity + 1));
  }

  Slots(const Slots&) = delete;
  Slots& operator=(const Slots&) = delete;
  ~Slots() = default;

  const Kernels& kernels() const { return kernels_; }
  std::size_t columns() const { return columns_.size(); }
  /// The pairs that each column has memory for, besides the spare.
  std::size_t capacity() const { return allocations_.back().first + allocations_.back().slots - 1; }
  std::size_t firstCapacity() const { return allocations_.front().slots - 1; }
  Scalar* at(std::size_t j, Stored vector) const {
    return columns_[j][index(vector.side)][vector.slot];
  }
  typename Kernels::Sources at(std::size_t j, const std::vector<Stored>& vectors) const {
    typename Kernels::Sources sources;
    sources.reserve(vectors.size() + 2);
    for (const Stored& vector : vectors) sources.push_back(at(j, vector));
    return sources;
  }
  const Maps& maps() const { return maps_; }
  const MapPointer& map(Side side) const { return maps_.map(side); }

  /// The solver may take so many for each column.
  void setSolverVectors(std::size_t vectors) { solverVectors_ = vectors; }

  /// Throws on this rank unless the solver's vectors would still fit beside all that Wing holds.
  void checkRoomForSolver() const {
    const std::size_t width = columns() * solverVectors_;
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
  void serializeGrowth(const Archive& archive, std::size_t mostPairs) {
    std::vector<std::size_t> steps;
    for (std::size_t k = 1; k < allocations_.size(); ++k) steps.push_back(allocations_[k].slots);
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

  /// Goes on with the maps of vectors that fit; see Distribution. Collective.
  void follow(const MV& x, const MV& b, bool hasOtherRanks) {
    maps_.follow(x.getMap(), b.getMap(), hasOtherRanks);
    kernels_ = Kernels(*map(Side::RightHandSide), maps_.comm());
  }

  /// b = A x in the slots of `pairs`.
  void multiplyInPlace(const Operators<MV>& a, std::size_t j, std::vector<Stored> pairs,
                       Scratch<MV>& scratch) {
    if (!a.takesAnyColumns()) {
      // It sees only a copy: an operator that works on the host would fetch the whole window.
      for (const Stored& x : pairs) {
        kernels_.copy(scratch.v(j), at(j, x));
        kernels_.copy(at(j, {Side::RightHandSide, x.slot}), scratch.apply(a.apply, j));
      }
      return;
    }
    std::sort(pairs.begin(), pairs.end(), [](Stored p, Stored q) { return p.slot < q.slot; });
    for (std::size_t i = 0, count = 0; i < pairs.size(); i += count) {
      const std::size_t slot = pairs[i].slot;
      const Allocation& allocation = allocationOf(slot);
      const std::size_t most =
          std::min(pairs.size() - i, allocation.first + allocation.slots - slot);
      for (count = 1; count < most && pairs[i + count].slot == slot + count;) ++count;
      const std::size_t first = j * allocation.slots + slot - allocation.first;
      const auto run = [&](Side side) {
        const Storage view = Kokkos::subview(allocation.sides[index(side)],
                                             std::pair(std::size_t{0}, kernels_.rows()),
                                             std::pair(first, first + count));
        return MV(map(side), view);
      };
      MV images = run(Side::RightHandSide);
      a.apply(run(Side::Solution), images);
    }
  }

 private:
  /// Unlike a multivector it has no mirror on the host.
  using Storage = typename MV::dual_view_type::t_dev;
  using Views = std::array<Storage, 2>;

  /// The slots of one allocation, for all columns.
  struct Allocation {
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
    allocations_.push_back({allocations_.empty() ? 0 : capacity() + 1, slots, sides});
    for (const Side side : bothSides) {
      const Storage& view = sides[index(side)];
      for (std::size_t k = 0; k < view.extent(1); ++k) {
        columns_[k / slots][index(side)].push_back(view.data() + k * view.extent(0));
      }
    }
  }

  Allocation& allocationOf(std::size_t slot) {
    return *std::find_if(allocations_.begin(), allocations_.end(),
                         [slot](const Allocation& allocation) {
                           return slot < allocation.first + allocation.slots;
                         });
  }

  Maps maps_;
  Kernels kernels_;
  std::vector<std::array<std::vector<Scalar*>, 2>> columns_;  // by side and slot
  std::vector<Allocation> allocations_;
  std::size_t solverVectors_ = 0;
  bool isOutOfMemory_ = false;
};

}  // namespace Wing::Details

#endif
