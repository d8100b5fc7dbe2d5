// The clock of the report. Nothing else may depend on it.
#ifndef WING_STOPWATCH_HPP
#define WING_STOPWATCH_HPP

#include <chrono>

namespace Wing::Details {

class Stopwatch {
 public:
  /// Since it was made.
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace Wing::Details

#endif
