// The words and numbers of a text, with errors that name the file and the line.
#ifndef WING_REPLAY_LINES_HPP
#define WING_REPLAY_LINES_HPP

#include <string>
#include <string_view>
#include <vector>

namespace Wing::Replay {

using Words = std::vector<std::string_view>;

class Lines {
 public:
  Lines(std::string_view text, std::string name) : rest_(text), name_(std::move(name)) {}

  /// The words of the next line that has any; empty at the end. After the first such line, % starts
  /// a comment.
  const Words& next();
  std::size_t bytesLeft() const { return rest_.size(); }

  [[noreturn]] void fail(const std::string& cause) const;
  long long whole(std::string_view word, const char* what, long long lowest,
                  long long highest) const;
  /// In the forms of C and of Fortran.
  double real(std::string_view word) const;

  /// In quotes, short, and without characters that a terminal would act on.
  static std::string shown(std::string_view word);

 private:
  std::string_view rest_;
  std::string name_;
  Words words_;
  long long number_ = 0;
  bool pastBanner_ = false;
};

}  // namespace Wing::Replay

#endif
