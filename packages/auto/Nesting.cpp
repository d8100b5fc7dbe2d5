#include "auto/Nesting.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <algorithm>

#include "auto/Handshake.hpp"
#include "details/history/Wing_Timers.hpp"
#include "details/managers/Wing_ManagerTable.hpp"
#include "details/solve/Wing_SolveScope.hpp"

namespace Wing::Auto {
namespace {

/// Teuchos shows its timers to a subclass alone.
struct AllTimers : Teuchos::TimeMonitor {
  using Teuchos::TimeMonitor::counters;
};

/// An outer solver that never passed the factory shows in the timers of its problem, and one that
/// the program has wrapped also in Wing's own.
bool isInApplication() {
  const auto& timers = AllTimers::counters();
  return std::any_of(timers.begin(), timers.end(), [](const auto& entry) {
    const auto& own = Details::timerNames;
    return entry.second->isRunning() &&
           (Details::timesApplication(entry.first) ||
            std::find(own.begin(), own.end(), entry.first) != own.end());
  });
}

}  // namespace

bool hasBelosRun() {
  const auto& timers = AllTimers::counters();
  return std::any_of(timers.begin(), timers.end(), [](const auto& entry) {
    return entry.second->numCalls() > 0 && Details::timesApplication(entry.first);
  });
}

bool isInnerSolve(const Teuchos::Comm<int>& comm, bool was) {
  return holdsOnAnyRank(comm, was || Details::SolveScope::isOpen() || isInApplication());
}

}  // namespace Wing::Auto
