// The kernels that write the coarse basis. A row's weight is |a_ii|, or not positive where the row
// holds a boundary value. The basis is zero in such rows. Null weights stand for ones.
#ifndef WING_BASISROWS_HPP
#define WING_BASISROWS_HPP

#include <cmath>

#include "details/linalg/kernels/Wing_Teams.hpp"

namespace Wing::Details {

template <class Scalar>
KOKKOS_INLINE_FUNCTION double weightOf(const Scalar* weights, std::size_t row) {
  const double weight = weights != nullptr ? realPart(weights[row]) : 1;
  return weight > 0 ? weight : 0;
}

/// Sums the logarithms of the weights, and counts them.
template <class Scalar>
struct LogWeightRow {
  const Scalar* weights;

  KOKKOS_FUNCTION void operator()(std::size_t row, Sums<double, 2>& sums) const {
    if (weightOf(weights, row) == 0) return;
    sums.at[0] += log(weightOf(weights, row));
    sums.at[1] += 1;
  }
};

/// One column of the basis, by rows.
template <class Scalar>
struct BasisColumn {
  Single<Scalar>* first;
  const int* entries;  ///< of each row; null for 0, 1, 2 and so on

  KOKKOS_FUNCTION Single<Scalar>& operator[](std::size_t row) const {
    return first[groupSize * (entries != nullptr ? static_cast<std::size_t>(entries[row]) : row)];
  }
};

template <class Scalar>
struct ReadColumnRow {
  BasisColumn<Scalar> column;
  Scalar* v;

  KOKKOS_FUNCTION void operator()(std::size_t row) const { v[row] = convert<Scalar>(column[row]); }
};

template <class Scalar>
struct WriteColumnRow {
  BasisColumn<Scalar> column;
  const Scalar* v;
  double factor;

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    column[row] = convert<Single<Scalar>>(factor * widened(v[row]));
  }
};

/// v += shift, and v = 0 in the rows without weight.
template <class Scalar>
struct MaskedShiftRow {
  Scalar* v;
  const Scalar* weights;
  Scalar shift;

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    v[row] = weightOf(weights, row) > 0 ? v[row] + shift : Scalar{};
  }
};

template <class Scalar>
struct WeighRow {
  Scalar* v;
  const Scalar* weights;

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    v[row] = convert<Scalar>(weightOf(weights, row) * widened(v[row]));
  }
};

/// Zeroes one group of the basis in the rows without weight, and counts those that were not zero.
template <class Scalar>
struct MaskGroupRow {
  BasisColumn<Scalar> column;  ///< the group's first
  const Scalar* weights;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& count) const {
    if (weightOf(weights, row) > 0) return;
    Single<Scalar>* const values = &column[row];
    for (std::size_t k = 0; k < groupSize; ++k) {
      if (values[k] != Single<Scalar>{}) count += 1;
      values[k] = Single<Scalar>{};
    }
  }
};

/// For each segment the block columns^H D columns, by columns. A team has one segment.
template <class Scalar>
struct SegmentGram {
  SegmentedColumns<Single<Scalar>> columns;
  const Scalar* weights;
  Double<Scalar>* blocks;

  template <class Member>
  KOKKOS_FUNCTION void operator()(const Member& team) const {
    const auto s = static_cast<std::size_t>(team.league_rank());
    sumOverEntries<groupSize * groupSize>(
        team, columns.segments[s], columns.rows, blocks + groupSize * groupSize * s,
        [&](std::size_t entry, std::size_t row, Double<Scalar>* sums) {
          const Single<Scalar>* const values = columns.values + groupSize * entry;
          for (std::size_t j = 0; j < groupSize; ++j) {
            const Double<Scalar> right = weightOf(weights, row) * widened(values[j]);
            for (std::size_t i = 0; i < groupSize; ++i) {
              sums[groupSize * j + i] += conjugated(values[i]) * right;
            }
          }
        });
  }
};

/// Each group of `to` becomes that of `from` times its block. A team has one segment.
template <class Scalar>
struct SegmentTransform {
  SegmentedColumns<Single<Scalar>> to;
  const Single<Scalar>* from;
  const Double<Scalar>* blocks;  ///< one for each segment, by columns

  template <class Member>
  KOKKOS_FUNCTION void operator()(const Member& team) const {
    const auto s = static_cast<std::size_t>(team.league_rank());
    const Double<Scalar>* const block = blocks + groupSize * groupSize * s;
    forEachEntry(team, to.segments[s], nullptr, [&](std::size_t entry, std::size_t /*row*/) {
      for (std::size_t j = 0; j < groupSize; ++j) {
        Double<Scalar> sum{};
        for (std::size_t i = 0; i < groupSize; ++i) {
          sum += widened(from[groupSize * entry + i]) * block[groupSize * j + i];
        }
        to.values[groupSize * entry + j] = convert<Single<Scalar>>(sum);
      }
    });
  }
};

}  // namespace Wing::Details

#endif
