// The memory of this process, as Linux counts it.
#ifndef WING_BENCH_MEMORY_HPP
#define WING_BENCH_MEMORY_HPP

#include <malloc.h>

#include <fstream>
#include <limits>
#include <string>

namespace Wing::Bench {

/// In bytes, from a line of /proc/self/status; NaN where there is none.
inline double memoryStatus(const std::string& key) {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    double kibibytes = 0;
    if (word == key && status >> kibibytes) return 1024 * kibibytes;
  }
  return std::numeric_limits<double>::quiet_NaN();
}

/// Returns the resident bytes, from which the peak now counts.
inline double restartPeakMemory() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";
  return memoryStatus("VmRSS:");
}

}  // namespace Wing::Bench

#endif
