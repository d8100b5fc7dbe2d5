#include <Teuchos_GlobalMPISession.hpp>
#include <iostream>
#include <set>
#include <sstream>

#include "Wing_StratimikosFactory.hpp"

namespace Wing::Details {
namespace {

void printPlainValues(const Teuchos::ParameterList& list, std::ostream& out) {
  for (auto item = list.begin(); item != list.end(); ++item) {
    const Teuchos::ParameterEntry& entry = list.entry(item);
    out << list.name(item) << '{';
    if (entry.isList()) printPlainValues(Teuchos::getValue<Teuchos::ParameterList>(entry), out);
    if (entry.isType<bool>() || entry.isType<int>() || entry.isType<double>() ||
        entry.isType<std::string>()) {
      out << entry.getAny(/*activeQry=*/false);
    }
    out << '}';
  }
}

}  // namespace

std::string settingsOf(const Teuchos::ParameterListAcceptor& factory) {
  std::ostringstream text;
  text << typeid(factory).name();
  if (const auto list = factory.getParameterList(); !list.is_null()) printPlainValues(*list, text);
  return text.str();
}

Teuchos::RCP<Teuchos::ParameterList> belosListFor(const Teuchos::RCP<Teuchos::ParameterList>& own) {
  using List = Teuchos::ParameterList;
  if (own.is_null() || own->numParams() > (own->isParameter(guessSublist) ? 1 : 0)) return own;
  // The builder's pointer to a sublist holds the list around it.
  const auto types = Teuchos::getOptionalEmbeddedObj<List, Teuchos::RCP<List>>(own);
  return !types.is_null() && (*types)->isSublist("Belos") ? Teuchos::sublist(*types, "Belos") : own;
}

void warnOfBareSolve(const std::string& reason) {
  static std::set<std::string> said;
  if (!said.insert(reason).second || Teuchos::GlobalMPISession::getRank() != 0) return;
  std::cerr << "Wing: warning: a system is solved without a guess, since " << reason << ".\n";
}

Teuchos::RCP<const Teuchos::AbstractFactory<Thyra::LinearOpWithSolveFactoryBase<double>>>
stratimikosStrategy(InnerTest innerTest) {
  return stratimikosStrategyFor<Tpetra::MultiVector<double>>(innerTest);
}

}  // namespace Wing::Details
