#include "auto/Nesting.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <algorithm>

namespace Wing::Auto {
namespace {

thread_local int solvesUnderWay = 0;

/// Teuchos shows its timers to a subclass alone.
struct AllTimers : Teuchos::TimeMonitor {
  using Teuchos::TimeMonitor::counters;
};

/// An outer solver that never passed the factory shows in these: Belos's LinearProblem times each
/// application, in setProblem too, and a solver that the program has wrapped times its probes.
bool isInApplication() {
  const auto& timers = AllTimers::counters();
  return std::any_of(timers.begin(), timers.end(), [](const auto& entry) {
    const auto& [name, timer] = entry;
    return timer->isRunning() &&
           (name.find(": Operation Op*x") != std::string::npos ||
            name.find(": Operation Prec*x") != std::string::npos || name.rfind("Wing: ", 0) == 0);
  });
}

}  // namespace

SolveScope::SolveScope() : isInner_(solvesUnderWay > 0 || isInApplication()) {
  ++solvesUnderWay;
}

SolveScope::~SolveScope() {
  --solvesUnderWay;
}

}  // namespace Wing::Auto
