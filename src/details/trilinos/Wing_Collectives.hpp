// Sums, lists, texts and errors that must reach every rank.
#ifndef WING_COLLECTIVES_HPP
#define WING_COLLECTIVES_HPP

#include <Teuchos_Comm.hpp>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

/// The one reduction behind all of Wing's dot products. It sums every entry in double-double, and
/// all ranks get the same bits.
void sumOverRanks(const Teuchos::Comm<int>& comm, std::vector<Products>& lists);

/// The lists of all ranks, behind each other. A null `comm` stands for one rank.
std::vector<double> gather(const Teuchos::Comm<int>* comm, std::vector<double> list);

void broadcastText(const Teuchos::Comm<int>& comm, int root, std::string& text);

/// The number of ranks where it holds on none.
int firstRankWith(const Teuchos::Comm<int>& comm, bool holdsHere);

bool isSameOnAllRanks(const Teuchos::Comm<int>& comm, std::uint64_t number);

/// Runs `action`, which does not communicate. If it throws on some rank, all throw a
/// std::runtime_error with the words of the first.
void failTogether(const Teuchos::Comm<int>& comm, const std::function<void()>& action);

/// Thrown on all ranks at once.
class OutOfMemory final : public std::runtime_error {
 public:
  OutOfMemory() : std::runtime_error("Wing: a rank is out of memory.") {}
};

/// Runs `allocate`, which does not communicate. If it throws on some rank, all throw OutOfMemory.
/// A null `comm` stands for one rank.
void allocateTogether(const Teuchos::Comm<int>* comm, const std::function<void()>& allocate);

/// The same ranks, in a communicator that lasts when its owner frees `comm`. Collective.
Teuchos::RCP<const Teuchos::Comm<int>> duplicate(const Teuchos::Comm<int>& comm);

/// MPI's number for it on this rank, which no other communicator has while it lives.
std::uint64_t handleOf(const Teuchos::Comm<int>& comm);

/// What `find` gives, which is asked once for an MPI communicator and its duplicates, and must
/// last. `key` starts empty, and tells one use from another.
const void* cachedOn(const Teuchos::Comm<int>& comm, std::optional<int>& key,
                     const std::function<const void*()>& find);

/// The same for all communicators of these processes, in any order. Collective.
long long checksumOfProcesses(const Teuchos::Comm<int>& comm);

/// Keeps apart the files of communicators that lack some processes: "-rank-R", or else nothing.
std::string suffixOfPart(const Teuchos::Comm<int>& comm);

/// In MPI_COMM_WORLD; the only one while MPI does not run.
struct WorldPlace {
  int rank = 0;
  int ranks = 1;
};
WorldPlace worldPlace();

/// Also after its end.
bool hasStartedMpi();

}  // namespace Wing::Details

#endif
