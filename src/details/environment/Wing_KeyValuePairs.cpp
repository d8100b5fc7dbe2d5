#include "details/environment/Wing_KeyValuePairs.hpp"

#include <Teuchos_StrUtils.hpp>
#include <regex>
#include <sstream>

#include "details/options/Wing_Options.hpp"

namespace Wing::Details {
namespace {

/// Without the blanks and the quotes around it.
std::string unquoted(std::string text) {
  constexpr const char* blanks = " \t\r\n";
  text.erase(0, text.find_first_not_of(blanks));
  text.erase(text.find_last_not_of(blanks) + 1);
  const bool isQuoted =
      text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return isQuoted ? text.substr(1, text.size() - 2) : text;
}

/// Whatever the program's locale is.
template <class Number>
std::optional<Number> parseNumber(const std::string& text) {
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  Number number{};
  return stream >> number && stream.eof() ? std::optional(number) : std::nullopt;
}

std::vector<std::string> knownKeys() {
  const Teuchos::ParameterList valid = validOptions(0);
  std::vector<std::string> keys{guessSublist};
  for (auto item = valid.begin(); item != valid.end(); ++item) keys.push_back(valid.name(item));
  return keys;
}

/// The same as `key` unless it is one of Wing's.
std::string properKey(const std::string& key, const Teuchos::ParameterList& soFar) {
  std::string proper = key;
  for (const std::string& known : knownKeys()) {
    if (Teuchos::StrUtils::allCaps(known) == Teuchos::StrUtils::allCaps(key)) proper = known;
  }
  if (soFar.isParameter(proper)) throw std::runtime_error('"' + proper + "\" is given twice.");
  return proper;
}

/// A folder of such a name would hide the pair that was meant to follow.
void checkHoldsNoPair(const std::string& key, const std::string& value) {
  for (const std::string& known : knownKeys()) {
    if (!std::regex_search(value, std::regex("\\W" + known + "\\s*=", std::regex::icase))) continue;
    throw std::runtime_error(std::string("the value of \"").append(key).append("\" holds \"") +
                             known + "=\". Put ; between the pairs, or quotes around the value.");
  }
}

}  // namespace

Teuchos::ParameterList withProperKeys(const Teuchos::ParameterList& list) {
  Teuchos::ParameterList proper;
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string key = properKey(list.name(item), proper);
    if (key == guessSublist && list.entry(item).isList()) {
      proper.set(key, withProperKeys(list.sublist(list.name(item))));
    } else {
      proper.setEntry(key, list.entry(item));
    }
  }
  return proper;
}

std::optional<bool> parseTruth(const std::string& text) {
  const std::string word = Teuchos::StrUtils::allCaps(text);
  if (word == "1" || word == "TRUE" || word == "YES" || word == "ON") return true;
  if (word == "0" || word == "FALSE" || word == "NO" || word == "OFF") return false;
  return std::nullopt;
}

Teuchos::ParameterList parsePairs(const std::string& text) {
  const Teuchos::ParameterList valid = validOptions(0);
  Teuchos::ParameterList list;
  // A comma parts two pairs only before a key, or at the end.
  const std::regex pattern(R"(([^=;\n]*)(=[ \t]*(?:("[^"]*"|'[^']*')[ \t\r]*|([^;\n]*?)))?)"
                           R"((?:[;\n]|,(?=[\w\s"']*=|\s*(?:;|$))|$))");
  for (std::sregex_iterator pair(text.begin(), text.end(), pattern), end; pair != end; ++pair) {
    if (!(*pair)[2].matched) {
      if (unquoted(pair->str(1)).empty()) continue;
      throw std::runtime_error('"' + unquoted(pair->str(1)) + "\" must have the form Key=Value.");
    }
    const std::string key = properKey(unquoted(pair->str(1)), list);
    const std::string value = unquoted(pair->str(3) + pair->str(4));
    checkHoldsNoPair(key, pair->str(4));
    const auto setIf = [&](const auto& typed) {
      if (typed) list.set(key, *typed);
    };
    if (valid.isType<int>(key)) setIf(parseNumber<int>(value));
    if (valid.isType<double>(key)) setIf(parseNumber<double>(value));
    if (valid.isType<bool>(key)) setIf(parseTruth(value));
    if (!list.isParameter(key)) list.set(key, value);
  }
  return list;
}

}  // namespace Wing::Details
