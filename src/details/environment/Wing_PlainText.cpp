#include "details/environment/Wing_PlainText.hpp"

#include <iconv.h>

#include <algorithm>
#include <stdexcept>

namespace Wing::Details {
namespace {

bool startsWith(const std::string& bytes, const char* start) {
  return bytes.rfind(start, 0) == 0;
}

/// Without a mark, the zero byte of the first character tells the order.
const char* wideEncoding(const std::string& bytes) {
  if (bytes.size() < 2) return nullptr;
  if (startsWith(bytes, "\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (startsWith(bytes, "\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

std::string toUtf8(std::string bytes, const char* encoding, const std::string& path) {
  std::string text(bytes.size() / 2 * 3, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t inLeft = bytes.size();
  std::size_t outLeft = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &in, &inLeft, &out, &outLeft);
  iconv_close(converter);
  if (inLeft != 0) throw std::runtime_error(path + ": its UTF-16 is truncated or broken");
  text.resize(text.size() - outLeft);
  return text;
}

}  // namespace

std::string plainText(std::string text, const std::string& path) {
  if (const char* const encoding = wideEncoding(text))
    text = toUtf8(std::move(text), encoding, path);

  if (startsWith(text, "\xEF\xBB\xBF")) text.erase(0, 3);
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  if (kept > 0 && text[kept - 1] == '\x1A') --kept;  // the end mark of DOS
  text.resize(kept);
  return text;
}

}  // namespace Wing::Details
