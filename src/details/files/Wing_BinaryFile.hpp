// Files that are read at any offset, and replaced whole. Errors are std::runtime_error.
#ifndef WING_BINARYFILE_HPP
#define WING_BINARYFILE_HPP

#include <cstdint>
#include <string>
#include <string_view>

namespace Wing::Details {

/// An open file stays the same when its name goes to another.
class BinaryFile {
 public:
  enum class Mode { Read, Create, CreatePrivate };

  BinaryFile(const std::string& path, Mode mode);
  BinaryFile(const BinaryFile&) = delete;
  BinaryFile& operator=(const BinaryFile&) = delete;
  ~BinaryFile();

  /// Throws for all but a regular file.
  std::uint64_t size() const;
  std::string read(std::uint64_t offset, std::size_t count) const;
  void write(std::uint64_t offset, std::string_view bytes) const;
  /// Takes the permissions of the file at `path`, and its owner and group as far as is allowed.
  void resemble(const std::string& path) const;
  /// Returns once all is on the disk.
  void flush() const;

 private:
  int descriptor_;
};

/// A new file that takes the place of `path`, behind any links, only once it is whole.
class Draft {
 public:
  explicit Draft(const std::string& path);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  const BinaryFile& file() const { return file_; }
  void commit();

 private:
  std::string target_;
  std::string name_;
  bool replaces_;
  BinaryFile file_;
};

}  // namespace Wing::Details

#endif
