// The pieces and B in a checkpoint. They go by rows, so that they load on any ranks.
#ifndef WING_BASISARCHIVE_HPP
#define WING_BASISARCHIVE_HPP

#include <cstring>

#include "details/coarse/Wing_Partition.hpp"
#include "details/coarse/Wing_SlowModes.hpp"

namespace Wing::Details {

/// Loading gives `basis` the rows of these pieces, and no borders between them.
template <class MV>
void serializePieces(const Archive& archive, Partition& partition,
                     typename SlowModes<MV>::Basis& basis, std::size_t rows) {
  using Kernels = ColumnKernels<MV>;
  using Real = typename Kernels::Info::Real;
  constexpr std::size_t stride = sizeof(typename Kernels::Scalar);
  Aggregates pieces = partition.pieces();
  const double borders = archive.value("borders", partition.borders());
  archive.field("count", pieces.count);
  char* const bytes = archive.vector("ofRow", Side::Solution, stride * rows);
  pieces.of.resize(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    auto piece = static_cast<Real>(pieces.of[row]);
    if (!archive.isLoading()) std::memcpy(bytes + stride * row, &piece, sizeof piece);
    std::memcpy(&piece, bytes + stride * row, sizeof piece);
    archive.require(piece >= 0 && piece < static_cast<Real>(pieces.count), "ofRow");
    pieces.of[row] = static_cast<int>(piece);
  }
  if (archive.isLoading()) basis.setLayout(partition.resume(pieces, borders), rows, pieces.count);
}

/// One vector for each mode. `basis` has its layout.
template <class MV>
void serializeBasis(const Archive& archive, typename SlowModes<MV>::Basis& basis,
                    const ColumnKernels<MV>& kernels) {
  using Scalar = typename ColumnKernels<MV>::Scalar;
  const typename ColumnKernels<MV>::Exec exec;
  const Kokkos::View<Scalar*, typename MV::device_type> v("Wing::CoarseSpace::column",
                                                          kernels.rows());
  for (std::size_t k = 0; k < basis.modes(); ++k) {
    const BasisColumn<Scalar> column = basis.column(Columns::Basis, k);
    readColumn(exec, v.size(), column, v.data());
    kernels.serialize(archive, std::to_string(k), Side::Solution, v.data());
    if (!archive.isLoading()) continue;
    writeColumn(exec, v.size(), column, v.data());
  }
  exec.fence();
}

}  // namespace Wing::Details

#endif
