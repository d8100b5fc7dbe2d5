#include "bench/problems/Problems.hpp"

#include "common/Terminal.hpp"

namespace Wing::Bench {

void takeTurns(const std::string& name, int steps, std::size_t runs,
               const std::function<void()>& beforeStep,
               const std::function<void(std::size_t)>& advance) {
  for (int step = 0; step < steps; ++step) {
    showProgress(name + ": step " + std::to_string(step + 1) + " of " + std::to_string(steps));
    if (beforeStep) beforeStep();
    for (std::size_t turn = 0; turn < runs; ++turn)
      advance((turn + static_cast<std::size_t>(step)) % runs);
  }
}

}  // namespace Wing::Bench
