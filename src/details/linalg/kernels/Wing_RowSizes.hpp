// The sizes of a matrix's rows, from its products with noise; and norms that divide by them.
#ifndef WING_ROWSIZES_HPP
#define WING_ROWSIZES_HPP

#include <cstdint>

#include "details/linalg/kernels/Wing_Steps.hpp"

namespace Wing::Details {

/// |Re| + |Im|
template <class Scalar>
KOKKOS_INLINE_FUNCTION double roughSize(const Scalar& value) {
  if constexpr (ScalarInfo<Scalar>::isComplex) {
    return roughSize(value.real()) + roughSize(value.imag());
  } else {
    return static_cast<double>(value < 0 ? -value : value);
  }
}

/// Entries in [-1, 1), by the row's global id, so that they are the same on any number of ranks.
/// Kokkos's random pools would allocate, and differ with the threads.
template <class Scalar, class Ids>
struct NoiseRow {
  Scalar* v;
  Ids ids;  ///< as Tpetra's local map
  std::uint64_t seed;

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    const auto id = ids.getGlobalElement(static_cast<typename Ids::local_ordinal_type>(row));
    std::uint64_t bits = (static_cast<std::uint64_t>(id) + (seed << 32U)) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 32U)) * 0xbf58476d1ce4e5b9U;
    const auto whole = static_cast<double>(static_cast<std::int32_t>(bits >> 32U));
    v[row] = static_cast<typename ScalarInfo<Scalar>::Real>(whole / 2147483648.0);
  }
};

/// Re + Im of entries that the golden ratio spreads over the rows, in step with no grid.
template <class Scalar>
struct SampleRow {
  const Scalar* v;
  std::size_t rows;
  double* samples;

  KOKKOS_FUNCTION void operator()(std::size_t k) const {
    const std::uint64_t fraction = ((k + 1) * 0x9e3779b97f4a7c15U) >> 32U;
    const Scalar& entry = v[(fraction * rows) >> 32U];
    samples[k] = partOf(entry, Part::Real) + partOf(entry, Part::Imaginary);
  }
};

/// Zeroes half of the entries of noise.
template <class Scalar>
struct DropSmallRow {
  Scalar* v;

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    if (roughSize(v[row]) < 0.5) v[row] = Scalar{};
  }
};

/// Counts the zeros of `in` that `out` lacks.
template <class Scalar>
struct FilledRow {
  const Scalar* in;
  const Scalar* out;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& count) const {
    if (in[row] == Scalar{} && out[row] != Scalar{}) count += 1;
  }
};

template <class Scalar>
struct AddSizeRow {
  Scalar* sizes;
  const Scalar* y;
  bool isFirst;

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    const double sum = (isFirst ? 0 : roughSize(sizes[row])) + roughSize(y[row]);
    sizes[row] = static_cast<typename ScalarInfo<Scalar>::Real>(sum);
  }
};

/// Adds (top / bottom)^2, with 1 for a null vector. A row whose bottom is zero is left out.
template <class Scalar>
struct SquaredRatioRow {
  const Scalar* top;
  const Scalar* bottom;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& sum) const {
    const double divisor = bottom != nullptr ? roughSize(bottom[row]) : 1;
    if (divisor == 0) return;
    const double ratio = (top != nullptr ? roughSize(top[row]) : 1) / divisor;
    sum += ratio * ratio;
  }
};

/// Counts the rows that are zero, or whose sum exceeds `rounding` times their size.
template <class Scalar>
struct UnbalancedRow {
  const Scalar* sums;
  const Scalar* sizes;
  double rounding;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& count) const {
    if (!(roughSize(sums[row]) < rounding * roughSize(sizes[row]))) count += 1;
  }
};

template <class Exec, class Scalar>
void addSizes(const Exec& exec, std::size_t rows, const AddSizeRow<Scalar>& terms) {
  forEachRow(exec, "Wing::RowSizes::add", rows, terms);
}

template <class Exec, class Scalar>
double sumSquaredRatios(const Exec& exec, std::size_t rows, const SquaredRatioRow<Scalar>& terms) {
  return sumOverRows(exec, "Wing::RowSizes::sum", rows, terms);
}

template <class Exec, class Scalar>
double countUnbalancedRows(const Exec& exec, std::size_t rows, const UnbalancedRow<Scalar>& row) {
  return sumOverRows(exec, "Wing::RowSizes::unbalanced", rows, row);
}

}  // namespace Wing::Details

#endif
