// The memory of a history: N + 1 slots for x and for b in each column, and work vectors.
#ifndef WING_WINDOW_HPP
#define WING_WINDOW_HPP

#include <algorithm>
#include <array>
#include <optional>

#include "guess/Wing_Columns.hpp"
#include "guess/Wing_PairVectors.hpp"
#include "kernels/Wing_Rotate.hpp"

namespace Wing::Details {

enum class Work { Residual, Second, Third };

template <class MV>
class Window {
 public:
  using Kernels = Columns<MV>;
  using Scalar = typename Kernels::Scalar;
  using MapPointer = Teuchos::RCP<const typename MV::map_type>;

  /// One column's vectors, as its method sees them.
  class Column final : public PairVectors {
   public:
    Column(Window& window, std::size_t column) : kernels_(window.kernels_) {
      const std::size_t stride = paddedRows(kernels_.rows());
      for (const Side side : {Side::Solution, Side::RightHandSide}) {
        for (Block& block : window.blocks_) {
          Scalar* const first = Kernels::write(block.sides[index(side)], column * block.slots);
          for (std::size_t k = 0; k < block.slots; ++k) {
            slots_[index(side)].push(first + k * stride);
          }
        }
      }
    }

    Scalar* at(Stored vector) const { return slots_[index(vector.side)].items[vector.slot]; }

    typename Kernels::Sources at(const std::vector<Stored>& vectors) const {
      typename Kernels::Sources sources;
      sources.reserve(vectors.size() + 1);
      for (const Stored& vector : vectors) sources.push_back(at(vector));
      return sources;
    }

    std::vector<Products> dots(const std::vector<DotRequest>& requests,
                               Precision precision) override {
      std::vector<Products> results;
      results.reserve(requests.size());
      for (const DotRequest& request : requests) {
        results.push_back(kernels_.localDots(at(request.left), at(request.right), precision));
      }
      kernels_.reduce(results);
      return results;
    }

    void combine(Stored target, const std::vector<Stored>& terms, const Numbers& weights) override {
      kernels_.combine(at(target), at(terms), weights);
    }

    void rotate(const std::vector<Stored>& vectors, const std::vector<Givens>& turns) override {
      VectorList<Scalar> list(kernels_.rows());
      for (const Stored& vector : vectors) list.push(at(vector));
      Rotations<Scalar> rotations;
      for (const Givens& turn : turns) {
        rotations.cosines.push(static_cast<typename Kernels::Info::Real>(turn.cosine));
        rotations.sines.push(Kernels::Info::from(turn.sine));
      }
      Details::rotate(typename Kernels::Exec(), list, rotations);
    }

   private:
    const Kernels& kernels_;
    std::array<ShortList<Scalar*>, 2> slots_;
  };

  /// The models give the maps; `columns` need not be theirs.
  Window(const MV& xModel, const MV& bModel, std::size_t columns, std::size_t capacity)
      : kernels_(bModel),
        columns_(columns),
        maps_{xModel.getMap(), bModel.getMap()},
        known_(columns) {
    append(allocate(capacity + 1));
  }

  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;
  ~Window() = default;

  const Kernels& kernels() const { return kernels_; }
  std::size_t columns() const { return columns_; }
  /// The pairs that each column has memory for, besides the spare.
  std::size_t capacity() const { return blocks_.back().first + blocks_.back().slots - 1; }
  /// Good until the next view() or reserve().
  Column& column(std::size_t j) {
    if (!known_[j]) known_[j].emplace(*this, j);
    return *known_[j];
  }
  /// A multivector on the map of this side.
  const MV& model(Side side) const { return blocks_.front().sides[index(side)]; }

  /// Allocates what is missing for so many pairs, and returns the capacity. Once any rank has run
  /// out of memory, the window grows no more. Collective.
  std::size_t reserve(std::size_t pairs) {
    if (pairs <= capacity() || isStunted_) return capacity();
    std::optional<Views> views;
    try {
      views = allocate(pairs - capacity());
    } catch (const std::exception&) {  // Kokkos's type for this depends on its release
      views.reset();
    }
    std::vector<Products> failures{{{{views ? 0.0 : 1.0, 0}, {}}}};
    kernels_.reduce(failures);
    isStunted_ = failures[0][0].real.hi > 0;
    if (views && !isStunted_) append(*views);
    return capacity();
  }

