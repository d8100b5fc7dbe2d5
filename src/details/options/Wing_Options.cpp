#include "details/options/Wing_Options.hpp"

#include <Teuchos_StandardParameterEntryValidators.hpp>
#include <Teuchos_StrUtils.hpp>
#include <algorithm>
#include <climits>
#include <sstream>

#include "details/archive/Wing_Archive.hpp"
#include "details/control/Wing_Constants.hpp"
#include "details/options/Wing_MethodTable.hpp"

namespace Wing::Details {
namespace {

using Names = Teuchos::Array<std::string>;
using Teuchos::ParameterEntry;
namespace Errors = Teuchos::Exceptions;

constexpr const char* methodKey = "Method";
constexpr const char* windowKey = "Window Size";
constexpr const char* pseudoinverseKey = "Pseudoinverse Tolerance";
constexpr const char* refreshKey = "Refresh";
constexpr const char* deflationKey = "Deflation";
constexpr const char* reuseKey = "Reuse Preconditioner";
constexpr const char* historyKey = "History";
constexpr const char* matchKey = "Match History";
constexpr const char* recordKey = "Record Directory";
constexpr const char* checkpointKey = "Checkpoint Directory";
constexpr const char* intervalKey = "Checkpoint Interval";

Names methodNames() {
  Names names;
  for (const MethodEntry& entry : methodTable()) names.push_back(entry.name);
  return names;
}

constexpr const char* byMethod = "Default";

/// In the order of the enumerators of Refresh and of Deflate, and then the name for neither.
Names whenNames() {
  return Teuchos::tuple<std::string>("Automatic", "Always", "Never", byMethod);
}

/// The same for Reuse.
Names reuseNames() {
  return Teuchos::tuple<std::string>("Automatic", "Never", byMethod);
}

template <class When>
std::string nameOf(When when) {
  return whenNames()[static_cast<int>(when)];
}

std::string oneOf(const Names& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "one of \"" : ", \"") + name + '"';
  return text;
}

/// An entry of the user's list, with the words for what it may hold.
struct Setting {
  std::string key;
  const ParameterEntry& entry;
  std::string allowed;

  template <class Error>
  [[noreturn]] void reject() const {
    const Teuchos::any& value = entry.getAny(false);
    std::ostringstream message;
    message << "Wing: \"" << key << "\" is ";
    if (entry.isList()) {
      message << "a sublist";
    } else {
      message << '"' << value << "\" of type " << value.typeName();
    }
    message << ", but must be " << allowed << '.';
    throw Error(message.str());
  }

  template <class T>
  T as() const {
    if (!entry.isType<T>()) reject<Errors::InvalidParameterType>();
    return Teuchos::getValue<T>(entry);
  }
};

int readChoice(const std::string& key, const ParameterEntry& entry, const Names& names) {
  const Setting setting{key, entry, oneOf(names)};
  // In newer releases of Teuchos a validator that has checked a name leaves its index instead.
  if (entry.isType<int>() && !entry.validator().is_null()) {
    const int index = setting.as<int>();
    if (index >= 0 && index < names.size()) return index;
  }
  const std::string chosen = Teuchos::StrUtils::allCaps(setting.as<std::string>());
  for (int i = 0; i < names.size(); ++i) {
    if (Teuchos::StrUtils::allCaps(names[i]) == chosen) return i;
  }
  setting.reject<Errors::InvalidParameterValue>();
}

int readCount(const std::string& key, const ParameterEntry& entry, int least, int most) {
  const Setting setting{key, entry,
                        "an int from " + std::to_string(least) + " to " + std::to_string(most)};
  const int count = setting.as<int>();
  if (count < least || count > most) setting.reject<Errors::InvalidParameterValue>();
  return count;
}

double readTolerance(const std::string& key, const ParameterEntry& entry) {
  const Setting setting{key, entry, "a double that is at least 0 and below 1"};
  const double value =
      entry.isType<float>() ? static_cast<double>(setting.as<float>()) : setting.as<double>();
  if (!(value >= 0 && value < 1)) setting.reject<Errors::InvalidParameterValue>();
  return value;
}

Teuchos::RCP<const Teuchos::ParameterEntryValidator> choiceValidator(const char* key,
                                                                     const Names& names) {
  constexpr bool caseSensitive = false;
  return Teuchos::rcp(
      new Teuchos::StringToIntegralParameterEntryValidator<int>(names, key, caseSensitive));
}

template <class T>
Teuchos::RCP<const Teuchos::ParameterEntryValidator> rangeValidator(T lowest, T highest) {
  return Teuchos::rcp(new Teuchos::EnhancedNumberValidator<T>(lowest, highest));
}

template <class When>
std::optional<When> readWhen(const std::string& key, const ParameterEntry& entry,
                             const Names& names = whenNames()) {
  const int choice = readChoice(key, entry, names);
  return names[choice] == byMethod ? std::nullopt : std::optional(static_cast<When>(choice));
}

}  // namespace

