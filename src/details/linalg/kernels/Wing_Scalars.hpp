// The four kinds of scalar, as the kernels see them.
#ifndef WING_SCALARS_HPP
#define WING_SCALARS_HPP

#include <Kokkos_Core.hpp>
#include <complex>
#include <cstdint>
#include <type_traits>

namespace Wing::Details {

/// For `float`, `double` and `Kokkos::complex` of either.
template <class Scalar>
struct ScalarInfo {
  static_assert(std::is_same_v<Scalar, float> || std::is_same_v<Scalar, double>,
                "Wing supports float, double and complex numbers of either");
  using Real = Scalar;
  static constexpr bool isComplex = false;
  static Scalar from(std::complex<double> value) { return static_cast<Real>(value.real()); }
};

template <class T>
struct ScalarInfo<Kokkos::complex<T>> {
  using Real = typename ScalarInfo<T>::Real;
  static constexpr bool isComplex = true;
  static Kokkos::complex<T> from(std::complex<double> value) {
    return {static_cast<Real>(value.real()), static_cast<Real>(value.imag())};
  }
};

template <class Scalar>
using Single = std::conditional_t<ScalarInfo<Scalar>::isComplex, Kokkos::complex<float>, float>;
template <class Scalar>
using Double = std::conditional_t<ScalarInfo<Scalar>::isComplex, Kokkos::complex<double>, double>;

template <class To, class From>
KOKKOS_INLINE_FUNCTION To convert(const From& value) {
  using Real = typename ScalarInfo<To>::Real;
  if constexpr (ScalarInfo<From>::isComplex) {
    return To(static_cast<Real>(value.real()), static_cast<Real>(value.imag()));
  } else {
    return To(static_cast<Real>(value));
  }
}

/// In double precision, like all that follows.
template <class Scalar>
KOKKOS_INLINE_FUNCTION Double<Scalar> widened(const Scalar& value) {
  return convert<Double<Scalar>>(value);
}

template <class Scalar>
KOKKOS_INLINE_FUNCTION Double<Scalar> conjugated(const Scalar& value) {
  if constexpr (ScalarInfo<Scalar>::isComplex) {
    return Kokkos::conj(widened(value));
  } else {
    return widened(value);
  }
}

template <class Scalar>
KOKKOS_INLINE_FUNCTION double realPart(const Scalar& value) {
  return convert<Kokkos::complex<double>>(value).real();
}

template <class Scalar>
KOKKOS_INLINE_FUNCTION double imagPart(const Scalar& value) {
  return convert<Kokkos::complex<double>>(value).imag();
}

/// |Re| + |Im|
template <class Scalar>
KOKKOS_INLINE_FUNCTION double roughSize(const Scalar& value) {
  const double real = fabs(realPart(value));
  return ScalarInfo<Scalar>::isComplex ? real + fabs(imagPart(value)) : real;
}

template <class Scalar>
KOKKOS_INLINE_FUNCTION double squaredSize(const Scalar& value) {
  return realPart(conjugated(value) * widened(value));
}

/// For noise and checksums. It is odd, so that multiplying by it loses nothing.
inline constexpr std::uint64_t goldenRatio = 0x9e3779b97f4a7c15ULL;

}  // namespace Wing::Details

#endif
