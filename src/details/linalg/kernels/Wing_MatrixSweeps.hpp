// The kernels that read the entries of a sparse matrix.
#ifndef WING_MATRIXSWEEPS_HPP
#define WING_MATRIXSWEEPS_HPP

#include <cstdint>
#include <cstring>

#include "details/linalg/kernels/Wing_BasisRows.hpp"

#include "details/linalg/kernels/Wing_Transfers.hpp"

namespace Wing::Details {

/// One rank's part of a matrix, or of one block of it, in compressed rows of dense square blocks.
template <class Scalar, class Offset, class Index>
struct LocalMatrix {
  const Offset* starts;
  const Index* columns;
  const Scalar* values;
  /// The rank's row that belongs to each column. Rows of other ranks follow its own.
  const int* rowOfColumn;
  std::size_t firstRow;  ///< among the rank's rows
  std::size_t rows;
  std::size_t blockSize;
  bool isRowMajor;

  KOKKOS_FUNCTION bool holds(std::size_t row) const {
    return row >= firstRow && row < firstRow + rows;
  }

  /// Calls body(the row that belongs to its column, value) for each entry of a row that it holds.
#ifdef __NVCC__
#pragma nv_exec_check_disable  // the host calls it too, with a body of its own
#endif
  template <class Body>
  KOKKOS_FUNCTION void forEachInRow(std::size_t row, const Body& body) const {
    row -= firstRow;
    if (blockSize == 1) {
      for (Offset k = starts[row]; k < starts[row + 1]; ++k) {
        body(static_cast<std::size_t>(rowOfColumn[columns[k]]), values[k]);
      }
      return;
    }
    const std::size_t i = row % blockSize;
    for (Offset k = starts[row / blockSize]; k < starts[row / blockSize + 1]; ++k) {
      const Scalar* const block = values + static_cast<std::size_t>(k) * blockSize * blockSize;
      const int* const others = rowOfColumn + static_cast<std::size_t>(columns[k]) * blockSize;
      for (std::size_t j = 0; j < blockSize; ++j) {
        body(static_cast<std::size_t>(others[j]),
             block[isRowMajor ? i * blockSize + j : j * blockSize + i]);
      }
    }
  }
};

KOKKOS_INLINE_FUNCTION std::uint64_t mixedWith(std::uint64_t hash, std::uint64_t bits) {
  hash = (hash ^ bits) * goldenRatio;
  return hash << 29U | hash >> 35U;
}

/// Summed over all items, a checksum in which any one change shows.
KOKKOS_INLINE_FUNCTION std::uint64_t checksumTerm(std::uint64_t bits, std::size_t place) {
  const std::uint64_t mixed = (bits ^ (bits >> 32U)) * goldenRatio;
  return (mixed ^ (mixed >> 29U)) * (2 * place + 1);
}

/// Over the bits of an array, a cache line at a time.
template <class Exec, class T>
std::uint64_t checksum(const Exec& exec, const T* items, std::size_t count) {
  constexpr std::size_t lineBytes = 64;
  const auto* const bytes = reinterpret_cast<const unsigned char*>(items);
  const std::size_t size = count * sizeof(T);
  const std::size_t lines = (size + lineBytes - 1) / lineBytes;
  return lines + sumOverRows<std::uint64_t>(
                     exec, "Wing::MatrixSweeps::checksum", lines,
                     KOKKOS_LAMBDA(std::size_t line, std::uint64_t & sum) {
                       const std::size_t first = lineBytes * line;
                       std::uint64_t hash = 0;
                       if (first + lineBytes <= size) {
                         for (std::size_t k = 0; k < lineBytes; k += sizeof hash) {
                           std::uint64_t bits = 0;
                           memcpy(&bits, bytes + first + k, sizeof bits);
                           hash = mixedWith(hash, bits);
                         }
                       } else {
                         for (std::size_t i = first; i < size; ++i)
                           hash = mixedWith(hash, bytes[i]);
                       }
                       sum += checksumTerm(hash, line);
                     });
}

/// Over the first `rows` global ids of one of Tpetra's local maps.
template <class Exec, class LocalMap>
std::uint64_t checksumOfIds(const Exec& exec, const LocalMap& map, std::size_t rows) {
  return rows + sumOverRows<std::uint64_t>(
                    exec, "Wing::MatrixSweeps::checksum", rows,
                    KOKKOS_LAMBDA(std::size_t i, std::uint64_t & sum) {
                      const auto id = map.getGlobalElement(
                          static_cast<typename LocalMap::local_ordinal_type>(i));
                      sum += checksumTerm(static_cast<std::uint64_t>(id), i);
                    });
}

/// How many rows that are coupled to others have a diagonal of each sign, and the sum of those.
struct DiagonalSigns {
  enum Sign : std::size_t { Positive, Negative, Zero, Trace };
  using Counts = Sums<double, 4>;
};

/// Sets the weights of Wing_BasisRows.hpp. Run it on the diagonal blocks first. It keeps -|a_ii| in
/// a row that it has not yet seen coupled.
template <class Scalar, class Matrix>
struct DiagonalRow {
  using Real = typename ScalarInfo<Scalar>::Real;
  /// A row whose other entries are below this share of its diagonal holds a boundary value: a slow
  /// mode is that much smaller there than next to it.
  static constexpr double leastCoupling = 0.01;

  Matrix matrix;
  Scalar* weights;
  bool isDiagonalBlock;

