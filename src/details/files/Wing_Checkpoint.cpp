#include "details/files/Wing_Checkpoint.hpp"

#include <algorithm>
#include <unordered_map>

#include "details/trilinos/Wing_Collectives.hpp"

namespace Wing::Details {
namespace {

/// A block of a usual history then has about a megabyte.
constexpr std::size_t rowsOfBlock = 4096;
/// Checked in a fraction of a second.
constexpr std::uint64_t bytesOfSmallFile = std::uint64_t{256} << 20U;
constexpr Rows bothSides[] = {Rows::OfX, Rows::OfB};

std::string nameOf(ScalarFormat scalar) {
  return std::string(scalar.parts == 2 ? "complex " : "") +
         (scalar.bytesOfReal == sizeof(float) ? "float" : "double");
}

RowBlock blockOf(const RowIds& ids, std::size_t first, std::size_t count) {
  long long least = std::numeric_limits<long long>::max();
  long long most = std::numeric_limits<long long>::min();
  for (const Rows side : bothSides) {
    for (std::size_t i = first; i < first + count; ++i) {
      least = std::min(least, ids.of(side)[i]);
      most = std::max(most, ids.of(side)[i]);
    }
  }
  return {count, static_cast<double>(least), static_cast<double>(most)};
}

/// Appends those of all ranks, and returns the rank of each.
std::vector<int> gatherBlocks(const Teuchos::Comm<int>& comm, const RowIds& ids,
                              std::vector<RowBlock>& blocks) {
  const auto rank = static_cast<double>(comm.getRank());
  std::vector<double> numbers;
  for (std::size_t first = 0; first < ids.ofX.size(); first += rowsOfBlock) {
    const RowBlock block = blockOf(ids, first, std::min(rowsOfBlock, ids.ofX.size() - first));
    numbers.insert(numbers.end(),
                   {rank, static_cast<double>(block.rows), block.leastId, block.mostId});
  }
  numbers = gather(&comm, std::move(numbers));
  std::vector<int> owners;
  for (std::size_t k = 0; k < numbers.size(); k += 4) {
    owners.push_back(static_cast<int>(numbers[k]));
    blocks.push_back({static_cast<std::size_t>(numbers[k + 1]), numbers[k + 2], numbers[k + 3]});
  }
  return owners;
}

std::string encodeBlock(const CheckpointHead& head, const RowBlock& block, std::size_t first,
                        const RowIds& ids, const Snapshot& snapshot) {
  std::string bytes;
  for (const Rows side : bothSides) {
    bytes.append(reinterpret_cast<const char*>(&ids.of(side)[first]), block.idBytes() / 2);
  }
  const std::string idPart = head.withChecksum(block.offset, bytes);
  bytes.clear();
  const std::size_t each = head.scalar.bytes();
  for (const Snapshot::Vector& v : snapshot.vectors) {
    bytes.append(&v.bytes[each * first], each * block.rows);
  }
  return idPart + head.withChecksum(block.offsetOfVectors(), std::move(bytes));
}

/// The rows that a rank has yet to find, by their ids.
class WantedRows {
 public:
  struct Move {
    std::size_t from;  ///< in a block
    std::size_t to;
  };

  explicit WantedRows(const std::vector<long long>& ids) {
    for (std::size_t i = 0; i < ids.size(); ++i) places_.emplace(ids[i], i);
  }

  bool isEmpty() const { return places_.empty(); }

  std::vector<Move> take(const long long* ids, std::size_t count) {
    std::vector<Move> moves;
    for (std::size_t i = 0; i < count; ++i) {
      if (const auto found = places_.extract(ids[i])) moves.push_back({i, found.mapped()});
    }
    return moves;
  }

  void checkIsEmpty() const {
    if (isEmpty()) return;
    throw std::runtime_error("it has other global ids than the system, and lacks the row " +
                             std::to_string(places_.begin()->first));
  }

