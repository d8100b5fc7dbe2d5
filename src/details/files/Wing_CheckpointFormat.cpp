#include "details/files/Wing_CheckpointFormat.hpp"

#include <cstring>
#include <stdexcept>

namespace Wing::Details {
namespace {

using Word = std::uint64_t;

constexpr std::string_view magic = "WINGCKPT";
constexpr Word version = 2;
/// The magic, the version, and the lengths of the head and of the file.
constexpr std::size_t preambleBytes = 4 * sizeof(Word);
constexpr std::string_view ownPrefix = "ranks/";

/// FNV-1a. Each step is one to one, so a change of one byte always shows.
Word checksumOf(std::string_view bytes, Word sum = 0xcbf29ce484222325U) {
  for (const char byte : bytes) sum = (sum ^ static_cast<unsigned char>(byte)) * 0x100000001b3U;
  return sum;
}

std::string bytesOf(Word word) {
  return {reinterpret_cast<const char*>(&word), sizeof word};
}

Word checksumOfPart(Word head, Word offset, std::string_view bytes) {
  return checksumOf(bytes, checksumOf(bytesOf(head) + bytesOf(offset)));
}

[[noreturn]] void reject(const std::string& cause) {
  throw std::runtime_error(cause);
}

std::string_view takeBytes(std::string_view& bytes, Word count, std::size_t each = 1) {
  if (count > bytes.size() / each) reject("it is corrupt: an entry runs past the head");
  const std::string_view taken = bytes.substr(0, count * each);
  bytes.remove_prefix(taken.size());
  return taken;
}

Word takeWord(std::string_view& bytes) {
  Word word = 0;
  std::memcpy(&word, takeBytes(bytes, sizeof word).data(), sizeof word);
  return word;
}

/// Takes the checksum from the end of `bytes`.
Word takeChecksum(std::string& bytes) {
  std::string_view last = std::string_view(bytes).substr(bytes.size() - sizeof(Word));
  const Word sum = takeWord(last);
  bytes.resize(bytes.size() - sizeof(Word));
  return sum;
}

std::string encodeLists(const NamedNumbers& lists, std::string_view prefix) {
  std::string bytes;
  for (const auto& [name, numbers] : lists) {
    bytes.append(bytesOf(prefix.size() + name.size())).append(prefix).append(name);
    bytes.append(bytesOf(numbers.size()));
    bytes.append(reinterpret_cast<const char*>(numbers.data()), sizeof(double) * numbers.size());
  }
  return bytes;
}

void decodeLists(std::string_view bytes, CheckpointHead& head) {
  while (!bytes.empty()) {
    const std::string name(takeBytes(bytes, takeWord(bytes)));
    const std::string_view numbers = takeBytes(bytes, takeWord(bytes), sizeof(double));
    std::vector<double>& list =
        name.rfind(ownPrefix, 0) == 0 ? head.own[name.substr(ownPrefix.size())] : head.shared[name];
    list.resize(numbers.size() / sizeof(double));
    numbers.copy(reinterpret_cast<char*>(list.data()), numbers.size());
  }
}

/// The head's own members stand among the shared lists.
void transferLayout(CheckpointHead& head, Archive::Direction direction) {
  Snapshot lists{std::move(head.shared), {}, {}};
  const Archive archive = Archive(lists, direction).part("file");
  archive.field("scalar", head.scalar.bytesOfReal, head.scalar.parts);
  archive.field("ranks", head.ranks);
  archive.field("vectors", head.vectors);
  std::vector<std::size_t> rows;
  std::vector<double> ids;
  for (const RowBlock& block : head.blocks) {
    rows.push_back(block.rows);
    ids.insert(ids.end(), {block.leastId, block.mostId});
  }
  archive.field("blocks", rows, ids);
  archive.require(ids.size() == 2 * rows.size(), "blocks");
  head.blocks.clear();
  for (std::size_t k = 0; k < rows.size(); ++k) {
    head.blocks.push_back({rows[k], ids[2 * k], ids[2 * k + 1]});
  }
  head.shared = std::move(lists.shared);
}

/// Returns where the last one ends.
Word placeBlocks(CheckpointHead& head, Word offset) {
  for (RowBlock& block : head.blocks) {
    block.offset = offset;
    offset = head.endOf(block);
  }
  return offset;
}

/// Returns the length of the head.
Word checkPreamble(const BinaryFile& file) {
  const Word size = file.size();
  if (size == 0) reject("it is empty");
  const std::string preamble = file.read(0, std::min<Word>(size, preambleBytes));
  if (preamble.substr(0, magic.size()) != magic.substr(0, preamble.size())) {
    reject("it is no checkpoint of Wing");
  }
  if (size < preambleBytes) reject("it is truncated");
  std::string_view words = std::string_view(preamble).substr(magic.size());
  if (const Word found = takeWord(words); found == 0 || found > version) {
    reject("it is corrupt, or from a later release: its format has the version " +
           std::to_string(found) + ", and this Wing reads those up to " + std::to_string(version));
  }
  const Word headBytes = takeWord(words);
  if (const Word promised = takeWord(words); promised != size) {
    reject(std::string(size < promised ? "it is truncated or corrupt" : "it is corrupt") +
           ": it has " + std::to_string(size) + " bytes, and should have " +
           std::to_string(promised));
  }
  if (headBytes > size || headBytes < preambleBytes + sizeof(Word)) {
    reject("it is corrupt: its head has a wrong length");
  }
  return headBytes;
}

}  // namespace

std::string CheckpointHead::encode() {
  transferLayout(*this, Archive::Direction::Save);
  const std::string lists = encodeLists(shared, "") + encodeLists(own, ownPrefix);
  const Word headBytes = preambleBytes + lists.size() + sizeof(Word);
  fileBytes = placeBlocks(*this, headBytes);
  const std::string bytes =
      std::string(magic) + bytesOf(version) + bytesOf(headBytes) + bytesOf(fileBytes) + lists;
  checksum = checksumOf(bytes);
  return bytes + bytesOf(checksum);
}

CheckpointHead CheckpointHead::read(const BinaryFile& file) {
  const Word headBytes = checkPreamble(file);
  std::string bytes = file.read(0, headBytes);
  CheckpointHead head;
  head.checksum = takeChecksum(bytes);
  if (head.checksum != checksumOf(bytes)) reject("it is corrupt: its head fails the checksum");
  decodeLists(std::string_view(bytes).substr(preambleBytes), head);
  transferLayout(head, Archive::Direction::Load);
  head.fileBytes = placeBlocks(head, headBytes);
  if (head.fileBytes != file.size()) reject("it is corrupt: its blocks do not fill it");
  return head;
}

std::string CheckpointHead::withChecksum(std::uint64_t offset, std::string bytes) const {
  bytes += bytesOf(checksumOfPart(checksum, offset, bytes));
  return bytes;
}

std::string CheckpointHead::readPart(const BinaryFile& file, std::uint64_t offset,
                                     std::size_t count) const {
  std::string bytes = file.read(offset, count + sizeof(Word));
  const Word expected = takeChecksum(bytes);
  if (expected != checksumOfPart(checksum, offset, bytes)) {
    reject("it is corrupt: the bytes from " + std::to_string(offset) + " on fail their checksum");
  }
  return bytes;
}

}  // namespace Wing::Details
