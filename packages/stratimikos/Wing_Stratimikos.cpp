#include <Teuchos_GlobalMPISession.hpp>
#include <iostream>
#include <set>

#include "Wing_StratimikosFactory.hpp"

namespace Wing::Details {

void warnOfBareSolve(const std::string& reason) {
  static std::set<std::string> said;
  if (!said.insert(reason).second || Teuchos::GlobalMPISession::getRank() != 0) return;
  std::cerr << "Wing: warning: a system is solved without a guess, since " << reason << ".\n";
}

Teuchos::RCP<const Teuchos::AbstractFactory<Thyra::LinearOpWithSolveFactoryBase<double>>>
stratimikosStrategy() {
  return stratimikosStrategyFor<Tpetra::MultiVector<double>>();
}

}  // namespace Wing::Details