Options::Options(double epsilon)
    : method(&methodTable().front()), pseudoinverseTolerance(32 * epsilon) {}

Refresh Options::refresh() const {
  return chosenRefresh.value_or(method->defaultRefresh);
}

Deflate Options::deflation() const {
  return chosenDeflation.value_or(method->kind == MethodKind::Automatic ? Deflate::Automatic
                                                                        : Deflate::Never);
}

Reuse Options::reuse() const {
  return chosenReuse.value_or(method->kind == MethodKind::Automatic ? Reuse::Automatic
                                                                    : Reuse::Never);
}

int Options::windowSize() const {
  return chosenWindowSize.value_or((method->pairs() == Pairs::Corrections ? 2 : 1) *
                                   static_cast<int>(Constants::smallWindow));
}

std::size_t Options::firstWindowSize(std::size_t pairs) const {
  const auto most = static_cast<std::size_t>(windowSize());
  if (method->pairs() == Pairs::Solutions) return most;
  return std::min(std::max(pairs, Constants::smallWindow), most);
}

bool Options::guesses() const {
  return method->create != nullptr;
}

bool Options::findsKind() const {
  // A checkpoint is written when the run ends, so its history must outlive the solver.
  return history.empty() &&
         (chosenMatch.value_or(matchesByDefault) || !checkpointDirectory.empty());
}

std::string Options::historyName() const {
  return history.empty() || !isTransposed ? history : history + " (transposed)";
}

Options readOptions(const Teuchos::ParameterList& list, Options options) {
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& key = list.name(item);
    const ParameterEntry& entry = list.entry(item);
    if (key == methodKey) {
      options.method =
          &methodTable()[static_cast<std::size_t>(readChoice(key, entry, methodNames()))];
    } else if (key == windowKey) {
      const int size = readCount(key, entry, 1, maxWindowSize);
      const bool isFilledIn = entry.isDefault() && size == Options(0).windowSize();
      options.chosenWindowSize = isFilledIn ? std::nullopt : std::optional(size);
    } else if (key == pseudoinverseKey) {
      options.pseudoinverseTolerance = readTolerance(key, entry);
    } else if (key == refreshKey) {
      options.chosenRefresh = readWhen<Refresh>(key, entry);
    } else if (key == deflationKey) {
      options.chosenDeflation = readWhen<Deflate>(key, entry);
    } else if (key == reuseKey) {
      options.chosenReuse = readWhen<Reuse>(key, entry, reuseNames());
    } else if (key == historyKey) {
      options.history = Setting{key, entry, "a string"}.as<std::string>();
    } else if (key == matchKey) {
      options.chosenMatch = Setting{key, entry, "a bool"}.as<bool>();
    } else if (key == recordKey) {
      options.recordDirectory = Setting{key, entry, "a string"}.as<std::string>();
    } else if (key == checkpointKey) {
      options.checkpointDirectory = Setting{key, entry, "a string"}.as<std::string>();
    } else if (key == intervalKey) {
      options.checkpointInterval = readCount(key, entry, 0, INT_MAX);
    } else {
      std::ostringstream message;
      message << "Wing: unknown key \"" << key << "\" (value \"" << entry.getAny(false)
              << "\"). A key must be "
              << oneOf(Teuchos::tuple<std::string>(methodKey, windowKey, pseudoinverseKey,
                                                   refreshKey, deflationKey, reuseKey, historyKey,
                                                   matchKey, recordKey, checkpointKey, intervalKey))
              << '.';
      throw Errors::InvalidParameterName(message.str());
    }
  }
  return options;
}

Teuchos::ParameterList optionsIn(const Teuchos::ParameterList& solverList) {
  const ParameterEntry* const entry = solverList.getEntryPtr(guessSublist);
  if (entry == nullptr) return {};
  return Setting{guessSublist, *entry, "a sublist"}.as<Teuchos::ParameterList>();
}

