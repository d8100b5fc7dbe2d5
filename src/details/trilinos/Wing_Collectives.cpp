#include "details/trilinos/Wing_Collectives.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <cstring>
#include <set>

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace Wing::Details {
namespace {

/// Teuchos hands a reduction the whole message, as bytes without a promise of alignment.
class ProductSum final : public Teuchos::ValueTypeReductionOp<int, char> {
 public:
  void reduce(int bytes, const char in[], char inOut[]) const override {
    for (std::size_t at = 0; at < static_cast<std::size_t>(bytes); at += sizeof(Product)) {
      Product left;
      Product right;
      std::memcpy(&left, in + at, sizeof left);
      std::memcpy(&right, inOut + at, sizeof right);
      const Product sum = left + right;
      std::memcpy(inOut + at, &sum, sizeof sum);
    }
  }
};

}  // namespace

void sumOverRanks(const Teuchos::Comm<int>& comm, std::vector<Products>& lists) {
  if (comm.getSize() == 1) return;
  Products local;
  for (const Products& list : lists) local.insert(local.end(), list.begin(), list.end());
  if (local.empty()) return;
  Products global(local.size());
  comm.reduceAll(ProductSum(), static_cast<int>(local.size() * sizeof(Product)),
                 reinterpret_cast<const char*>(local.data()),
                 reinterpret_cast<char*>(global.data()));
  auto next = global.begin();
  for (Products& list : lists) {
    for (Product& product : list) product = *next++;
  }
}

std::vector<double> gather(const Teuchos::Comm<int>* comm, std::vector<double> list) {
  if (comm == nullptr) return list;
  const auto size = static_cast<int>(list.size());
  std::vector<int> sizes(static_cast<std::size_t>(comm->getSize()));
  Teuchos::gatherAll(*comm, 1, &size, comm->getSize(), sizes.data());
  const int longest = std::max(*std::max_element(sizes.begin(), sizes.end()), 1);
  const auto stride = static_cast<std::size_t>(longest);
  list.resize(stride);
  std::vector<double> padded(sizes.size() * stride);
  Teuchos::gatherAll(*comm, longest, list.data(), static_cast<int>(padded.size()), padded.data());
  list.clear();
  for (std::size_t rank = 0; rank < sizes.size(); ++rank) {
    const double* const first = &padded[rank * stride];
    list.insert(list.end(), first, first + sizes[rank]);
  }
  return list;
}

void broadcastText(const Teuchos::Comm<int>& comm, int root, std::string& text) {
  auto size = static_cast<int>(text.size());
  Teuchos::broadcast(comm, root, &size);
  text.resize(static_cast<std::size_t>(size));
  if (size > 0) Teuchos::broadcast(comm, root, size, text.data());
}

int firstRankWith(const Teuchos::Comm<int>& comm, bool holdsHere) {
  int first = 0;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MIN, holdsHere ? comm.getRank() : comm.getSize(),
                     Teuchos::outArg(first));
  return first;
}

bool isSameOnAllRanks(const Teuchos::Comm<int>& comm, std::uint64_t number) {
  const auto own = static_cast<long long>(number);
  const long long local[] = {own, ~own};
  long long most[2] = {};
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 2, local, most);
  return most[0] == ~most[1];
}

void failTogether(const Teuchos::Comm<int>& comm, const std::function<void()>& action) {
  std::optional<std::string> error;
  try {
    action();
  } catch (const std::exception& failure) {
    error = failure.what();
  }
  const int speaker = firstRankWith(comm, error.has_value());
  if (speaker == comm.getSize()) return;
  std::string words = error.value_or("");
  broadcastText(comm, speaker, words);
  throw std::runtime_error(speaker == 0 ? words
                                        : words + " (on rank " + std::to_string(speaker) + ')');
}

void allocateTogether(const Teuchos::Comm<int>* comm, const std::function<void()>& allocate) {
  bool hasFailed = false;
  try {
    allocate();
  } catch (const std::exception&) {  // Kokkos's type for this depends on its release
    hasFailed = true;
  }
  if (comm != nullptr ? firstRankWith(*comm, hasFailed) < comm->getSize() : hasFailed) {
    throw OutOfMemory();
  }
}

Teuchos::RCP<const Teuchos::Comm<int>> duplicate(const Teuchos::Comm<int>& comm) {
#ifdef HAVE_TEUCHOS_MPI
  // A program may have more local solvers than MPI has communicators.
  if (comm.getSize() == 1 && dynamic_cast<const Teuchos::MpiComm<int>*>(&comm) != nullptr) {
    return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
  }
#endif
  return comm.duplicate();
}

std::uint64_t handleOf([[maybe_unused]] const Teuchos::Comm<int>& comm) {
#ifdef HAVE_TEUCHOS_MPI
  if (const auto* const mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm)) {
    return static_cast<std::uint64_t>(MPI_Comm_c2f(*mpi->getRawMpiComm()));
  }
#endif
  return 0;
}

const void* cachedOn([[maybe_unused]] const Teuchos::Comm<int>& comm,
                     [[maybe_unused]] std::optional<int>& key,
                     const std::function<const void*()>& find) {
#ifdef HAVE_TEUCHOS_MPI
  if (const auto* const mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm)) {
    if (!key)
      MPI_Comm_create_keyval(MPI_COMM_DUP_FN, MPI_COMM_NULL_DELETE_FN, &key.emplace(), nullptr);
    void* value = nullptr;
    int isKnown = 0;
    MPI_Comm_get_attr(*mpi->getRawMpiComm(), *key, static_cast<void*>(&value), &isKnown);
    if (isKnown != 0) return value;
    value = const_cast<void*>(find());
    MPI_Comm_set_attr(*mpi->getRawMpiComm(), *key, value);
    return value;
  }
#endif
  return find();
}

long long checksumOfProcesses(const Teuchos::Comm<int>& comm) {
  static std::optional<int> key;
  static auto* const found = new std::set<long long>();  // outlives the program's statics
  return *static_cast<const long long*>(cachedOn(comm, key, [&] {
    const std::size_t own = std::hash<std::string>()(std::to_string(worldPlace().rank));
    long long sum = 0;
    Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, static_cast<long long>(own >> 24U),
                       Teuchos::outArg(sum));
    return &*found->insert(sum).first;
  }));
}

std::string suffixOfPart(const Teuchos::Comm<int>& comm) {
  const WorldPlace world = worldPlace();
  return comm.getSize() < world.ranks ? "-rank-" + std::to_string(world.rank) : "";
}

bool hasStartedMpi() {
  int hasStarted = 0;
#ifdef HAVE_TEUCHOS_MPI
  MPI_Initialized(&hasStarted);
#endif
  return hasStarted != 0;
}

WorldPlace worldPlace() {
  WorldPlace place;
#ifdef HAVE_TEUCHOS_MPI
  int hasEnded = 0;
  MPI_Finalized(&hasEnded);
  if (hasStartedMpi() && hasEnded == 0) {
    MPI_Comm_rank(MPI_COMM_WORLD, &place.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &place.ranks);
  }
#endif
  return place;
}

}  // namespace Wing::Details
