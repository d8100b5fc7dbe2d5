#include "replay/ParameterFile.hpp"

#include "common/Terminal.hpp"
#include "details/environment/Wing_ParameterText.hpp"
#include "replay/TextFile.hpp"

namespace Wing::Replay {

Teuchos::ParameterList readParameters(const std::string& path) {
  if (path.empty()) return {};
  std::string text;
  Tools::onRoot([&] { text = readText(path); });
  Tools::broadcastText(text);
  Teuchos::ParameterList list = Details::parseParameters(text, path);
  const std::string name = list.name();
  const bool isSublist =
      (name == "Initial Guess" || name == "Ifpack2" || name == "MueLu") && !list.isSublist(name);
  return isSublist ? Teuchos::ParameterList().set(name, list) : list;
}

}  // namespace Wing::Replay
