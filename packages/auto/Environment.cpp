#include "auto/Environment.hpp"

#include <filesystem>
#include <fstream>
#include <iostream>

#include "auto/Handshake.hpp"
#include "auto/KeyValuePairs.hpp"
#include "details/subspace/window/Wing_Collectives.hpp"
#include "text/ParameterText.hpp"
#include "text/PlainText.hpp"

namespace Wing::Auto {
namespace {

/// WING_OPTIONS in a form that can go to another rank.
struct Source {
  std::string path;  ///< empty where `text` has pairs
  std::string text;

  Teuchos::ParameterList parse() const {
    return path.empty() ? parsePairs(text) : Details::optionsFor(Text::parseParameters(text, path));
  }
};

Source readSource() {
  const std::string value = variable("WING_OPTIONS");
  std::error_code error;
  const auto status = std::filesystem::status(value, error);
  const bool isBlank = value.find_first_not_of(" \t\r\n;") == std::string::npos;
  if (isBlank || (!exists(status) && value.find('=') != std::string::npos)) return {"", value};
  std::ifstream file;
  if (is_regular_file(status)) file.open(value, std::ios::binary);
  if (!file.is_open()) {
    throw std::runtime_error('"' + value + "\" is no file that can be read, and no list of " +
                             "Key=Value pairs with ; between them.");
  }
  return {value, Text::plainText({std::istreambuf_iterator<char>(file), {}}, value)};
}

Details::Options optionsOf(const Teuchos::ParameterList& list, double epsilon) {
  Details::Options defaults(epsilon);
  defaults.matchesHistory = true;
  return Details::readOptions(list, defaults);
}

/// What this process has found.
struct Findings {
  Findings() {
    const std::string name = "Wing: ";
    std::string start = name;
    try {
      wantsReport();
      start += "WING_OPTIONS: ";
      source = readSource();
      list = source.parse();
      fingerprint = std::hash<std::string>()(toString(optionsOf(list, 0)));
    } catch (const std::exception& failure) {
      const std::string words = failure.what();
      error = start + words.substr(words.rfind(name, 0) == 0 ? name.size() : 0);
    }
  }

  Source source;
  Teuchos::ParameterList list;
  std::uint64_t fingerprint = 0;
  std::string error;
};

}  // namespace

std::string variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool wantsReport() {
  const std::string value = variable("WING_REPORT");
  const std::optional<bool> wants = value.empty() ? false : parseTruth(value);
  if (!wants) throw std::runtime_error("WING_REPORT is \"" + value + "\", but must be 1 or 0.");
  return *wants;
}

Details::Options agreeOnOptions(const Teuchos::Comm<int>& comm, double epsilon) {
  static const Findings own;
  const bool areAlike = isSameOnAllLoadedRanks(comm, own.fingerprint);
  if (areAlike && own.error.empty()) return optionsOf(own.list, epsilon);
  Details::failTogether(comm, [] {
    if (!own.error.empty()) throw std::runtime_error(own.error);
  });
  Source first = own.source;
  Details::broadcastText(comm, 0, first.path);
  Details::broadcastText(comm, 0, first.text);
  static bool hasWarned = false;
  if (comm.getRank() == 0 && !std::exchange(hasWarned, true)) {
    std::cerr
        << "Wing: warning: WING_OPTIONS differs between the ranks. All take that of rank 0.\n";
  }
  return optionsOf(first.parse(), epsilon);
}

}  // namespace Wing::Auto
