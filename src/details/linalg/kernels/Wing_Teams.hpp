// What the kernels of the coarse space share: their numbers, and sums over a team of threads.
#ifndef WING_TEAMS_HPP
#define WING_TEAMS_HPP

#include "details/linalg/kernels/Wing_Launch.hpp"
#include "details/linalg/kernels/Wing_Segments.hpp"

namespace Wing::Details {

/// The coarse basis is stored in single precision, and all arithmetic on it is in double.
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

/// In double precision.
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

template <class Number, std::size_t count>
struct TeamSums {
  Number at[count] = {};

  KOKKOS_FUNCTION TeamSums& operator+=(const TeamSums& other) {
    for (std::size_t i = 0; i < count; ++i) at[i] += other.at[i];
    return *this;
  }
#if KOKKOS_VERSION < 30700
  // Older Kokkos joins through volatile references.
  KOKKOS_FUNCTION void operator+=(const volatile TeamSums& other) volatile {
    for (std::size_t i = 0; i < count; ++i) at[i] += other.at[i];
  }
#endif
};

/// Calls functor(team) for each of `count` teams.
template <class Exec, class Functor>
void forEachTeam(const Exec& exec, const char* label, std::size_t count, const Functor& functor) {
  if (count == 0) return;
  Kokkos::parallel_for(label, Kokkos::TeamPolicy<Exec>(exec, static_cast<int>(count), Kokkos::AUTO),
                       functor);
}

/// Calls body(entry, row) for each entry of the segment.
template <class Member, class Body>
KOKKOS_INLINE_FUNCTION void forEachEntry(const Member& team, const Segment& segment,
                                         const int* rows, const Body& body) {
  Kokkos::parallel_for(Kokkos::TeamThreadRange(team, segment.count), [&](int e) {
    const std::size_t at = segment.firstRow + static_cast<std::size_t>(e);
    body(segment.first + static_cast<std::size_t>(e),
         rows != nullptr ? static_cast<std::size_t>(rows[at]) : at);
  });
}

/// Writes to `total` the sums of what body(entry, row, sums) adds for each entry of the segment.
template <std::size_t count, class Member, class Number, class Body>
KOKKOS_INLINE_FUNCTION void sumOverEntries(const Member& team, const Segment& segment,
                                           const int* rows, Number* total, const Body& body) {
  using Sums = TeamSums<Number, count>;
  Sums sums;
  Kokkos::parallel_reduce(
      Kokkos::TeamThreadRange(team, segment.count),
      [&](int e, Sums& local) {
        const std::size_t at = segment.firstRow + static_cast<std::size_t>(e);
        body(segment.first + static_cast<std::size_t>(e),
             rows != nullptr ? static_cast<std::size_t>(rows[at]) : at, local.at);
      },
      Kokkos::Sum<Sums>(sums));
  Kokkos::single(Kokkos::PerTeam(team), [&] {
    for (std::size_t i = 0; i < count; ++i) total[i] = sums.at[i];
  });
}

}  // namespace Wing::Details

template <class Number, std::size_t count>
struct Kokkos::reduction_identity<Wing::Details::TeamSums<Number, count>> {
  KOKKOS_FUNCTION static Wing::Details::TeamSums<Number, count> sum() { return {}; }
};

#endif
