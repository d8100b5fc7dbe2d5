// Teuchos timers, which TimeMonitor::summarize and Belos's TimingDetails print.
#ifndef WING_TIMERS_HPP
#define WING_TIMERS_HPP

#include <Teuchos_TimeMonitor.hpp>

namespace Wing::Details {

struct Timers {
  Teuchos::RCP<Teuchos::Time> form = Teuchos::TimeMonitor::getNewCounter("Wing: Form guess");
  Teuchos::RCP<Teuchos::Time> guard = Teuchos::TimeMonitor::getNewCounter("Wing: Guard");
  Teuchos::RCP<Teuchos::Time> store = Teuchos::TimeMonitor::getNewCounter("Wing: Store pair");
  Teuchos::RCP<Teuchos::Time> refresh = Teuchos::TimeMonitor::getNewCounter("Wing: Refresh");
};

}  // namespace Wing::Details

#endif
