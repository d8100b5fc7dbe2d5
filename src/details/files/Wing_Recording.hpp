// A folder of Matrix Market files, in version 1 of the format (docs/replay.md). Tpetra's writer
// would put b in the order of the ranks and A in that of the ids, and takes no BlockCrsMatrix.
#ifndef WING_RECORDING_HPP
#define WING_RECORDING_HPP

#include <Teuchos_Comm.hpp>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "details/files/Wing_SolverRecord.hpp"
#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

/// The indices are global ids, but for the column of b, which counts from zero.
struct Entry {
  long long row;
  long long column;
  Number value;
};

/// This rank's share of one system.
struct LocalSystem {
  std::vector<long long> xIds;
  std::vector<long long> bIds;
  std::size_t columns = 0;
  std::vector<Entry> b;
  std::vector<Entry> matrix;
  ScalarKind field{ScalarKind::Real};
};

struct RecordingPlace {
  bool operator==(const RecordingPlace& other) const {
    return directory == other.directory && isShared == other.isShared &&
           subfolder == other.subfolder;
  }

  std::string directory;
  /// Other histories may have been given it too. While one records there, the rest go into their
  /// `subfolder`, or into "solver-2" and so on.
  bool isShared = false;
  std::string subfolder{};
};

class Recording {
 public:
  explicit Recording(RecordingPlace place);
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;
  ~Recording();

  const RecordingPlace& place() const { return place_; }
  bool isStopped() const { return stopped_; }

  /// Collective; rank 0 writes what `read` returns. A failure, also an exception of `read` on some
  /// ranks, gives one warning and stops the recording.
  void write(const Teuchos::Comm<int>& comm, const std::function<LocalSystem()>& read);

  /// How the last system was solved, unless the one before it was solved alike. For rank 0 alone.
  void write(const SolverRecord& solver);

 private:
  /// Returns what went wrong, on rank 0.
  std::string writeFiles(const Teuchos::Comm<int>& comm, const LocalSystem& system);

  RecordingPlace place_;
  std::string directory_;
  std::string solverText_;
  std::optional<long long> next_;  // on rank 0, once the folder has been read
  std::optional<std::uint64_t> matrixHash_;
  bool stopped_ = false;
};

}  // namespace Wing::Details

#endif
