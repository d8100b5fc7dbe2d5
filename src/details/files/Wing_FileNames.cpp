#include "details/files/Wing_FileNames.hpp"

#include <regex>

namespace Wing::Details {

std::string fileName(RecordedFile kind, const std::string& number) {
  if (kind == RecordedFile::Solver) return "solver_" + number + ".xml";
  return (kind == RecordedFile::Matrix ? "A_" : "b_") + number + ".mtx";
}

std::string fileNamePattern(RecordedFile kind) {
  std::string pattern = fileName(kind, numberPattern);
  return pattern.insert(pattern.rfind('.'), "\\");
}

std::optional<long long> numberOfFile(RecordedFile kind, const std::string& name) {
  const auto expression = [](RecordedFile each) {
    return std::regex(fileNamePattern(each), std::regex::icase);
  };
  static const std::regex expressions[] = {expression(RecordedFile::Matrix),
                                           expression(RecordedFile::RightHandSide),
                                           expression(RecordedFile::Solver)};
  std::smatch match;
  if (!std::regex_match(name, match, expressions[static_cast<int>(kind)])) return std::nullopt;
  return std::stoll(match[1]);
}

}  // namespace Wing::Details
