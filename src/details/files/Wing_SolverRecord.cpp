#include "details/files/Wing_SolverRecord.hpp"

#include <Teuchos_XMLParameterListHelpers.hpp>
#include <algorithm>
#include <array>
#include <sstream>

namespace Wing::Details {
namespace {

constexpr const char* solverEntry = "Solver";
constexpr const char* parametersEntry = "Parameters";
constexpr const char* sideEntry = "Side of the Preconditioner";
constexpr const char* preconditionerEntry = "Class of the Preconditioner";
constexpr const char* zeroEntry = "Starts from Zero";

/// One for the left, and two for the right.
constexpr std::array<const char*, 4> sideWords{"none", "left", "right", "both"};

/// Without validators and doc strings.
Teuchos::ParameterList plainEntries(const Teuchos::ParameterList& list) {
  Teuchos::ParameterList plain;
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& key = list.name(item);
    if (key.rfind("Output", 0) == 0 || key == "Verbosity" || key == "Timer Label") continue;
    const Teuchos::ParameterEntry& entry = list.entry(item);
    if (entry.isType<bool>()) plain.set(key, Teuchos::getValue<bool>(entry));
    if (entry.isType<int>()) plain.set(key, Teuchos::getValue<int>(entry));
    if (entry.isType<double>()) plain.set(key, Teuchos::getValue<double>(entry));
    if (entry.isType<float>()) plain.set(key, static_cast<double>(Teuchos::getValue<float>(entry)));
    if (entry.isType<std::string>()) plain.set(key, Teuchos::getValue<std::string>(entry));
  }
  return plain;
}

}  // namespace

std::string SolverRecord::toXml() const {
  Teuchos::ParameterList list("Wing recording");
  list.set(solverEntry, solver)
      .set(sideEntry,
           sideWords[(hasLeftPreconditioner ? 1U : 0U) + (hasRightPreconditioner ? 2U : 0U)])
      .set(preconditionerEntry, preconditioner)
      .set(zeroEntry, startsFromZero)
      .set(parametersEntry, plainEntries(parameters));
  std::ostringstream text;
  Teuchos::writeParameterListToXmlOStream(list, text);
  return text.str();
}

SolverRecord SolverRecord::from(Teuchos::ParameterList list) {
  const std::string word = list.get(sideEntry, sideWords[0]);
  const auto side = static_cast<std::size_t>(std::find(sideWords.begin(), sideWords.end(), word) -
                                             sideWords.begin());
  if (side == sideWords.size()) {
    throw std::runtime_error(std::string("\"") + sideEntry + "\" is \"" + word +
                             "\", but must be none, left, right or both");
  }
  return {
      list.get(solverEntry, ""),         list.sublist(parametersEntry), side % 2 == 1, side >= 2,
      list.get(preconditionerEntry, ""), list.get(zeroEntry, false)};
}

}  // namespace Wing::Details
