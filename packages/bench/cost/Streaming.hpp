// The memory traffic of one guess, without its arithmetic. Needs Kokkos alone.
#ifndef WING_BENCH_STREAMING_HPP
#define WING_BENCH_STREAMING_HPP

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

namespace Wing::Bench {

/// Moves 2 N + 5 vectors as a guess does: N + 1 in and 1 out, N in and 1 out, and a copy.
template <class Real>
class Streaming {
 public:
  using Host = Kokkos::DefaultHostExecutionSpace;

  Streaming(std::size_t rows, std::size_t window)
      : window_(window),
        vectors_("Wing::Streaming::vectors", (rows / chunk | 1U) * chunk, 2 * window + 4) {
    Kokkos::deep_copy(vectors_, 1);
  }

  void run(const Host& exec = {}) const {
    sum(exec, 0, window_ + 1, window_ + 1);
    sum(exec, window_ + 2, window_, 2 * window_ + 2);
    sum(exec, 2 * window_ + 2, 1, 2 * window_ + 3);
  }

 private:
  static constexpr std::size_t chunk = 64 / sizeof(Real);

  void sum(const Host& exec, std::size_t first, std::size_t count, std::size_t target) const {
    const std::size_t rows = vectors_.extent(0);
    Real* const data = vectors_.data();
    Kokkos::parallel_for(
        "Wing::Streaming::sum",
        Kokkos::RangePolicy<Host, Kokkos::IndexType<std::size_t>>(exec, 0, rows / chunk),
        [=](std::size_t block) {
          Real total[chunk] = {};
          for (std::size_t j = first; j < first + count; ++j) {
            for (std::size_t i = 0; i < chunk; ++i) total[i] += data[j * rows + block * chunk + i];
          }
          std::copy_n(total, chunk, data + target * rows + block * chunk);
        });
    exec.fence();
  }

  std::size_t window_;
  Kokkos::View<Real**, Kokkos::LayoutLeft, Host> vectors_;
};

/// The median seconds for one call of each action. They take turns in rounds of `calls` calls.
inline std::vector<double> medianSeconds(const std::vector<std::function<void()>>& actions,
                                         int rounds, int calls) {
  using Clock = std::chrono::steady_clock;
  std::vector<std::vector<double>> samples(actions.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t k = 0; k < actions.size(); ++k) {
      actions[k]();  // brings its data back into the caches, as far as it fits
      const Clock::time_point start = Clock::now();
      for (int call = 0; call < calls; ++call) actions[k]();
      samples[k].push_back(std::chrono::duration<double>(Clock::now() - start).count() / calls);
    }
  }
  std::vector<double> medians;
  for (std::vector<double>& seconds : samples) {
    std::sort(seconds.begin(), seconds.end());
    medians.push_back(seconds[seconds.size() / 2]);
  }
  return medians;
}

}  // namespace Wing::Bench

#endif
