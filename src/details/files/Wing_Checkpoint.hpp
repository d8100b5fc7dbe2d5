// A snapshot of each rank's rows into one file, and out of it on any ranks. docs/restart.md has the
// format.
#ifndef WING_CHECKPOINT_HPP
#define WING_CHECKPOINT_HPP

#include <Teuchos_Comm.hpp>
#include <cstdint>
#include <fstream>
#include <functional>
#include <string>
#include <vector>

#include "details/archive/Wing_Archive.hpp"

namespace Wing::Details {

struct ScalarFormat {
  std::size_t bytesOfReal;
  std::size_t parts;  ///< two for a complex number

  std::size_t bytes() const { return bytesOfReal * parts; }
};

/// What the head of a file says of the rest: sections of rows, each with their ids and then their
/// part of each vector. Both parts end in a checksum.
struct CheckpointLayout {
  void serialize(const Archive& archive);

  static std::size_t idBytes(std::size_t rows) { return 2 * rows * sizeof(long long); }
  std::size_t vectorBytes(std::size_t rows) const { return vectors.size() * rows * scalar.bytes(); }
  /// Of each section, and of the end of the file.
  std::vector<std::uint64_t> offsets(std::uint64_t headBytes) const;

  ScalarFormat scalar{};
  std::vector<Side> vectors{};
  std::vector<std::size_t> sections{};  ///< the rows of each
};

/// A rank whose snapshot has no ids writes no rows. Collective, and so are its errors.
void writeCheckpoint(const Teuchos::Comm<int>& comm, const std::string& path, ScalarFormat scalar,
                     const Snapshot& snapshot);

/// An open checkpoint with a sound head, in the terms of the present format. It stays the same when
/// its name goes to another file. Nothing here communicates.
class Checkpoint {
 public:
  /// Throws unless it holds this scalar.
  Checkpoint(std::string path, ScalarFormat scalar);

  const std::string& path() const { return path_; }
  const NamedNumbers& entries() const { return entries_; }
  /// Differs between two checkpoints.
  std::uint64_t fingerprint() const { return checksum_; }
  std::size_t rows() const;

  /// For a caller who does not know its ranks yet. A large file is left to read(), since every rank
  /// would go through all of it.
  void checkRowsIfSmall() const;

  /// One of so many shares of the sections, which it checks.
  Snapshot read(std::size_t share, std::size_t shares) const;

  void copyTo(const std::string& path) const;

 private:
  std::string bytesAt(std::uint64_t offset, std::size_t count) const;
  /// Those of the ids and of the vectors of a section.
  std::array<std::string, 2> checkedParts(std::size_t section) const;

  std::string path_;
  mutable std::ifstream file_;
  NamedNumbers entries_;
  CheckpointLayout layout_;
  std::vector<std::uint64_t> offsets_;
  std::uint64_t checksum_ = 0;
};

/// Turns the entries of a file of version 1 into those of version 2.
void migrateFromVersion1(NamedNumbers& entries);

/// Runs `action`, and puts the file and what was done to it before the words of an error.
void namingCheckpoint(Archive::Direction direction, const std::string& path,
                      const std::function<void()>& action);

}  // namespace Wing::Details

#endif
