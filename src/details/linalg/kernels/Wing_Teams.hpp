// What the kernels of the coarse space share: a team of threads for each segment. The basis is
// stored in single precision, and all arithmetic on it is in double.
#ifndef WING_TEAMS_HPP
#define WING_TEAMS_HPP

#include "details/linalg/kernels/Wing_Launch.hpp"
#include "details/linalg/kernels/Wing_Segments.hpp"

namespace Wing::Details {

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
  using Totals = Sums<Number, count>;
  Totals sums;
  Kokkos::parallel_reduce(
      Kokkos::TeamThreadRange(team, segment.count),
      [&](int e, Totals& local) {
        const std::size_t at = segment.firstRow + static_cast<std::size_t>(e);
        body(segment.first + static_cast<std::size_t>(e),
             rows != nullptr ? static_cast<std::size_t>(rows[at]) : at, local.at);
      },
      Kokkos::Sum<Totals>(sums));
  Kokkos::single(Kokkos::PerTeam(team), [&] {
    for (std::size_t i = 0; i < count; ++i) total[i] = sums.at[i];
  });
}

}  // namespace Wing::Details

#endif
