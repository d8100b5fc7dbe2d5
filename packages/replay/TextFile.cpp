#include "replay/TextFile.hpp"

#include <zlib.h>

#include <filesystem>
#include <memory>
#include <system_error>

#include "details/environment/Wing_PlainText.hpp"

namespace Wing::Replay {
namespace {

/// zlib passes on a file that is not gzipped as it is.
std::string readBytes(const std::string& path, std::optional<std::size_t> firstBytes) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw std::runtime_error(path + ": " + error.message());
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
  if (!file) throw std::runtime_error(path + ": " + std::generic_category().message(errno));
  std::string bytes(firstBytes.value_or(size + 1), '\0');
  std::size_t count = gzfread(bytes.data(), 1, bytes.size(), file.get());
  while (count == bytes.size() && !firstBytes) {
    bytes.resize(2 * count);
    count += gzfread(bytes.data() + count, 1, count, file.get());
  }
  int status = Z_OK;
  gzerror(file.get(), &status);
  if (status != Z_OK) {
    throw std::runtime_error(path + ": " +
                             (status == Z_ERRNO ? std::generic_category().message(errno)
                                                : "its gzip is truncated or broken"));
  }
  bytes.resize(count);
  return bytes;
}

}  // namespace

std::string readText(const std::string& path, std::optional<std::size_t> firstBytes) {
  return Details::plainText(readBytes(path, firstBytes), path);
}

}  // namespace Wing::Replay
