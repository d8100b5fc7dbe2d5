// The files of the "Checkpoint Directory": which one a history takes, and when it is written.
#ifndef WING_CHECKPOINTFOLDER_HPP
#define WING_CHECKPOINTFOLDER_HPP

#include <memory>

#include "details/control/Wing_Signature.hpp"
#include "details/files/Wing_Checkpoint.hpp"

namespace Wing::Details {

/// The last matrix of a history under "Match History", by which a later run finds its file.
struct KindMark {
  void serialize(const Archive& archive) { archive.measured().field("kind", layout, signature); }

  std::uint64_t layout = 0;  ///< two signatures compare only on the same processes and rows
  Signature signature;
};

struct CheckpointQuery {
  std::string directory;
  std::string stem;  ///< the files are STEM-1.wing and so on; it may hold any character
  KindMark mark;
  ScalarFormat scalar;
  /// Collective, and so are its errors.
  std::function<void(const std::string& path)> save;
};

/// No other history of the process takes this file while it lives.
struct CheckpointFile {
  /// Collective. A failure gives a warning, and leaves the earlier file.
  void save() const;

  CheckpointQuery query;
  std::string path;
  bool existed = false;
  bool isOnFirstRank = false;
  long long solves = 0;  ///< of its history, in this run
};

/// The file whose mark is nearest, or the first where marks do not compare, or a new one.
/// Collective, and so are its errors.
std::shared_ptr<CheckpointFile> takeCheckpointFile(const Teuchos::Comm<int>& comm,
                                                   const CheckpointQuery& query);

/// For the end of the run: saves each file that lives on all of its ranks, and forgets them all.
void saveCheckpointFiles();

}  // namespace Wing::Details

#endif
