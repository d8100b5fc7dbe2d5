#include "details/files/Wing_Draft.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <stdexcept>
#include <system_error>

namespace Wing::Details {
namespace {

namespace fs = std::filesystem;

void check(bool succeeded) {
  if (!succeeded) throw std::runtime_error(std::generic_category().message(errno));
}

/// Behind any links, also one that leads to no file yet. A rename would replace a device or a link
/// itself.
fs::path fileBehind(fs::path path) {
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

Draft::Draft(const std::string& path)
    : target_(fileBehind(path)),
      name_(target_.string() + ".partial-" + std::to_string(std::random_device()())) {
  const int descriptor = open(name_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                              fs::exists(target_) ? 0600 : 0666);
  check(descriptor >= 0);
  file_ = fdopen(descriptor, "wb");
  check(file_ != nullptr);
}

Draft::~Draft() {
  static_cast<void>(std::fclose(file_));
  unlink(name_.c_str());
}

void Draft::append(std::string_view bytes) {
  if (error_ == 0 && std::fwrite(bytes.data(), 1, bytes.size(), file_) < bytes.size())
    error_ = errno;
}

void Draft::flush() {
  errno = error_;
  check(error_ == 0 && std::fflush(file_) == 0);
}

void Draft::replace() {
  flush();
  const int descriptor = fileno(file_);
  if (struct stat old{}; stat(target_.c_str(), &old) == 0) {
    const bool hasGroup = fchown(descriptor, old.st_uid, old.st_gid) == 0 ||
                          fchown(descriptor, static_cast<uid_t>(-1), old.st_gid) == 0;
    fchmod(descriptor, old.st_mode & (hasGroup ? 0777U : 0707U));  // not every file system can
  }
  check(fsync(descriptor) == 0 && std::rename(name_.c_str(), target_.c_str()) == 0);
  tryToFlush(target_.parent_path());
}

void Draft::create() {
  flush();
  // A client of NFS tells of a full disk when any descriptor of the file is closed.
  check(close(dup(fileno(file_))) == 0);
  // Unlike rename, link never replaces a file. Some file systems have no links.
  check(link(name_.c_str(), target_.c_str()) == 0 ||
        (errno != EEXIST && access(target_.c_str(), F_OK) != 0 &&
         std::rename(name_.c_str(), target_.c_str()) == 0));
}

}  // namespace Wing::Details
