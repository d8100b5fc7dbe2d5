// The kernels of deflation on a cube that is cut into boxes. Needs Kokkos alone.
#ifndef WING_BENCH_COARSEKERNELS_HPP
#define WING_BENCH_COARSEKERNELS_HPP

#include <numeric>

#include "details/coarse/Wing_Layout.hpp"
#include "details/linalg/kernels/Wing_MatrixSweeps.hpp"

namespace Wing::Bench {

/// A seven-point matrix with 2e6 rows, in 216 pieces.
template <class Scalar>
class CoarseKernels {
 public:
  using Exec = Kokkos::DefaultHostExecutionSpace;

  struct Kernel {
    const char* name;
    std::function<void(const Exec&)> run;
  };

  CoarseKernels() {
    Details::RowPieces pieces;
    for (std::size_t row = 0; row < rows; ++row) {
      std::size_t piece = 0;
      for (const std::size_t stride : {std::size_t{1}, side, side * side}) {
        const std::size_t at = row / stride % side;
        piece = boxes * piece + at * boxes / side;
        if (at > 0) columns_.push_back(static_cast<int>(row - stride));
        if (at + 1 < side) columns_.push_back(static_cast<int>(row + stride));
      }
      columns_.push_back(static_cast<int>(row));
      starts_.push_back(columns_.size());
      pieces.own.push_back(static_cast<int>(piece));
    }
    pieces.sources = {pieces.own, boxes * boxes * boxes};
    const auto edges = [this](std::size_t row, std::vector<Details::Edge>& list) {
      for (auto k = starts_[row]; k < starts_[row + 1]; ++k) list.push_back({columns_[k], 1});
    };
    layout_ = Details::layOutPieces({rows, edges, {}}, pieces);
    std::iota(rowOfColumn_.begin(), rowOfColumn_.end(), 0);
    values_ = wavy<Scalar>(columns_.size());
    basis_ = wavy<Single>(width * layout_.basis.entries);
    images_.resize(width * layout_.images.entries);
    sums_.resize(2 * width * layout_.images.segments.size());
    blocks_.resize(width * width * layout_.images.segments.size());
  }

  /// In this order, each finds what it reads.
  std::vector<Kernel> kernels() {
    using namespace Details;
    const Matrix a{
        starts_.data(), columns_.data(), values_.data(), rowOfColumn_.data(), 0, rows, 1, true};
    const auto basis = columnsOf(layout_.basis, basis_);
    const auto images = columnsOf(layout_.images, images_);
    const Restrictions<Scalar> both{
        {{basis, v_.data(), sums_.data()}, {images, v_.data(), &sums_[sums_.size() / 2]}}, 2};
    const ImageSweep<Scalar, Matrix> sweep{a, images, basis.values,  layout_.entries.data(),
                                           1, false,  blocks_.data()};
    const DiagonalRow<Scalar, Matrix> diagonal{a, weights_.data(), true};
    const Prolongation<Scalar> fromBasis{basis, c_.data(), v_.data(), out_[0].data()};
    const Prolongation<Scalar> fromImages{images, c_.data(), v_.data(), out_[1].data()};
    return {
        {"checksum",
         [this](const Exec& e) { checksum_ = checksum(e, values_.data(), values_.size()); }},
        {"diagonal", [this, diagonal](const Exec& e) { signs_ = weighRows(e, diagonal); }},
        {"A B and G",
         [this, sweep](const Exec& e) { sweepImages(e, layout_.images.segments.size(), sweep); }},
        {"B^H r and (A B)^H u", [both](const Exec& e) { restrictToSegments(e, both); }},
        {"u + B c", [fromBasis](const Exec& e) { prolongFromSegments(e, fromBasis); }},
        {"r - A B c", [fromImages](const Exec& e) { prolongFromSegments(e, fromImages); }}};
  }

  /// Over the bits of all that the kernels have written.
  std::uint64_t checksumOfResults() const {
    const auto of = [](const auto& v) {
      return Details::checksum(Exec(), std::data(v), std::size(v));
    };
    return checksum_ + of(signs_.at) + of(weights_) + of(images_) + of(blocks_) + of(sums_) +
           of(out_[0]) + of(out_[1]);
  }

 private:
  using Single = Details::Single<Scalar>;
  using Double = Details::Double<Scalar>;
  using Matrix = Details::LocalMatrix<Scalar, std::size_t, int>;

  static constexpr std::size_t side = 126;
  static constexpr std::size_t rows = side * side * side;
  static constexpr std::size_t boxes = 6;
  static constexpr std::size_t width = Details::groupSize;

  template <class T>
  static std::vector<T> wavy(std::size_t count) {
    std::vector<T> items(count);
    for (std::size_t i = 0; i < count; ++i) {
      items[i] = Details::ScalarInfo<T>::from(std::polar(1.0, static_cast<double>(i)));
    }
    return items;
  }

  Details::SegmentedColumns<Single> columnsOf(const Details::Tiling& tiling,
                                              std::vector<Single>& values) const {
    return {tiling.tiles.size() - 1, tiling.tiles.data(), tiling.segments.data(),
            layout_.rows.data(), values.data()};
  }

  std::vector<std::size_t> starts_{0};
  std::vector<int> columns_;
  std::vector<int> rowOfColumn_ = std::vector<int>(rows);
  std::vector<Scalar> values_;
  Details::Layout layout_;
  std::vector<Single> basis_;
  std::vector<Single> images_;
  std::vector<Scalar> v_ = wavy<Scalar>(rows);
  std::vector<Double> c_ = wavy<Double>(width * boxes * boxes * boxes);
  std::uint64_t checksum_ = 0;
  Details::DiagonalSigns::Counts signs_;
  std::vector<Scalar> weights_ = v_;
  std::vector<Double> blocks_;
  std::vector<Double> sums_;
  std::vector<Scalar> out_[2] = {v_, v_};
};

}  // namespace Wing::Bench

#endif
