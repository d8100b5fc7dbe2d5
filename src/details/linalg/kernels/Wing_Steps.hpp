// Sums over a step x - x0, and the shift of its mean.
#ifndef WING_STEPS_HPP
#define WING_STEPS_HPP

#include "details/linalg/kernels/Wing_Launch.hpp"

namespace Wing::Details {

enum class Part { Real, Imaginary };

template <class Scalar>
KOKKOS_INLINE_FUNCTION double partOf(const Scalar& value, Part part) {
  if constexpr (ScalarInfo<Scalar>::isComplex) {
    return static_cast<double>(part == Part::Real ? value.real() : value.imag());
  } else {
    return part == Part::Real ? static_cast<double>(value) : 0;
  }
}

template <class Scalar>
struct SquaredDistanceRow {
  const Scalar* x;
  const Scalar* x0;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& sum) const {
    const Scalar step = x[row] - x0[row];
    const double real = partOf(step, Part::Real);
    const double imaginary = partOf(step, Part::Imaginary);
    sum += ScalarInfo<Scalar>::isComplex ? real * real + imaginary * imaginary : real * real;
  }
};

/// A null x0 stands for zero, and null weights for ones.
template <class Scalar>
struct StepPartRow {
  const Scalar* x;
  const Scalar* x0;
  const Scalar* weights;
  Part part;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& sum) const {
    const Scalar step = x0 != nullptr ? x[row] - x0[row] : x[row];
    sum += partOf(weights != nullptr ? weights[row] * step : step, part);
  }
};

/// Zero stays.
template <class Scalar>
struct ReciprocalRow {
  Scalar* to;
  const Scalar* from;

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    to[row] = from[row] != Scalar{} ? Scalar{1} / from[row] : Scalar{};
  }
};

template <class Scalar>
struct ShiftRow {
  Scalar* x;
  Scalar shift;

  KOKKOS_FUNCTION void operator()(std::size_t row) const { x[row] += shift; }
};

/// Multiplies `noise` by x in the rows that the step has changed, and zeroes it in the others.
template <class Scalar>
struct ChangedValueRow {
  Scalar* noise;
  const Scalar* x;
  const Scalar* x0;

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    noise[row] = x[row] != x0[row] ? noise[row] * x[row] : Scalar{};
  }
};

template <class Exec, class Scalar>
double sumSquaredDistance(const Exec& exec, std::size_t rows, const Scalar* x, const Scalar* x0) {
  return sumOverRows(exec, "Wing::Steps::distance", rows, SquaredDistanceRow<Scalar>{x, x0});
}

template <class Exec, class Scalar>
double sumStep(const Exec& exec, std::size_t rows, const StepPartRow<Scalar>& row) {
  return sumOverRows(exec, "Wing::Steps::sum", rows, row);
}

template <class Exec, class Scalar>
void shiftRows(const Exec& exec, std::size_t rows, const ShiftRow<Scalar>& row) {
  forEachRow(exec, "Wing::Steps::shift", rows, row);
}

template <class Exec, class Scalar>
void invertRows(const Exec& exec, std::size_t rows, const ReciprocalRow<Scalar>& row) {
  forEachRow(exec, "Wing::Steps::invert", rows, row);
}

template <class Exec, class Scalar>
void scaleByChangedValues(const Exec& exec, std::size_t rows, const ChangedValueRow<Scalar>& row) {
  forEachRow(exec, "Wing::Steps::changed", rows, row);
}

}  // namespace Wing::Details

#endif
