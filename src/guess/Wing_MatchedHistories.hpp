// The histories that the key "Match History" finds, one for each kind of system.
#ifndef WING_MATCHEDHISTORIES_HPP
#define WING_MATCHEDHISTORIES_HPP

#include <Teuchos_Comm.hpp>
#include <any>
#include <cstdint>
#include <functional>
#include <memory>

#include "details/control/Wing_Signature.hpp"
#include "details/options/Wing_Options.hpp"

namespace Wing::Details {

/// What all systems of a kind share exactly. It is the same on every rank.
struct SystemTraits {
  /// Of the vectors and the manager, with the columns, the preconditioners, whether the level is
  /// open, and a count of iterations that may make the solver an operator.
  std::string types;
  std::uint64_t layout;  ///< a checksum of the processes and their rows

  bool operator==(const SystemTraits& other) const {
    return layout == other.layout && types == other.types;
  }
};

struct KeptHistory {
  std::any guess;
  const Options* options = nullptr;  ///< of that guess, which may change them
  std::function<void()> releasePreconditioner{};
};

struct SystemKind {
  SystemTraits traits;
  long long number;  ///< from 1, and the same on the ranks that share it
  Signatures recent;
  KeptHistory history;  ///< empty once its mesh is gone
  std::string options;  ///< of a history that has been freed, as toString() gives them
  /// Its one system was far from all others, so nothing tells yet how fast its matrix drifts.
  bool isUntried = false;
  Teuchos::RCP<const Teuchos::Describable> map{};  ///< weak; of its last system
  bool keepsItsMap = false;      ///< that of the system before was the same object
  long long lastSolve = 0;       ///< among all that this process has matched
  long long longestAbsence = 0;  ///< the most solves between two of its own
};

struct Match {
  std::shared_ptr<SystemKind> kind;
  bool hasForeignPairs;  ///< of another kind, which has only now been told apart
};

struct KindQuery {
  SystemTraits traits;
  Signature signature;
  Teuchos::RCP<const Teuchos::Describable> map;
  const Options& options;
  /// The solver's last, which it finds again even after the others have dropped it. May be null.
  std::shared_ptr<SystemKind> last;
  long long lastSolve;  ///< of that solver
  /// The solver has brought pairs that belong to no kind yet.
  bool needsNewKind;
  std::function<KeptHistory(long long number)> createHistory;
};

/// The nearest known kind, or a new one, in place of the least recently used. Collective.
Match matchKind(const Teuchos::Comm<int>& comm, const KindQuery& query);

/// Below the "Record Directory", for the kind with this number on `comm`.
std::string folderOfKind(const Teuchos::Comm<int>& comm, long long number);

}  // namespace Wing::Details

#endif
