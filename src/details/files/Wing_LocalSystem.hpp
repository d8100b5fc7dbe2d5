// From Tpetra's objects to the entries that a Recording writes.
#ifndef WING_LOCALSYSTEM_HPP
#define WING_LOCALSYSTEM_HPP

#include <Tpetra_RowMatrix.hpp>

#include "details/files/Wing_Recording.hpp"
#include "details/trilinos/Wing_TrilinosVersion.hpp"
#include "details/window/Wing_Operators.hpp"

namespace Wing::Details {

template <class Scalar>
Number toNumber(const Scalar& value) {
  if constexpr (std::is_floating_point_v<Scalar>) {
    return static_cast<double>(value);
  } else {
    return {static_cast<double>(value.real()), static_cast<double>(value.imag())};
  }
}

template <class Map>
std::vector<long long> globalIds(const Map& map) {
  std::vector<long long> ids(localSize(map));
  for (std::size_t i = 0; i < ids.size(); ++i) {
    ids[i] = map.getGlobalElement(static_cast<typename Map::local_ordinal_type>(i));
  }
  return ids;
}

/// Those of the points in each block of `map`, as Tpetra numbers them.
template <class Map>
std::vector<long long> pointIds(const Map& map, std::size_t blockSize) {
  const auto size = static_cast<long long>(blockSize);
  const long long base = map.getIndexBase();
  std::vector<long long> ids;
  for (const long long block : globalIds(map)) {
    for (long long k = 0; k < size; ++k) ids.push_back(base + (block - base) * size + k);
  }
  return ids;
}

template <class RowMatrix>
std::vector<Entry> localEntries(const RowMatrix& matrix) {
  if (matrix.getColMap().is_null()) throw std::runtime_error("the matrix has no column map");
  const MatrixBlocks blocks = blocksOf(matrix);
  const std::size_t size = blocks.size;
  const std::vector<long long> rowIds = pointIds(*matrix.getRowMap(), size);
  const std::vector<long long> columnIds = pointIds(*matrix.getColMap(), size);
  typename RowMatrix::nonconst_local_inds_host_view_type indices;
  typename RowMatrix::nonconst_values_host_view_type values;
  std::vector<Entry> entries;
  for (std::size_t first = 0; first < rowIds.size(); first += size) {
    const auto row = static_cast<typename RowMatrix::local_ordinal_type>(first / size);
    std::size_t count = matrix.getNumEntriesInLocalRow(row);
    if (count > indices.size()) {
      indices = decltype(indices)("Wing::LocalSystem::indices", 2 * count);
      values = decltype(values)("Wing::LocalSystem::values", 2 * count * size * size);
    }
    matrix.getLocalRowCopy(row, indices, values, count);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = 0; k < count; ++k) {
        for (std::size_t j = 0; j < size; ++j) {
          entries.push_back({rowIds[first + i],
                             columnIds.at(static_cast<std::size_t>(indices(k)) * size + j),
                             toNumber(values(k * size * size + blocks.offset(i, j)))});
        }
      }
    }
  }
  return entries;
}

/// Throws where the operator does not give its entries.
template <class MV>
LocalSystem localSystem(const OperatorOf<MV>* op, const MV& b) {
  const auto* const matrix = dynamic_cast<const RowMatrixOf<MV>*>(op);
  if (matrix == nullptr) {
    throw std::runtime_error(
        "the operator is matrix-free (no Tpetra::RowMatrix), or was not handed over");
  }
  LocalSystem system;
  system.matrix = localEntries(*matrix);
  system.xIds = globalIds(*matrix->getDomainMap());
  system.bIds = globalIds(*matrix->getRangeMap());
  system.columns = b.getNumVectors();
  system.field =
      ScalarKind(ColumnKernels<MV>::Info::isComplex ? ScalarKind::Complex : ScalarKind::Real);
  for (std::size_t j = 0; j < system.columns; ++j) {
    const auto column = b.getVector(j);
    const auto values = column->getLocalViewHost(Tpetra::Access::ReadOnly);
    for (std::size_t i = 0; i < std::min(system.bIds.size(), values.extent(0)); ++i) {
      system.b.push_back({system.bIds[i], static_cast<long long>(j), toNumber(values(i, 0))});
    }
  }
  return system;
}

}  // namespace Wing::Details

#endif
