// Each rank's snapshot into one file, and out of it on any ranks.
#ifndef WING_CHECKPOINT_HPP
#define WING_CHECKPOINT_HPP

#include <Teuchos_Comm.hpp>
#include <functional>

#include "details/files/Wing_CheckpointFormat.hpp"

namespace Wing::Details {

/// A rank without `ids` writes no rows, whatever its snapshot holds. Collective, and so are its
/// errors.
void writeCheckpoint(const Teuchos::Comm<int>& comm, const std::string& path, ScalarFormat scalar,
                     const RowIds& ids, const Snapshot& snapshot);

/// An open checkpoint with a sound head. Nothing here communicates.
class Checkpoint {
 public:
  /// Throws unless it holds this scalar.
  Checkpoint(std::string path, ScalarFormat scalar);

  const std::string& path() const { return path_; }
  const NamedNumbers& shared() const { return head_.shared; }
  /// Differs between two checkpoints.
  std::uint64_t fingerprint() const { return head_.checksum; }
  std::size_t rows() const;

  /// For a caller who does not know its rows yet. A large file is left to read(), since every rank
  /// would go through all of it.
  void checkBlocksIfSmall() const;

  /// It holds one block at a time besides the result, and checks those that it uses.
  Snapshot read(const Teuchos::Comm<int>& comm, const RowIds& ids) const;

  void copyTo(const std::string& path) const;

 private:
  std::string path_;
  BinaryFile file_;
  CheckpointHead head_;
};

/// Runs `action`, and puts the file and what was done to it before the words of an error.
void namingCheckpoint(Archive::Direction direction, const std::string& path,
                      const std::function<void()>& action);

}  // namespace Wing::Details

#endif
