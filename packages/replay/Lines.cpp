#include "replay/Lines.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace Wing::Replay {
namespace {

/// The bytes of the blank that starts at `at`; zero where none does.
std::size_t blankLength(const char* at, const char* end) {
  const auto byte = static_cast<unsigned char>(*at);
  if (byte > ' ' && byte < 0x80) return 0;
  if (byte < 0x80) return byte == ' ' || byte == '\t' || byte == '\f' || byte == '\v' ? 1 : 0;
  // From web pages and word processors: the no-break space in Latin-1 and UTF-8, and the en, em,
  // figure, thin, narrow and ideographic ones.
  const std::string_view rest(at, static_cast<std::size_t>(end - at));
  for (const std::string_view space :
       {"\xA0", "\xC2\xA0", "\xE2\x80\x82", "\xE2\x80\x83", "\xE2\x80\x87", "\xE2\x80\x89",
        "\xE2\x80\xAF", "\xE3\x80\x80"}) {
    if (rest.substr(0, space.size()) == space) return space.size();
  }
  return 0;
}

}  // namespace

const Words& Lines::next() {
  words_.clear();
  while (words_.empty() && !rest_.empty()) {
    ++number_;
    const std::size_t length = std::min(rest_.find('\n'), rest_.size());
    const char* at = rest_.data();
    const char* const end = at + length;
    rest_.remove_prefix(std::min(length + 1, rest_.size()));
    const char comment = pastBanner_ ? '%' : '\n';
    while (at != end && *at != comment) {
      const char* const start = at;
      while (at != end && blankLength(at, end) == 0 && *at != comment) ++at;
      if (at == start) {
        at += blankLength(at, end);
      } else {
        words_.emplace_back(start, static_cast<std::size_t>(at - start));
      }
    }
  }
  pastBanner_ = true;
  return words_;
}

void Lines::fail(const std::string& cause) const {
  throw std::runtime_error(name_ + ", line " + std::to_string(std::max(number_, 1LL)) + ": " +
                           cause);
}

long long Lines::whole(std::string_view word, const char* what, long long lowest,
                       long long highest) const {
  long long value = 0;
  const char* const end = word.data() + word.size();
  const auto result = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, value);
  if (result.ptr != end || result.ec == std::errc::invalid_argument) {
    fail(std::string(what) + ' ' + shown(word) + " is not a whole number");
  }
  if (result.ec != std::errc() || value < lowest || value > highest) {
    fail(std::string(what) + ' ' + shown(word) + " is out of range (" + std::to_string(lowest) +
         " to " + std::to_string(highest) + ')');
  }
  return value;
}

double Lines::real(std::string_view word) const {
  double plain = 0;
  const auto result = std::from_chars(word.data(), word.data() + word.size(), plain);
  if (result.ec == std::errc() && result.ptr == word.data() + word.size() && std::isfinite(plain)) {
    return plain;
  }
  std::string text(word);
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
  // Fortran drops the letter from an exponent of three digits: 1.5-100.
  const std::size_t sign = text.find_last_of("+-");
  if (sign != std::string::npos && sign > 0 && sign + 4 == text.size() &&
      text.find_first_of("eE") == std::string::npos && text.find('.') < sign) {
    text.insert(sign, "e");
  }
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (end != text.c_str() + text.size() || !std::isfinite(value) ||
      text.find_first_of("xX") != std::string::npos) {
    fail("the value " + shown(word) + " is not a finite number");
  }
  return value;
}

std::string Lines::shown(std::string_view word) {
  std::string text(word.substr(0, 40));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + text + '"';
}

}  // namespace Wing::Replay
