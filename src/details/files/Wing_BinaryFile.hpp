// Files that several ranks read or write at their own offsets. Errors are std::runtime_error.
#ifndef WING_BINARYFILE_HPP
#define WING_BINARYFILE_HPP

#include <Teuchos_Comm.hpp>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace Wing::Details {

/// An open file stays the same when its name goes to another.
class BinaryFile {
 public:
  enum class Mode { Read, Create, Write };

  BinaryFile(const std::string& path, Mode mode);
  BinaryFile(const BinaryFile&) = delete;
  BinaryFile& operator=(const BinaryFile&) = delete;
  ~BinaryFile();

  /// Throws for all but a regular file.
  std::uint64_t size() const;
  std::string read(std::uint64_t offset, std::size_t count) const;
  void write(std::uint64_t offset, std::string_view bytes) const;
  /// Returns once all is on the disk.
  void flush() const;

 private:
  int descriptor_;
};

/// Each rank lets `write` fill its part of a new file. That takes the place of `path`, as rank 0
/// gives it, only once all parts are on the disk. Collective, and so are its errors.
void replaceFile(const Teuchos::Comm<int>& comm, const std::string& path,
                 const std::function<void(const BinaryFile&)>& write);

}  // namespace Wing::Details

#endif
