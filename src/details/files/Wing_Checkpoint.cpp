#include "details/files/Wing_Checkpoint.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <numeric>
#include <stdexcept>
#include <string_view>
#include <system_error>

#include "details/files/Wing_Draft.hpp"
#include "details/trilinos/Wing_Collectives.hpp"

namespace Wing::Details {
namespace {

using Word = std::uint64_t;

constexpr std::string_view magic = "WINGCKPT";
constexpr Word version = 2;
/// The magic, the version, and the lengths of the head and of the file.
constexpr std::size_t preambleBytes = 4 * sizeof(Word);
/// A section of a usual history then has about a megabyte.
constexpr std::size_t rowsOfSection = 4096;
/// Checked in a fraction of a second.
constexpr Word bytesOfSmallFile = Word{256} << 20U;

[[noreturn]] void reject(const std::string& cause) {
  throw std::runtime_error(cause);
}

template <class T>
std::string_view bytesOf(const T* items, std::size_t count) {
  return {reinterpret_cast<const char*>(items), sizeof(T) * count};
}

std::string bytesOf(Word word) {
  return std::string(bytesOf(&word, 1));
}

/// FNV-1a. Each step is one to one, so a change of one byte always shows.
Word checksumOf(std::string_view bytes, Word sum = 0xcbf29ce484222325U) {
  for (const char byte : bytes) sum = (sum ^ static_cast<unsigned char>(byte)) * 0x100000001b3U;
  return sum;
}

/// It also covers the part's place, and the head that it belongs to.
std::string checksumOfPart(Word head, Word offset, std::string_view bytes) {
  return bytesOf(checksumOf(bytes, checksumOf(bytesOf(head) + bytesOf(offset))));
}

std::string_view takeBytes(std::string_view& bytes, Word count, std::size_t each = 1) {
  if (count > bytes.size() / each) reject("it is corrupt: an entry runs past the head");
  const std::string_view taken = bytes.substr(0, count * each);
  bytes.remove_prefix(taken.size());
  return taken;
}

template <class T>
void takeItems(std::string_view& bytes, Word count, std::vector<T>& items) {
  const std::string_view taken = takeBytes(bytes, count, sizeof(T));
  items.resize(items.size() + count);
  taken.copy(reinterpret_cast<char*>(items.data() + items.size() - count), taken.size());
}

Word takeWord(std::string_view& bytes) {
  Word word = 0;
  std::memcpy(&word, takeBytes(bytes, sizeof word).data(), sizeof word);
  return word;
}

std::string nameOf(ScalarFormat scalar) {
  return std::string(scalar.parts == 2 ? "complex " : "") +
         (scalar.bytesOfReal == sizeof(float) ? "float" : "double");
}

/// But for its checksum.
std::string encodeHead(CheckpointLayout layout, const NamedNumbers& entries) {
  Snapshot all{entries};
  layout.serialize(Archive(all, Archive::Direction::Save));
  std::string lists;
  for (const auto& [name, numbers] : all.entries) {
    lists.append(bytesOf(name.size())).append(name);
    lists.append(bytesOf(numbers.size())).append(bytesOf(numbers.data(), numbers.size()));
  }
  const Word headBytes = preambleBytes + lists.size() + sizeof(Word);
  return std::string(magic) + bytesOf(version) + bytesOf(headBytes) +
         bytesOf(layout.offsets(headBytes).back()) + lists;
}

std::string encodeSection(const Snapshot& snapshot, std::size_t first, std::size_t rows,
                          ScalarFormat scalar, Word head, Word offset) {
  std::string ids;
  for (const std::vector<long long>& ofSide : snapshot.ids)
    ids.append(bytesOf(&ofSide[first], rows));
  ids += checksumOfPart(head, offset, ids);
  std::string vectors;
  for (const Snapshot::Vector& v : snapshot.vectors) {
    vectors.append(&v.bytes[scalar.bytes() * first], scalar.bytes() * rows);
  }
  return ids + vectors + checksumOfPart(head, offset + ids.size(), vectors);
}

}  // namespace

void CheckpointLayout::serialize(const Archive& archive) {
  archive.field("file/scalar", scalar.bytesOfReal, scalar.parts);
  archive.field("file/vectors", vectors);
  archive.field("file/sections", sections);
}

std::vector<std::uint64_t> CheckpointLayout::offsets(std::uint64_t headBytes) const {
  std::vector<Word> all{headBytes};
  for (const std::size_t rows : sections) {
    all.push_back(all.back() + idBytes(rows) + vectorBytes(rows) + 2 * sizeof(Word));
  }
  return all;
}

void writeCheckpoint(const Teuchos::Comm<int>& comm, const std::string& path, ScalarFormat scalar,
                     const Snapshot& snapshot) {
  CheckpointLayout layout{scalar};
  for (const Snapshot::Vector& v : snapshot.vectors) layout.vectors.push_back(v.side);
  const std::vector<double> rowsOfRank =
      gather(&comm, {static_cast<double>(snapshot.ids[0].size())});
  std::vector<int> owners;
  for (int rank = 0; rank < comm.getSize(); ++rank) {
    auto left = static_cast<std::size_t>(rowsOfRank[static_cast<std::size_t>(rank)]);
    for (; left > 0; left -= layout.sections.back()) {
      layout.sections.push_back(std::min(left, rowsOfSection));
      owners.push_back(rank);
    }
  }
  const std::string head = encodeHead(layout, snapshot.entries);
  const std::vector<Word> offsets = layout.offsets(head.size() + sizeof(Word));
  // The sections must belong to the head that is written, to the last bit.
  Word checksum = checksumOf(head);
  comm.broadcast(0, sizeof checksum, reinterpret_cast<char*>(&checksum));

  // One rank writes all. A client of NFS writes whole pages, and so what another has just written.
  std::optional<Draft> draft;
  failTogether(comm, [&] {
    if (comm.getRank() == 0) draft.emplace(path).append(head + bytesOf(checksum));
  });
  for (std::size_t k = 0, first = 0; k < owners.size(); ++k) {
    const bool isOwn = owners[k] == comm.getRank();
    if (!isOwn && !draft) continue;
    std::string bytes =
        isOwn ? encodeSection(snapshot, first, layout.sections[k], scalar, checksum, offsets[k])
              : std::string(offsets[k + 1] - offsets[k], '\0');
    first += isOwn ? layout.sections[k] : 0;
    const auto size = static_cast<int>(bytes.size());
    if (!isOwn) comm.receive(owners[k], size, bytes.data());
    draft ? draft->append(bytes) : comm.ssend(size, bytes.data(), 0);
  }
  failTogether(comm, [&] {
    if (draft) draft->replace();
  });
}

Checkpoint::Checkpoint(std::string path, ScalarFormat scalar) : path_(std::move(path)) {
  // A pipe would wait for a writer.
  if (std::filesystem::exists(path_) && !std::filesystem::is_regular_file(path_)) {
    reject("it is not a regular file");
  }
  file_.open(path_, std::ios::binary | std::ios::ate);
  if (!file_) reject(std::generic_category().message(errno));
  const auto size = static_cast<Word>(file_.tellg());
  if (size == 0) reject("it is empty");
  const std::string preamble = bytesAt(0, std::min<Word>(size, preambleBytes));
  if (preamble.substr(0, magic.size()) != magic.substr(0, preamble.size())) {
    reject("it is no checkpoint of Wing");
  }
  if (size < preambleBytes) reject("it is truncated");
  std::string_view words = std::string_view(preamble).substr(magic.size());
  const Word found = takeWord(words);
  if (found == 0 || found > version) {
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

  const std::string head = bytesAt(0, headBytes - sizeof(Word));
  checksum_ = checksumOf(head);
  if (bytesAt(head.size(), sizeof(Word)) != bytesOf(checksum_)) {
    reject("it is corrupt: its head fails the checksum");
  }
  Snapshot all;
  for (std::string_view rest = std::string_view(head).substr(preambleBytes); !rest.empty();) {
    const std::string name(takeBytes(rest, takeWord(rest)));
    takeItems(rest, takeWord(rest), all.entries[name]);
  }
  if (found == 1) migrateFromVersion1(all.entries);
  layout_.serialize(Archive(all, Archive::Direction::Load));
  entries_ = std::move(all.entries);
  offsets_ = layout_.offsets(headBytes);
  if (offsets_.back() != size) reject("it is corrupt: its sections do not fill it");
  if (layout_.scalar.bytesOfReal != scalar.bytesOfReal || layout_.scalar.parts != scalar.parts) {
    reject("its scalar is " + nameOf(layout_.scalar) + ", but that of the history is " +
           nameOf(scalar));
  }
}

std::size_t Checkpoint::rows() const {
  return std::accumulate(layout_.sections.begin(), layout_.sections.end(), std::size_t{0});
}

std::string Checkpoint::bytesAt(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  file_.clear();
  file_.seekg(static_cast<std::streamoff>(offset));
  if (!file_.read(bytes.data(), static_cast<std::streamsize>(count))) {
    reject(file_.eof() ? "it is truncated" : std::generic_category().message(errno));
  }
  return bytes;
}

std::array<std::string, 2> Checkpoint::checkedParts(std::size_t section) const {
  Word offset = offsets_[section];
  const auto next = [&](std::size_t count) {
    std::string bytes = bytesAt(offset, count);
    if (bytesAt(offset + count, sizeof(Word)) != checksumOfPart(checksum_, offset, bytes)) {
      reject("it is corrupt: the bytes from " + std::to_string(offset) + " on fail their checksum");
    }
    offset += count + sizeof(Word);
    return bytes;
  };
  const std::size_t rows = layout_.sections[section];
  return {next(CheckpointLayout::idBytes(rows)), next(layout_.vectorBytes(rows))};
}

void Checkpoint::checkRowsIfSmall() const {
  if (offsets_.back() > bytesOfSmallFile) return;
  for (std::size_t k = 0; k < layout_.sections.size(); ++k) checkedParts(k);
}

Snapshot Checkpoint::read(std::size_t share, std::size_t shares) const {
  Snapshot snapshot{entries_};
  for (const Side side : layout_.vectors) snapshot.vectors.push_back({side, {}});
  const std::size_t count = layout_.sections.size();
  for (std::size_t k = count * share / shares; k < count * (share + 1) / shares; ++k) {
    const std::array<std::string, 2> parts = checkedParts(k);
    std::string_view ids = parts[0];
    std::string_view vectors = parts[1];
    const std::size_t rows = layout_.sections[k];
    for (std::vector<long long>& ofSide : snapshot.ids) takeItems(ids, rows, ofSide);
    for (Snapshot::Vector& v : snapshot.vectors)
      takeItems(vectors, rows * layout_.scalar.bytes(), v.bytes);
  }
  return snapshot;
}

void Checkpoint::copyTo(const std::string& path) const {
  Draft copy(path);
  Word start = 0;
  for (const Word end : offsets_) {
    copy.append(bytesAt(start, end - start));
    start = end;
  }
  copy.replace();
}

void namingCheckpoint(Archive::Direction direction, const std::string& path,
                      const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& error) {
    throw std::runtime_error(std::string("Wing: cannot ") +
                             (direction == Archive::Direction::Save ? "save" : "load") +
                             " the checkpoint \"" + path + "\": " + error.what() + '.');
  }
}

}  // namespace Wing::Details
