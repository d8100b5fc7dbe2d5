// The names of a recording's files, for its writer and its readers.
#ifndef WING_FILENAMES_HPP
#define WING_FILENAMES_HPP

#include <optional>
#include <string>

namespace Wing::Details {

enum class RecordedFile { Matrix, RightHandSide, Solver };

/// A regular expression for the number of a system. Its one group always fits a `long long`.
inline constexpr const char* numberPattern = "0*([0-9]{1,18})";

/// `number` is the digits, or in a message what stands for them.
std::string fileName(RecordedFile kind, const std::string& number);

/// A regular expression for all such names, to be matched in any letter case. Its one group is the
/// number.
std::string fileNamePattern(RecordedFile kind);

/// Nothing for any other name.
std::optional<long long> numberOfFile(RecordedFile kind, const std::string& name);

}  // namespace Wing::Details

#endif
