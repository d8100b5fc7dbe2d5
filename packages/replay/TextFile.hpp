// Text files from any system.
#ifndef WING_REPLAY_TEXTFILE_HPP
#define WING_REPLAY_TEXTFILE_HPP

#include <optional>
#include <string>

namespace Wing::Replay {

/// As Details::plainText() gives it, from a file that may be gzipped. Errors name the file.
std::string readText(const std::string& path, std::optional<std::size_t> firstBytes = std::nullopt);

}  // namespace Wing::Replay

#endif
