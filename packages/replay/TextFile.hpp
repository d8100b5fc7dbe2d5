// Text files from any system.
#ifndef WING_REPLAY_TEXTFILE_HPP
#define WING_REPLAY_TEXTFILE_HPP

#include <optional>
#include <string>

namespace Wing::Replay {

/// As UTF-8 with \n at the end of each line, from UTF-8 or UTF-16, with or without a byte-order
/// mark, with any line ending, and perhaps gzipped. Errors name the file.
std::string readText(const std::string& path, std::optional<std::size_t> firstBytes = std::nullopt);

}  // namespace Wing::Replay

#endif
