// The sizes of a matrix's rows, from its products with noise; and norms that divide by them.
#ifndef WING_ROWSIZES_HPP
#define WING_ROWSIZES_HPP

#include <cstdint>

#include "details/linalg/kernels/Wing_Launch.hpp"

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

template <class Scalar>
struct NoiseRow {
  Scalar* v;
  std::uint64_t seed;

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    std::uint64_t bits = (row + (seed << 32U)) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 32U)) * 0xbf58476d1ce4e5b9U;
    const auto whole = static_cast<double>(static_cast<std::int32_t>(bits >> 32U));
    v[row] = static_cast<typename ScalarInfo<Scalar>::Real>(whole / 2147483648.0);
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

/// Entries in [-1, 1). Kokkos's random pools would allocate, and differ with the threads.
template <class Exec, class Scalar>
void fillWithNoise(const Exec& exec, std::size_t rows, Scalar* v, std::uint64_t seed) {
  Kokkos::parallel_for("Wing::RowSizes::noise", RowPolicy<Exec>(exec, 0, rows),
                       NoiseRow<Scalar>{v, seed});
}

template <class Exec, class Scalar>
void addSizes(const Exec& exec, std::size_t rows, const AddSizeRow<Scalar>& terms) {
  Kokkos::parallel_for("Wing::RowSizes::add", RowPolicy<Exec>(exec, 0, rows), terms);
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
