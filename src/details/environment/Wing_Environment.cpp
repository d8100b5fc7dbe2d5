#include "details/environment/Wing_Environment.hpp"

#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>

#include "details/environment/Wing_KeyValuePairs.hpp"
#include "details/environment/Wing_ParameterText.hpp"
#include "details/environment/Wing_PlainText.hpp"
#include "details/trilinos/Wing_Collectives.hpp"
#include "report/Wing_Stopwatch.hpp"

namespace Wing::Details {
namespace {

namespace fs = std::filesystem;

struct StartOfRun {
  Stopwatch stopwatch;
  std::error_code isGone;
  fs::path folder = fs::current_path(isGone);
};

// What is made with new here outlives the program's own statics.
const StartOfRun& startOfRun() {
  static const auto* const start = new StartOfRun();
  return *start;
}

[[maybe_unused]] const StartOfRun& whenLoaded = startOfRun();

/// A shell leaves a ~ as it is within quotes.
std::string withHome(const std::string& path) {
  if (path != "~" && path.rfind("~/", 0) != 0) return path;
  const std::string home = variable("HOME");
  if (home.empty()) throw std::runtime_error('"' + path + "\" needs HOME, which is not set.");
  return home + path.substr(1);
}

/// WING_OPTIONS in a form that can go to another rank.
struct Source {
  Teuchos::ParameterList keys() const {
    return path.empty() ? parsePairs(text)
                        : optionsFor(withProperKeys(parseParameters(text, path)));
  }

  std::string path;  ///< empty where `text` has pairs
  std::string text;
};

Source readSource() {
  const std::string value = variable("WING_OPTIONS");
  const fs::path path = startOfRun().folder / withHome(value);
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
  return {value, plainText({std::istreambuf_iterator<char>(file), {}}, value)};
}

/// What this process has found.
struct Findings {
  Findings() {
    const std::string name = "Wing: ";
    std::string start = name;
    try {
      const std::string report = variable("WING_REPORT");
      if (!report.empty() && !parseTruth(report).has_value())
        throw std::runtime_error("WING_REPORT is \"" + report + "\", but must be 1 or 0.");
      start += "WING_OPTIONS: ";
      source = readSource();
      const Overrides read{source.keys()};
      read.appliedTo(Options(0));  // checks them
      overrides = read;
    } catch (const std::exception& failure) {
      const std::string words = failure.what();
      error = start + words.substr(words.rfind(name, 0) == 0 ? name.size() : 0);
    }
  }

  Source source;
  Overrides overrides;
  std::string error;
};

const Findings& findings() {
  static const auto* const own = new Findings();
  return *own;
}

/// Collective.
const Overrides& agreeWithFirstRank(const Teuchos::Comm<int>& comm) {
  const Findings& own = findings();
  const std::size_t hash = std::hash<std::string>()(own.source.text + own.error);
  if (isSameOnAllRanks(comm, hash) && own.error.empty()) return own.overrides;
  failTogether(comm, [&] {
    if (!own.error.empty()) throw std::runtime_error(own.error);
  });

  Source first = own.source;
  broadcastText(comm, 0, first.path);
  broadcastText(comm, 0, first.text);
  static auto* const adopted = new std::map<std::string, Overrides>();
  if (comm.getRank() == 0 && adopted->empty()) {
    std::cerr
        << "Wing: warning: WING_OPTIONS differs between the ranks. All take that of rank 0.\n";
  }
  return adopted->try_emplace(first.text, Overrides{first.keys(), false}).first->second;
}

}  // namespace

Options Overrides::appliedTo(Options options) const {
  if (keys.numParams() == 0) return options;
  const Options alone = readOptions(keys, Options(0));
  options = readOptions(keys, options);
  // "None" switches Wing off, whatever else the program has asked for.
  if (!alone.guesses()) options.chosenReuse = alone.chosenReuse;
  for (const auto directory : {&Options::recordDirectory, &Options::checkpointDirectory}) {
    if (!(alone.*directory).empty())
      options.*directory = startOfRun().folder / withHome(alone.*directory);
  }
  return options;
}

const Overrides& agreedOverrides(const Teuchos::Comm<int>& comm) {
  static std::optional<int> key;
  return *static_cast<const Overrides*>(
      cachedOn(comm, key, [&] { return &agreeWithFirstRank(comm); }));
}

const Overrides& ownOverrides() {
  return findings().overrides;
}

const std::string& errorInEnvironment() {
  return findings().error;
}

bool wantsReport() {
  static const bool wants = parseTruth(variable("WING_REPORT")).value_or(false);
  return wants;
}

double secondsOfRun() {
  return startOfRun().stopwatch.seconds();
}

std::string variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace Wing::Details
