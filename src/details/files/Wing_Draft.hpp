// A new file that gets its name only once it is whole.
#ifndef WING_DRAFT_HPP
#define WING_DRAFT_HPP

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

namespace Wing::Details {

/// For `path`, behind any links. Errors are std::runtime_error, and leave no file.
class Draft {
 public:
  explicit Draft(const std::string& path);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  /// It never throws, so that a rank can go on receiving. The first error shows at the end.
  void append(std::string_view bytes);

  /// Takes the place of any earlier file, with its permissions, once all is on the disk.
  void replace();
  /// Fails where the name has been taken.
  void create();

 private:
  void flush();

  std::filesystem::path target_;
  std::string name_;
  std::FILE* file_ = nullptr;
  int error_ = 0;
};

}  // namespace Wing::Details

#endif