  KOKKOS_FUNCTION void operator()(std::size_t i, DiagonalSigns::Counts& counts) const {
    const std::size_t row = matrix.firstRow + i;
    Scalar diagonal{};
    double coupling = 0;
    matrix.forEachInRow(row, [&](std::size_t other, const Scalar& value) {
      diagonal += other == row ? value : Scalar{};
      coupling += other == row ? 0 : roughSize(value);
    });
    if (isDiagonalBlock) weights[row] = static_cast<Real>(-roughSize(diagonal));
    const auto size = -realPart(weights[row]);
    if (size < 0 || !(coupling > leastCoupling * size)) return;
    weights[row] = -weights[row];
    const double real = realPart(diagonal);
    counts.at[DiagonalSigns::Trace] += real;
    if (size == 0) counts.at[DiagonalSigns::Zero] += 1;
    if (real != 0) counts.at[real > 0 ? DiagonalSigns::Positive : DiagonalSigns::Negative] += 1;
  }
};

template <class Exec, class Scalar, class Matrix>
DiagonalSigns::Counts weighRows(const Exec& exec, const DiagonalRow<Scalar, Matrix>& row) {
  return sumOverRows<DiagonalSigns::Counts>(exec, "Wing::MatrixSweeps::diagonal", row.matrix.rows,
                                            row);
}

/// images = factor A B, and for each of their segments the block B^H A B in its rows, by columns
/// and before any rounding. A team has one segment. A matrix in several blocks adds to zeroed
/// images.
template <class Scalar, class Matrix>
struct ImageSweep {
  Matrix matrix;
  SegmentedColumns<Single<Scalar>> images;
  const Single<Scalar>* basis;
  const int* entries;  ///< of the basis, for each row
  double factor;
  bool adds;
  Double<Scalar>* blocks;

  template <class Member>
  KOKKOS_FUNCTION void operator()(const Member& team) const {
    const auto s = static_cast<std::size_t>(team.league_rank());
    const Segment segment = images.segments[s];
    sumOverEntries<groupSize * groupSize>(
        team, segment, images.rows, blocks + groupSize * groupSize * s,
        [&](std::size_t entry, std::size_t row, Double<Scalar>* sums) {
          if (!matrix.holds(row)) return;
          Double<Scalar> image[groupSize] = {};
          matrix.forEachInRow(row, [&](std::size_t other, const Scalar& value) {
            const int at = entries[other];
            if (at < segment.sourceBegin || at >= segment.sourceEnd) return;
            const Single<Scalar>* const source = basis + groupSize * static_cast<std::size_t>(at);
            for (std::size_t k = 0; k < groupSize; ++k) {
              image[k] += widened(value) * widened(source[k]);
            }
          });
          const Single<Scalar>* const own =
              &basis[groupSize * static_cast<std::size_t>(entries[row])];
          for (std::size_t j = 0; j < groupSize; ++j) {
            Single<Scalar>& stored = images.values[groupSize * entry + j];
            image[j] *= factor;
            stored = convert<Single<Scalar>>(adds ? widened(stored) + image[j] : image[j]);
            for (std::size_t i = 0; i < groupSize; ++i) {
              sums[groupSize * j + i] += conjugated(own[i]) * image[j];
            }
          }
        });
  }
};

template <class Exec, class Scalar, class Matrix, Shape shape = shapeOf<Exec>>
void sweepImages(const Exec& exec, std::size_t segments, const ImageSweep<Scalar, Matrix>& sweep) {
  constexpr const char* label = "Wing::MatrixSweeps::images";
  if constexpr (hasSegmentLoops<Scalar, shape> &&
                std::is_same_v<Matrix, LocalMatrix<Scalar, std::size_t, int>>) {
    const Matrix& a = sweep.matrix;
    if (a.blockSize == 1 && a.firstRow == 0 && !sweep.adds) {
      const auto loop = segmentLoops<Scalar>().sweepTile;
      const PointSweep<Scalar> points{a.starts,    a.columns,     a.values,     a.rowOfColumn,
                                      sweep.basis, sweep.entries, sweep.factor, sweep.blocks};
      return forEachTile(exec, label, sweep.images.tileCount,
                         [&](std::size_t tile) { loop(sweep.images, tile, points); });
    }
  }
  forEachTeam(exec, label, segments, sweep);
}

/// Where a point stands when Tpetra imports by blocks, in a column for each point of a block.
struct PointsByBlock {
  std::size_t blockSize;
  std::size_t stride;

  KOKKOS_FUNCTION std::size_t operator()(std::size_t point) const {
    return point / blockSize + point % blockSize * stride;
  }
};

template <class Exec, class Scalar>
void exportPoints(const Exec& exec, std::size_t points, const Scalar* v, Scalar* source,
                  PointsByBlock at) {
  forEachRow(
      exec, "Wing::MatrixSweeps::export", points,
      KOKKOS_LAMBDA(std::size_t i) { source[at(i)] = v[i]; });
}

/// Those of the columns that belong to none of the rank's own rows.
template <class Exec, class Scalar>
void pickGhosts(const Exec& exec, std::size_t columns, const Scalar* target, PointsByBlock at,
                const int* rowOfColumn, std::size_t ownRows, Scalar* ghosts) {
  forEachRow(
      exec, "Wing::MatrixSweeps::import", columns, KOKKOS_LAMBDA(std::size_t column) {
        const auto row = static_cast<std::size_t>(rowOfColumn[column]);
        if (row >= ownRows) ghosts[row - ownRows] = target[at(column)];
      });
}

}  // namespace Wing::Details

#endif
