#include "auto/KeyValuePairs.hpp"

#include <Teuchos_StrUtils.hpp>
#include <sstream>

#include "details/subspace/options/Wing_Options.hpp"

namespace Wing::Auto {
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

}  // namespace

std::optional<bool> parseTruth(const std::string& text) {
  const std::string word = Teuchos::StrUtils::allCaps(text);
  if (word == "1" || word == "TRUE" || word == "YES" || word == "ON") return true;
  if (word == "0" || word == "FALSE" || word == "NO" || word == "OFF") return false;
  return std::nullopt;
}

Teuchos::ParameterList parsePairs(const std::string& text) {
  const Teuchos::ParameterList valid = Details::validOptions(0);
  Teuchos::ParameterList list;
  std::istringstream pairs(text);
  for (std::string pair; std::getline(pairs, pair, ';');) {
    if (unquoted(pair).empty()) continue;
    const std::size_t sign = pair.find('=');
    if (sign == std::string::npos) {
      throw std::runtime_error('"' + unquoted(pair) + "\" must have the form Key=Value.");
    }
    const std::string key = unquoted(pair.substr(0, sign));
    const std::string value = unquoted(pair.substr(sign + 1));
    if (list.isParameter(key)) throw std::runtime_error('"' + key + "\" is given twice.");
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

}  // namespace Wing::Auto
