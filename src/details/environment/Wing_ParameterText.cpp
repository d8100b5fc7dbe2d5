#include "details/environment/Wing_ParameterText.hpp"

#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLParameterListReader.hpp>
#include <Teuchos_YamlParameterListHelpers.hpp>
#include <sstream>

namespace Wing::Details {
namespace {

/// Teuchos's parsers recurse, and would overflow the stack.
void checkDepth(std::size_t depth) {
  constexpr std::size_t deepest = 32;
  if (depth > deepest) {
    throw std::runtime_error("its lists are nested more than " + std::to_string(deepest) + " deep");
  }
}

Teuchos::ParameterList fromXml(const std::string& text) {
  std::size_t depth = 0;
  for (std::size_t at = text.find('<'); at != std::string::npos; at = text.find('<', at)) {
    if (text.compare(at, 4, "<!--") == 0) {
      at = text.find("-->", at);
      continue;
    }
    const char kind = text[at + 1];
    at = text.find_first_of("\"'>", at);
    while (at != std::string::npos && text[at] != '>') {
      at = text.find(text[at], at + 1);
      if (at != std::string::npos) at = text.find_first_of("\"'>", at + 1);
    }
    if (kind == '/') {
      depth -= depth > 0 ? 1 : 0;
    } else if (kind != '?' && kind != '!' && at != std::string::npos && text[at - 1] != '/') {
      checkDepth(++depth);
    }
  }
  const Teuchos::XMLObject xml = Teuchos::StringInputSource(text).getObject();
  return Teuchos::XMLParameterListReader().toParameterList(xml).setName(
      xml.getWithDefault<std::string>("name", ""));
}

/// Teuchos's parser of YAML takes ASCII alone, even in comments. So any other byte goes through it
/// as this mark and three digits, and the name of a folder stays what it was.
constexpr std::string_view byteMark = "Wing_byte_";

std::string withBytesMarked(const std::string& text) {
  std::string marked;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    marked += byte > '~' ? std::string(byteMark) + std::to_string(byte) : std::string(1, c);
  }
  return marked;
}

void restoreBytes(Teuchos::ParameterList& list) {
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& key = list.name(item);
    if (list.isSublist(key)) restoreBytes(list.sublist(key));
    std::string* const text = list.getPtr<std::string>(key);
    for (std::size_t at = 0; text != nullptr && (at = text->find(byteMark)) != std::string::npos;) {
      const int byte = std::stoi(text->substr(at + byteMark.size(), 3));
      text->replace(at, byteMark.size() + 3, 1, static_cast<char>(byte));
    }
  }
}

Teuchos::ParameterList fromYaml(const std::string& text) {
  // The parser wants a name around all keys, which a flat file lacks. So every file gets one.
  std::string named = "file:\n";
  std::vector<std::size_t> indents;
  std::size_t brackets = 0;
  std::istringstream lines(withBytesMarked(text));
  for (std::string line; std::getline(lines, line);) {
    const std::size_t indent = line.find_first_not_of(" \t");
    const bool isMark = line[0] == '%' || line.rfind("---", 0) == 0 || line.rfind("...", 0) == 0;
    if (indent == std::string::npos || line[indent] == '#' || isMark) continue;
    while (!indents.empty() && indents.back() >= indent) indents.pop_back();
    indents.push_back(indent);
    for (const char c : line) {
      if (c == '[' || c == '{') ++brackets;
      if ((c == ']' || c == '}') && brackets > 0) --brackets;
      checkDepth(indents.size() + brackets);
    }
    named += "  " + line.substr(0, line.find_last_not_of(" \t") + 1) + '\n';
  }
  Teuchos::ParameterList list = *Teuchos::getParametersFromYamlString(named);
  restoreBytes(list);
  if (list.numParams() != 1 || !list.entry(list.begin()).isList()) return list;
  const std::string name = list.name(list.begin());
  return Teuchos::ParameterList(list.sublist(name)).setName(name);
}

}  // namespace

Teuchos::ParameterList parseParameters(const std::string& text, const std::string& path) {
  try {
    const std::size_t first = text.find_first_not_of(" \t\n");
    if (first == std::string::npos) throw std::runtime_error("it is empty");
    return text[first] == '<' ? fromXml(text.substr(first)) : fromYaml(text);
  } catch (const std::exception& error) {
    throw std::runtime_error(path + ": no parameter list in XML or YAML: " + error.what());
  }
}

}  // namespace Wing::Details
