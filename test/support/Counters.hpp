// Counts what a piece of code asks of MPI and of Kokkos.
#ifndef WING_TEST_COUNTERS_HPP
#define WING_TEST_COUNTERS_HPP

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>

namespace Wing::Tests {

/// All-reduces of this rank so far, on any communicator.
long reductionCount();

/// What a GPU would wait for. Kokkos reports its own fences from release 3.5 on.
struct KokkosCounts {
  long launches = 0;
  long fences = 0;
  long copies = 0;  ///< from one memory space to another
  long allocations = 0;

  /// this + factor other
  KokkosCounts plus(long factor, const KokkosCounts& other) const {
    return {launches + factor * other.launches, fences + factor * other.fences,
            copies + factor * other.copies, allocations + factor * other.allocations};
  }
};

/// Watches Kokkos while it lives. One at a time.
struct KokkosWatch : KokkosCounts {
  KokkosWatch();
  KokkosWatch(const KokkosWatch&) = delete;
  KokkosWatch& operator=(const KokkosWatch&) = delete;
  ~KokkosWatch();

  std::int64_t liveBytes = 0;
  std::int64_t peakBytes = 0;
  std::int64_t mostBytes = INT64_MAX;  ///< an allocation beyond them fails
  std::int64_t wingBytes = 0;          ///< allocated under a label that starts with "Wing::"
  std::set<std::string> kernels;
  std::map<std::string, long> allocated;  ///< by label
  /// Allocations under a label that starts with this fail, unless it is empty.
  std::string refuses;
  /// And those for whose label this holds, unless it is empty.
  std::function<bool(const std::string&)> refusesIf;
};

}  // namespace Wing::Tests

#endif
