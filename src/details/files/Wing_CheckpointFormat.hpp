// The bytes of a checkpoint, in the versions 1 and 2 of the format (docs/restart.md).
#ifndef WING_CHECKPOINTFORMAT_HPP
#define WING_CHECKPOINTFORMAT_HPP

#include <cstdint>
#include <string_view>

#include "details/archive/Wing_Archive.hpp"
#include "details/files/Wing_BinaryFile.hpp"

namespace Wing::Details {

struct ScalarFormat {
  std::size_t bytesOfReal;
  std::size_t parts;  ///< two for a complex number

  std::size_t bytes() const { return bytesOfReal * parts; }
};

/// The global ids of a rank's rows, or of a block's.
struct RowIds {
  std::vector<long long> ofX;
  std::vector<long long> ofB;

  const std::vector<long long>& of(Rows rows) const { return rows == Rows::OfX ? ofX : ofB; }
};

/// Rows of one rank: their ids, and then their part of each vector. Both parts end in a checksum.
struct RowBlock {
  std::size_t rows;
  double leastId;  ///< rounded, and so good for ruling a block out
  double mostId;
  std::uint64_t offset = 0;

  std::size_t idBytes() const { return 2 * rows * sizeof(long long); }
  std::uint64_t offsetOfVectors() const { return offset + idBytes() + sizeof(std::uint64_t); }
};

/// All that precedes the blocks.
struct CheckpointHead {
  ScalarFormat scalar{};
  std::size_t ranks = 0;
  std::vector<Rows> vectors;
  std::vector<RowBlock> blocks;
  NamedNumbers shared;
  NamedNumbers own;  ///< each list has the numbers of all ranks in turn
  std::uint64_t checksum = 0;
  std::uint64_t fileBytes = 0;

  std::size_t vectorBytes(const RowBlock& block) const {
    return vectors.size() * block.rows * scalar.bytes();
  }

  std::uint64_t endOf(const RowBlock& block) const {
    return block.offsetOfVectors() + vectorBytes(block) + sizeof(std::uint64_t);
  }

  /// Sets the checksum, the offsets and the length of the file.
  std::string encode();
  /// Throws with the cause, unless the head is whole and the file has its length.
  static CheckpointHead read(const BinaryFile& file);

  /// The checksum of a part also covers its place, and the head that it belongs to.
  std::string withChecksum(std::uint64_t offset, std::string bytes) const;
  std::string readPart(const BinaryFile& file, std::uint64_t offset, std::size_t count) const;
};

}  // namespace Wing::Details

#endif
