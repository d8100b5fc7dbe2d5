#include "details/files/Wing_BinaryFile.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <random>

namespace Wing::Details {
namespace {

namespace fs = std::filesystem;

void check(bool succeeded) {
  if (!succeeded) throw std::runtime_error(std::generic_category().message(errno));
}

int openFile(const std::string& path, BinaryFile::Mode mode) {
  // A pipe would wait for a writer.
  if (mode == BinaryFile::Mode::Read) return open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
              mode == BinaryFile::Mode::Create ? 0666 : 0600);
}

/// Calls step(bytes done) until it has moved them all.
template <class Step>
void moveAll(std::size_t count, const Step& step) {
  for (std::size_t done = 0; done < count;) {
    const ssize_t moved = step(done);
    if (moved < 0 && errno == EINTR) continue;
    check(moved >= 0);
    if (moved == 0) throw std::runtime_error("it is truncated");
    done += static_cast<std::size_t>(moved);
  }
}

/// Behind any links, also one that leads to no file yet. A rename would replace a device or a link
/// itself.
fs::path fileToReplace(fs::path path) {
  if (path.filename().empty()) throw std::runtime_error("that is no name of a file");
  // This also throws for a loop of links.
  if (fs::exists(path) && !fs::is_regular_file(path)) {
    throw std::runtime_error("it is not a regular file");
  }
  while (fs::is_symlink(path)) path = path.parent_path() / fs::read_symlink(path);
  return fs::absolute(path);
}

/// So that a new name in it survives a power failure. Not every file system can.
void tryToFlush(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace

BinaryFile::BinaryFile(const std::string& path, Mode mode) : descriptor_(openFile(path, mode)) {
  check(descriptor_ >= 0);
}

BinaryFile::~BinaryFile() {
  close(descriptor_);
}

std::uint64_t BinaryFile::size() const {
  struct stat status {};
  check(fstat(descriptor_, &status) == 0);
  if (!S_ISREG(status.st_mode)) throw std::runtime_error("it is not a regular file");
  return static_cast<std::uint64_t>(status.st_size);
}

std::string BinaryFile::read(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  moveAll(count, [&](std::size_t done) {
    return pread(descriptor_, &bytes[done], count - done, static_cast<off_t>(offset + done));
  });
  return bytes;
}

void BinaryFile::write(std::uint64_t offset, std::string_view bytes) const {
  moveAll(bytes.size(), [&](std::size_t done) {
    return pwrite(descriptor_, &bytes[done], bytes.size() - done,
                  static_cast<off_t>(offset + done));
  });
}

void BinaryFile::resemble(const std::string& path) const {
  struct stat status {};
  check(stat(path.c_str(), &status) == 0);
  const bool hasGroup = fchown(descriptor_, status.st_uid, status.st_gid) == 0 ||
                        fchown(descriptor_, static_cast<uid_t>(-1), status.st_gid) == 0;
  // Some file systems have no permissions.
  fchmod(descriptor_, status.st_mode & (hasGroup ? 0777U : 0707U));
}

void BinaryFile::flush() const {
  check(fsync(descriptor_) == 0);
}

Draft::Draft(const std::string& path)
    : target_(fileToReplace(path)),
      name_(target_ + ".partial-" + std::to_string(std::random_device()())),
      replaces_(fs::exists(target_)),
      file_(name_, replaces_ ? BinaryFile::Mode::CreatePrivate : BinaryFile::Mode::Create) {}

Draft::~Draft() {
  if (!name_.empty()) unlink(name_.c_str());
}

void Draft::commit() {
  if (replaces_) file_.resemble(target_);
  file_.flush();
  check(std::rename(name_.c_str(), target_.c_str()) == 0);
  name_.clear();
  tryToFlush(fs::path(target_).parent_path());
}

}  // namespace Wing::Details