Teuchos::ParameterList optionsFor(const Teuchos::ParameterList& list) {
  if (!list.isParameter(guessSublist)) return list;
  const Teuchos::ParameterList valid = validOptions(0);
  for (auto item = valid.begin(); item != valid.end(); ++item) {
    if (!list.isParameter(valid.name(item))) continue;
    throw Errors::InvalidParameterName("Wing: the key \"" + valid.name(item) +
                                       "\" stands beside the sublist \"" + guessSublist +
                                       "\", but must be in it.");
  }
  return optionsIn(list);
}

Teuchos::ParameterList validOptions(double epsilon, bool matchesByDefault) {
  const Options options(epsilon);
  Teuchos::ParameterList list(guessSublist);
  list.set(methodKey, std::string(options.method->name),
           "How the starting guess is built from earlier solves.",
           choiceValidator(methodKey, methodNames()));
  // No int is free to mean "the method decides". The entry is marked as a default instead, which
  // copies keep and ParameterList::set clears.
  list.setEntry(
      windowKey,
      ParameterEntry(options.windowSize(), /*isDefault=*/true, /*isList=*/false,
                     "The most pairs that each column keeps.", rangeValidator(1, maxWindowSize)));
  list.set(pseudoinverseKey, options.pseudoinverseTolerance,
           "The method WING drops singular values of its Gram matrix at or below this fraction of "
           "the largest.",
           rangeValidator(0.0, 1.0));
  list.set(refreshKey, std::string(byMethod),
           "When the stored right-hand sides are replaced by A x, for a matrix that changes.",
           choiceValidator(refreshKey, whenNames()));
  list.set(deflationKey, std::string(byMethod),
           "When the stored pairs also take the slow modes out of the iteration.",
           choiceValidator(deflationKey, whenNames()));
  list.set(reuseKey, std::string(byMethod),
           "Whether a preconditioner whose builds are left to Wing may serve later matrices.",
           choiceValidator(reuseKey, reuseNames()));
  list.set(historyKey, options.history,
           "Solvers given the same name share one history. Empty for a history of its own.");
  list.set(matchKey, matchesByDefault,
           "A solver without a named history finds that of its kind of system by itself.");
  list.set(recordKey, options.recordDirectory,
           "A folder that receives each system, for wing-replay. Empty to record nothing.");
  list.set(
      checkpointKey, options.checkpointDirectory,
      "A folder from which each history is loaded, and in which it is saved when the run ends.");
  list.set(intervalKey, options.checkpointInterval,
           "A history is also saved there after every so many of its solves. Zero for never.",
           rangeValidator(0, INT_MAX));
  return list;
}

void serializeWindowOptions(const Archive& archive, Options& options) {
  const std::string present = options.method->name;
  std::vector<char> name(present.begin(), present.end());
  int size = options.windowSize();
  archive.field("method", name);
  archive.field("windowSize", size);
  archive.field("pseudoinverseTolerance", options.pseudoinverseTolerance);
  Teuchos::ParameterList list;
  list.set(methodKey, std::string(name.begin(), name.end())).set(windowKey, size);
  options = readOptions(list, options);
  archive.require(options.guesses(), "method");
}

std::string toString(const Options& options) {
  std::ostringstream text;
  text << methodKey << ": \"" << options.method->name << "\", " << windowKey << ": "
       << options.windowSize() << ", " << pseudoinverseKey << ": " << options.pseudoinverseTolerance
       << ", " << refreshKey << ": \"" << nameOf(options.refresh()) << '"';
  if (options.deflation() != Deflate::Never) {
    text << ", " << deflationKey << ": \"" << nameOf(options.deflation()) << '"';
  }
  if ((options.reuse() == Reuse::Automatic) != (options.method->kind == MethodKind::Automatic)) {
    text << ", " << reuseKey << ": \"" << reuseNames()[static_cast<int>(options.reuse())] << '"';
  }
  if (!options.history.empty())
    text << ", " << historyKey << ": \"" << options.historyName() << '"';
  if (options.findsKind()) {
    text << ", " << matchKey << ": true" << (options.isTransposed ? " (transposed)" : "");
  }
  if (options.records()) text << ", " << recordKey << ": \"" << options.recordDirectory << '"';
  if (!options.checkpointDirectory.empty()) {
    text << ", " << checkpointKey << ": \"" << options.checkpointDirectory << "\", " << intervalKey
         << ": " << options.checkpointInterval;
  }
  return text.str();
}

}  // namespace Wing::Details
