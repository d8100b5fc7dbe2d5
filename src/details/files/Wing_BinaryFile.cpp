#include "details/files/Wing_BinaryFile.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <random>

#include "details/subspace/window/Wing_Collectives.hpp"

namespace Wing::Details {
namespace {

namespace fs = std::filesystem;

void check(bool succeeded) {
  if (!succeeded) throw std::runtime_error(std::generic_category().message(errno));
}

int flagsOf(BinaryFile::Mode mode) {
  switch (mode) {
    case BinaryFile::Mode::Read: return O_RDONLY | O_NONBLOCK;  // a pipe would wait for a writer
    case BinaryFile::Mode::Create: return O_WRONLY | O_CREAT | O_EXCL;
    case BinaryFile::Mode::Write: return O_WRONLY;
  }
  return 0;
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

/// Behind any links. A rename would replace a device or a link itself.
fs::path fileToReplace(const std::string& path) {
  if (fs::path(path).filename().empty()) throw std::runtime_error("that is no name of a file");
  if (!fs::exists(path)) return fs::absolute(path);
  if (!fs::is_regular_file(path)) throw std::runtime_error("it is not a regular file");
  return fs::canonical(path);
}

/// So that a new name in it survives a power failure. Not every file system can.
void tryToFlush(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace

BinaryFile::BinaryFile(const std::string& path, Mode mode)
    : descriptor_(open(path.c_str(), flagsOf(mode) | O_CLOEXEC, 0666)) {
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

void BinaryFile::flush() const {
  check(fsync(descriptor_) == 0);
}

void replaceFile(const Teuchos::Comm<int>& comm, const std::string& path,
                 const std::function<void(const BinaryFile&)>& write) {
  const bool isRoot = comm.getRank() == 0;
  fs::path target;
  std::string draft;
  failTogether(comm, [&] {
    if (!isRoot) return;
    target = fileToReplace(path);
    draft = target.string() + ".partial-" + std::to_string(std::random_device()());
    const BinaryFile created(draft, BinaryFile::Mode::Create);
  });
  broadcastText(comm, 0, draft);
  try {
    failTogether(comm, [&] {
      const BinaryFile file(draft, BinaryFile::Mode::Write);
      write(file);
      file.flush();
    });
    failTogether(comm, [&] {
      if (!isRoot) return;
      check(std::rename(draft.c_str(), target.c_str()) == 0);
      tryToFlush(target.parent_path());
    });
  } catch (const std::exception&) {
    if (isRoot) unlink(draft.c_str());
    throw;
  }
}

}  // namespace Wing::Details
