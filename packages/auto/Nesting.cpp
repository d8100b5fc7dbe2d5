#include "auto/Nesting.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <algorithm>

#include "details/history/Wing_Timers.hpp"

namespace Wing::Auto {
namespace {

thread_local int solvesUnderWay = 0;

/// Teuchos shows its timers to a subclass alone.
struct AllTimers : Teuchos::TimeMonitor {
  using Teuchos::TimeMonitor::counters;
};

/// Belos's LinearProblem times each application, in setProblem too.
bool timesApplication(std::string_view name) {
  const auto endsWith = [&](std::string_view end) {
    return name.size() >= end.size() && name.substr(name.size() - end.size()) == end;
  };
  return endsWith(": Operation Op*x") || endsWith(": Operation Prec*x");
}

/// An outer solver that never passed the factory shows in those timers, and one that the program
/// has wrapped also in Wing's own.
bool isInApplication() {
  const auto& timers = AllTimers::counters();
  return std::any_of(timers.begin(), timers.end(), [](const auto& entry) {
    const auto& own = Details::timerNames;
    return entry.second->isRunning() &&
           (timesApplication(entry.first) ||
            std::find(own.begin(), own.end(), entry.first) != own.end());
  });
}

}  // namespace

bool hasBelosRun() {
  const auto& timers = AllTimers::counters();
  return std::any_of(timers.begin(), timers.end(), [](const auto& entry) {
    return entry.second->numCalls() > 0 && timesApplication(entry.first);
  });
}

SolveScope::SolveScope() : isInner_(solvesUnderWay > 0 || isInApplication()) {
  ++solvesUnderWay;
}

SolveScope::~SolveScope() {
  --solvesUnderWay;
}

}  // namespace Wing::Auto
