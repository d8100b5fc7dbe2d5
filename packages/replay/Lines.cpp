#include "replay/Lines.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace Wing::Replay {

const Words& Lines::next() {
  const auto isBlank = [](char c) {
    return c <= ' ' && (c == ' ' || c == '\t' || c == '\f' || c == '\v');
  };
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
      while (at != end && !isBlank(*at) && *at != comment) ++at;
      if (at == start) {
        ++at;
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
