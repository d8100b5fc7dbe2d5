// Teuchos timers, which TimeMonitor::summarize and Belos's TimingDetails print.
#ifndef WING_TIMERS_HPP
#define WING_TIMERS_HPP

#include <Teuchos_TimeMonitor.hpp>
#include <array>

namespace Wing::Details {

enum class Phase { Form, Guard, Store, Refresh, CoarseSpace };

/// In the order of the phases.
inline constexpr std::array<const char*, 5> timerNames{
    "Wing: Form guess", "Wing: Guard", "Wing: Store pair", "Wing: Refresh", "Wing: Coarse space"};

class Timers {
 public:
  Timers() {
    for (std::size_t k = 0; k < timers_.size(); ++k) {
      timers_[k] = Teuchos::TimeMonitor::getNewCounter(timerNames[k]);
    }
  }

  Teuchos::Time& of(Phase phase) const { return *timers_[static_cast<std::size_t>(phase)]; }

 private:
  std::array<Teuchos::RCP<Teuchos::Time>, timerNames.size()> timers_;
};

}  // namespace Wing::Details

#endif
