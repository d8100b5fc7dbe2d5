#include "details/files/Wing_FileNames.hpp"

#include <regex>

namespace Wing::Details {

std::string fileName(RecordedFile kind, const std::string& number) {
  return (kind == RecordedFile::Matrix ? "A_" : "b_") + number + ".mtx";
}

std::string fileNamePattern(RecordedFile kind) {
  std::string pattern = fileName(kind, numberPattern);
  return pattern.insert(pattern.rfind('.'), "\\");
}

std::optional<long long> numberOfFile(RecordedFile kind, const std::string& name) {
  static const std::regex matrix(fileNamePattern(RecordedFile::Matrix), std::regex::icase);
  static const std::regex vectors(fileNamePattern(RecordedFile::RightHandSide), std::regex::icase);
  std::smatch match;
  if (!std::regex_match(name, match, kind == RecordedFile::Matrix ? matrix : vectors)) {
    return std::nullopt;
  }
  return std::stoll(match[1]);
}

}  // namespace Wing::Details
