// Text files from any system.
#ifndef WING_REPLAY_TEXTFILE_HPP
#define WING_REPLAY_TEXTFILE_HPP

#include <string>

namespace Wing::Replay {

/// As UTF-8 with \n at the end of each line, from UTF-8 or UTF-16, with or without a byte-order
/// mark, and with any line ending. Errors name the file.
std::string readText(const std::string& path);

}  // namespace Wing::Replay

#endif