  /// Whether `v` is laid out like this side. Collective, and free of communication for a map
  /// object that was the last one seen.
  bool fits(Side side, const MV& v) {
    MapPointer& known = maps_[index(side)];
    if (v.getNumVectors() != columns_) return false;
    if (v.getMap().get() == known.get()) return true;
    if (!v.getMap()->isSameAs(*known)) return false;
    known = v.getMap();
    return true;
  }

  /// `count` slots of column j, from `first` on. They lie in one block.
  Teuchos::RCP<MV> view(std::size_t j, Stored first, std::size_t count) {
    forgetPointers();  // an operator may work on the host
    Block& block = blockOf(first.slot);
    const auto at = static_cast<Teuchos::Ordinal>(j * block.slots + first.slot - block.first);
    return block.sides[index(first.side)].subViewNonConst(
        Teuchos::Range1D(at, at + static_cast<Teuchos::Ordinal>(count) - 1));
  }

  /// Calls action(x, b) on the slots of `pairs`, up to `width` neighbours at a time.
  template <class Action>
  void forEachRun(std::size_t j, std::vector<Stored> pairs, std::size_t width,
                  const Action& action) {
    std::sort(pairs.begin(), pairs.end(), [](Stored a, Stored b) { return a.slot < b.slot; });
    for (std::size_t i = 0, count = 0; i < pairs.size(); i += count) {
      const std::size_t slot = pairs[i].slot;
      const Block& block = blockOf(slot);
      const std::size_t most =
          std::min({width, pairs.size() - i, block.first + block.slots - slot});
      for (count = 1; count < most && pairs[i + count].slot == slot + count;) ++count;
      action(*view(j, {Side::Solution, slot}, count), *view(j, {Side::RightHandSide, slot}, count));
    }
  }

  /// Shaped like b, and allocated at its first use.
  const Teuchos::RCP<MV>& work(Work which) {
    Teuchos::RCP<MV>& vector = work_[static_cast<std::size_t>(which)];
    if (vector.is_null()) {
      const typename MV::dual_view_type view("Wing::Window::work", kernels_.rows(), columns_);
      vector = Teuchos::rcp(new MV(maps_[1], view));
    }
    return vector;
  }

  /// The second work vector, on the map of x.
  const Teuchos::RCP<MV>& workLikeX() {
    if (likeX_.is_null()) likeX_ = work(Work::Second)->offsetViewNonConst(maps_[0], 0);
    return likeX_;
  }

 private:
  /// The slots of one allocation, for all columns.
  struct Block {
    std::size_t first;
    std::size_t slots;
    std::array<MV, 2> sides;
  };
  using Views = std::array<typename MV::dual_view_type, 2>;

  static std::size_t index(Side side) { return static_cast<std::size_t>(side); }

  /// Each slot starts on a cache line, and an odd number of them after the last. At lengths near a
  /// power of two the same row of every slot would otherwise fall into the same cache set.
  static std::size_t paddedRows(std::size_t rows) {
    constexpr std::size_t line = 64 / sizeof(Scalar);
    return rows == 0 ? 0 : ((rows + line - 1) / line | 1U) * line;
  }

  Views allocate(std::size_t slots) const {
    using View = typename MV::dual_view_type;
    const std::size_t rows = paddedRows(kernels_.rows());
    return {View("Wing::Window::x", rows, columns_ * slots),
            View("Wing::Window::b", rows, columns_ * slots)};
  }

  void append(const Views& padded) {
    const std::pair<std::size_t, std::size_t> rows(0, kernels_.rows());
    forgetPointers();
    const auto side = [&](std::size_t k) {
      return MV(maps_[k], Kokkos::subview(padded[k], rows, Kokkos::ALL()), padded[k]);
    };
    blocks_.push_back(
        {blocks_.empty() ? 0 : capacity() + 1, padded[0].extent(1) / columns_, {side(0), side(1)}});
  }

  void forgetPointers() {
    for (std::optional<Column>& column : known_) column.reset();
  }

  Block& blockOf(std::size_t slot) {
    return *std::find_if(blocks_.begin(), blocks_.end(),
                         [slot](const Block& block) { return slot < block.first + block.slots; });
  }

  Kernels kernels_;
  std::size_t columns_;
  std::array<MapPointer, 2> maps_;
  std::vector<std::optional<Column>> known_;  // asking Tpetra for pointers takes microseconds
  std::vector<Block> blocks_;
  std::array<Teuchos::RCP<MV>, 3> work_;
  Teuchos::RCP<MV> likeX_;
  bool isStunted_ = false;
};

}  // namespace Wing::Details

#endif
