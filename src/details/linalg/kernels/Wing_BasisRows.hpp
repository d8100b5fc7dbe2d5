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

/// The sum of the logarithms of the weights, and their count.
template <class Exec, class Scalar>
Sums<double, 2> sumLogWeights(const Exec& exec, std::size_t rows, const Scalar* weights) {
  using Totals = Sums<double, 2>;
  return sumOverRows<Totals>(
      exec, "Wing::BasisRows::log", rows, KOKKOS_LAMBDA(std::size_t i, Totals & sums) {
        if (weightOf(weights, i) == 0) return;
        sums.at[0] += log(weightOf(weights, i));
        sums.at[1] += 1;
      });
}

/// One column of the basis, by rows.
template <class Scalar>
struct BasisColumn {
  Single<Scalar>* first;
  const int* entries;  ///< of each row; null for 0, 1, 2 and so on

  KOKKOS_FUNCTION Single<Scalar>& operator[](std::size_t row) const {
    return first[groupSize * (entries != nullptr ? static_cast<std::size_t>(entries[row]) : row)];
  }
};

template <class Exec, class Scalar>
void readColumn(const Exec& exec, std::size_t rows, BasisColumn<Scalar> column, Scalar* v) {
  forEachRow(
      exec, "Wing::BasisRows::read", rows,
      KOKKOS_LAMBDA(std::size_t i) { v[i] = convert<Scalar>(column[i]); });
}

template <class Exec, class Scalar>
void writeColumn(const Exec& exec, std::size_t rows, BasisColumn<Scalar> column, const Scalar* v,
                 double factor = 1) {
  forEachRow(
      exec, "Wing::BasisRows::write", rows, KOKKOS_LAMBDA(std::size_t i) {
        column[i] = convert<Single<Scalar>>(factor * widened(v[i]));
      });
}

/// v += shift, and v = 0 in the rows without weight.
template <class Exec, class Scalar>
void shiftAndMask(const Exec& exec, std::size_t rows, Scalar* v, const Scalar* weights,
                  Scalar shift) {
  forEachRow(
      exec, "Wing::BasisRows::mask", rows,
      KOKKOS_LAMBDA(std::size_t i) { v[i] = weightOf(weights, i) > 0 ? v[i] + shift : Scalar{}; });
}

template <class Exec, class Scalar>
void multiplyByWeights(const Exec& exec, std::size_t rows, Scalar* v, const Scalar* weights) {
  forEachRow(
      exec, "Wing::BasisRows::weigh", rows, KOKKOS_LAMBDA(std::size_t i) {
        v[i] = convert<Scalar>(weightOf(weights, i) * widened(v[i]));
      });
}

/// Zeroes the group that begins with `column` in the rows without weight, and counts the entries
/// that were not zero.
template <class Exec, class Scalar>
double maskGroup(const Exec& exec, std::size_t rows, BasisColumn<Scalar> column,
                 const Scalar* weights) {
  return sumOverRows(
      exec, "Wing::BasisRows::maskGroup", rows, KOKKOS_LAMBDA(std::size_t i, double& count) {
        if (weightOf(weights, i) > 0) return;
        Single<Scalar>* const values = &column[i];
        for (std::size_t k = 0; k < groupSize; ++k) {
          if (values[k] != Single<Scalar>{}) count += 1;
          values[k] = Single<Scalar>{};
        }
      });
}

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