 private:
  std::unordered_map<long long, std::size_t> places_;
};

void readBlock(const BinaryFile& file, const CheckpointHead& head, const RowBlock& block,
               WantedRows (&wanted)[2], Snapshot& snapshot) {
  std::vector<long long> ids(2 * block.rows);
  head.readPart(file, block.offset, block.idBytes())
      .copy(reinterpret_cast<char*>(ids.data()), block.idBytes());
  const std::vector<WantedRows::Move> moves[] = {
      wanted[0].take(ids.data(), block.rows), wanted[1].take(ids.data() + block.rows, block.rows)};
  if (moves[0].empty() && moves[1].empty()) return;
  const std::string bytes = head.readPart(file, block.offsetOfVectors(), head.vectorBytes(block));
  const std::size_t each = head.scalar.bytes();
  for (std::size_t k = 0; k < snapshot.vectors.size(); ++k) {
    Snapshot::Vector& v = snapshot.vectors[k];
    for (const WantedRows::Move& move : moves[v.rows == Rows::OfX ? 0 : 1]) {
      bytes.copy(&v.bytes[each * move.to], each, each * (k * block.rows + move.from));
    }
  }
}

}  // namespace

void writeCheckpoint(const Teuchos::Comm<int>& comm, const std::string& path, ScalarFormat scalar,
                     const RowIds& ids, const Snapshot& snapshot) {
  CheckpointHead head;
  head.scalar = scalar;
  head.ranks = static_cast<std::size_t>(comm.getSize());
  head.shared = snapshot.shared;
  for (const auto& [name, numbers] : snapshot.own) head.own[name] = gather(&comm, numbers);
  for (const Snapshot::Vector& v : snapshot.vectors) head.vectors.push_back(v.rows);
  const std::vector<int> owners = gatherBlocks(comm, ids, head.blocks);
  const std::string headBytes = head.encode();
  // The blocks must belong to the head that is written, to the last bit.
  comm.broadcast(0, sizeof head.checksum, reinterpret_cast<char*>(&head.checksum));
  // One rank writes all. A client of NFS writes whole pages, and so what another has just written.
  const bool isRoot = comm.getRank() == 0;
  std::optional<Draft> draft;
  failTogether(comm, [&] {
    if (isRoot) draft.emplace(path).file().write(0, headBytes);
  });
  std::exception_ptr error;
  for (std::size_t k = 0, first = 0; k < owners.size(); ++k) {
    const RowBlock& block = head.blocks[k];
    const bool isOwn = owners[k] == comm.getRank();
    if (!isOwn && !draft) continue;
    std::string bytes = isOwn ? encodeBlock(head, block, first, ids, snapshot)
                              : std::string(head.endOf(block) - block.offset, '\0');
    first += isOwn ? block.rows : 0;
    const auto size = static_cast<int>(bytes.size());
    if (!isRoot) comm.ssend(size, bytes.data(), 0);
    if (!isOwn) comm.receive(owners[k], size, bytes.data());
    try {
      if (draft && !error) draft->file().write(block.offset, bytes);
    } catch (const std::runtime_error&) {
      error = std::current_exception();  // the other ranks go on sending
    }
  }
  failTogether(comm, [&] {
    if (error) std::rethrow_exception(error);
    if (draft) draft->commit();
  });
}

Checkpoint::Checkpoint(std::string path, ScalarFormat scalar)
    : path_(std::move(path)),
      file_(path_, BinaryFile::Mode::Read),
      head_(CheckpointHead::read(file_)) {
  if (head_.scalar.bytesOfReal != scalar.bytesOfReal || head_.scalar.parts != scalar.parts) {
    throw std::runtime_error("its scalar is " + nameOf(head_.scalar) +
                             ", but that of the history is " + nameOf(scalar));
  }
}

std::size_t Checkpoint::rows() const {
  std::size_t sum = 0;
  for (const RowBlock& block : head_.blocks) sum += block.rows;
  return sum;
}

void Checkpoint::checkBlocksIfSmall() const {
  if (head_.fileBytes > bytesOfSmallFile) return;
  for (const RowBlock& block : head_.blocks) {
    head_.readPart(file_, block.offset, block.idBytes());
    head_.readPart(file_, block.offsetOfVectors(), head_.vectorBytes(block));
  }
}

Snapshot Checkpoint::read(const Teuchos::Comm<int>& comm, const RowIds& ids) const {
  const auto rank = static_cast<std::size_t>(comm.getRank());
  const auto ranks = static_cast<std::size_t>(comm.getSize());
  Snapshot snapshot{head_.shared, {}, {}};
  for (const auto& [name, all] : head_.own) {
    if (ranks != head_.ranks) break;
    const double* const first = all.data() + all.size() / ranks * rank;
    snapshot.own[name].assign(first, first + all.size() / ranks);
  }
  for (const Rows side : head_.vectors) {
    snapshot.vectors.push_back({side, std::vector<char>(head_.scalar.bytes() * ids.ofX.size())});
  }
  WantedRows wanted[] = {WantedRows(ids.ofX), WantedRows(ids.ofB)};
  const RowBlock own = blockOf(ids, 0, ids.ofX.size());
  const std::size_t count = head_.blocks.size();
  for (std::size_t k = 0; k < count && !(wanted[0].isEmpty() && wanted[1].isEmpty()); ++k) {
    // The search spreads out from where the rank's blocks stand if the rows are dealt as before.
    const std::size_t step = k % 2 == 0 ? k / 2 : count - (k + 1) / 2;
    const RowBlock& block = head_.blocks[(count * rank / ranks + step) % count];
    if (block.leastId <= own.mostId && own.leastId <= block.mostId) {
      readBlock(file_, head_, block, wanted, snapshot);
    }
  }
  for (const WantedRows& rows : wanted) rows.checkIsEmpty();
  return snapshot;
}

void Checkpoint::copyTo(const std::string& path) const {
  static constexpr std::uint64_t piece = std::uint64_t{1} << 20U;
  Draft copy(path);
  for (std::uint64_t at = 0; at < head_.fileBytes; at += piece) {
    copy.file().write(at, file_.read(at, std::min(piece, head_.fileBytes - at)));
  }
  copy.commit();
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
