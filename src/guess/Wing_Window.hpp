// The memory of a history: N + 1 slots for x and for b in each column, and work vectors.
#ifndef WING_WINDOW_HPP
#define WING_WINDOW_HPP

#include <array>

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
      for (const Side side : {Side::Solution, Side::RightHandSide}) {
        first_[index(side)] = Kernels::write(window.sides_[index(side)], column * window.slots_);
      }
      stride_ = kernels_.rows() == 0 ? 0 : paddedRows(kernels_.rows());
    }

    Scalar* at(Stored vector) const { return first_[index(vector.side)] + vector.slot * stride_; }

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
    std::array<Scalar*, 2> first_{};
    std::size_t stride_;
  };

  /// The models give the maps; `columns` need not be theirs.
  Window(const MV& xModel, const MV& bModel, std::size_t columns, int windowSize)
      : kernels_(bModel),
        columns_(columns),
        slots_(static_cast<std::size_t>(windowSize) + 1),
        maps_{xModel.getMap(), bModel.getMap()},
        sides_{allocate("Wing::Window::x", maps_[0], columns * slots_),
               allocate("Wing::Window::b", maps_[1], columns * slots_)} {}

  const Kernels& kernels() const { return kernels_; }
  std::size_t columns() const { return columns_; }
  Column column(std::size_t j) { return {*this, j}; }
  const MV& all(Side side) const { return sides_[index(side)]; }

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

  /// The first `count` slots of column j.
  Teuchos::RCP<MV> leadingSlots(Side side, std::size_t j, std::size_t count) {
    const auto first = static_cast<Teuchos::Ordinal>(j * slots_);
    return sides_[index(side)].subViewNonConst(
        Teuchos::Range1D(first, first + static_cast<Teuchos::Ordinal>(count) - 1));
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

 private:
  static std::size_t index(Side side) { return static_cast<std::size_t>(side); }

  /// Each slot starts on a cache line, and an odd number of them after the last. At lengths near a
  /// power of two the same row of every slot would otherwise fall into the same cache set.
  static std::size_t paddedRows(std::size_t rows) {
    constexpr std::size_t line = 64 / sizeof(Scalar);
    return rows == 0 ? 0 : ((rows + line - 1) / line | 1U) * line;
  }

  MV allocate(const char* label, const MapPointer& map, std::size_t count) const {
    const std::pair<std::size_t, std::size_t> rows(0, kernels_.rows());
    const typename MV::dual_view_type padded(label, paddedRows(rows.second), count);
    return MV(map, Kokkos::subview(padded, rows, Kokkos::ALL()), padded);
  }

  Kernels kernels_;
  std::size_t columns_;
  std::size_t slots_;
  std::array<MapPointer, 2> maps_;
  std::array<MV, 2> sides_;
  std::array<Teuchos::RCP<MV>, 3> work_;
};

}  // namespace Wing::Details

#endif
