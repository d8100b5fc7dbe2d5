// Text from any system.
#ifndef WING_PLAINTEXT_HPP
#define WING_PLAINTEXT_HPP

#include <string>

namespace Wing::Details {

/// As UTF-8 with \n at the end of each line, from UTF-8 or UTF-16, with or without a byte-order
/// mark, and with any line ending. Errors start with `path`.
std::string plainText(std::string text, const std::string& path);

}  // namespace Wing::Details

#endif
