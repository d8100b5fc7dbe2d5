#include "auto/Environment.hpp"

#include <filesystem>
#include <fstream>
#include <iostream>

#include "auto/KeyValuePairs.hpp"
#include "details/trilinos/Wing_Collectives.hpp"
#include "text/ParameterText.hpp"
#include "text/PlainText.hpp"

namespace Wing::Auto {
namespace {

namespace fs = std::filesystem;

/// A shell leaves a ~ as it is within quotes.
std::string withHome(const std::string& path) {
  if (path != "~" && path.rfind("~/", 0) != 0) return path;
  const std::string home = variable("HOME");
  if (home.empty()) throw std::runtime_error('"' + path + "\" needs HOME, which is not set.");
  return home + path.substr(1);
}

/// WING_OPTIONS in a form that can go to another rank.
struct Source {
  std::string path;  ///< empty where `text` has pairs
  std::string text;

  Details::Options options(double epsilon) const {
    Details::Options defaults(epsilon);
    defaults.matchesHistory = defaults.isImposed = true;
    return Details::readOptions(
        path.empty() ? parsePairs(text)
                     : Details::optionsFor(withProperKeys(Text::parseParameters(text, path))),
        defaults);
  }
};

Source readSource() {
  const std::string value = variable("WING_OPTIONS");
  const std::string path = withHome(value);
  std::error_code error;
  const auto status = fs::status(path, error);
  const bool isBlank = value.find_first_not_of(" \t\r\n;") == std::string::npos;
  if (isBlank || (!exists(status) && value.find('=') != std::string::npos)) return {"", value};
  std::ifstream file;
  if (is_regular_file(status)) file.open(path, std::ios::binary);
  if (!file.is_open()) {
    throw std::runtime_error('"' + value + "\" is no file that can be read, and no list of " +
                             "Key=Value pairs with ; between them.");
  }
  return {value, Text::plainText({std::istreambuf_iterator<char>(file), {}}, value)};
}

/// What this process has found.
struct Findings {
  Findings() {
    const std::string name = "Wing: ";
    std::string start = name;
    try {
      const std::string report = variable("WING_REPORT");
      const std::optional<bool> wants = report.empty() ? false : parseTruth(report);
      if (!wants)
        throw std::runtime_error("WING_REPORT is \"" + report + "\", but must be 1 or 0.");
      wantsReport = *wants;
      start += "WING_OPTIONS: ";
      source = readSource();
      const Details::Options options = source.options(0);
      withHome(options.recordDirectory);
      hash = std::hash<std::string>()(toString(options));
    } catch (const std::exception& failure) {
      const std::string words = failure.what();
      error = start + words.substr(words.rfind(name, 0) == 0 ? name.size() : 0);
    }
    std::error_code isGone;
    folder = fs::current_path(isGone);
  }

  bool wantsReport = false;
  Source source;
  std::optional<std::uint64_t> hash;
  std::string error;
  fs::path folder;  ///< that the program started in
};

const Findings& findings() {
  static const auto* const own = new Findings();  // it outlives the program's own statics
  return *own;
}

Source sourceOfFirstRank(const Teuchos::Comm<int>& comm) {
  Details::failTogether(comm, [] {
    if (!findings().error.empty()) throw std::runtime_error(findings().error);
  });
  Source first = findings().source;
  Details::broadcastText(comm, 0, first.path);
  Details::broadcastText(comm, 0, first.text);
  static bool hasWarned = false;
  if (comm.getRank() == 0 && !std::exchange(hasWarned, true)) {
    std::cerr
        << "Wing: warning: WING_OPTIONS differs between the ranks. All take that of rank 0.\n";
  }
  return first;
}

}  // namespace

std::string variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

const std::string& readEnvironment() {
  return findings().error;
}

std::optional<std::uint64_t> ownOptionsHash() {
  return findings().hash;
}

bool wantsReport() {
  return findings().wantsReport;
}

Details::Options agreeOnOptions(const Teuchos::Comm<int>& comm, bool areAlike, double epsilon) {
  Details::Options options =
      (areAlike ? findings().source : sourceOfFirstRank(comm)).options(epsilon);
  if (!options.recordDirectory.empty()) {
    // Only the first rank writes there, but all must name the same folder.
    options.recordDirectory = findings().folder / withHome(options.recordDirectory);
    Details::broadcastText(comm, 0, options.recordDirectory);
  }
  return options;
}

}  // namespace Wing::Auto
