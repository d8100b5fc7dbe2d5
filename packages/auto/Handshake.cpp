#include "auto/Handshake.hpp"

#include <iostream>

#include "auto/Environment.hpp"

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace Wing::Auto {

Agreement agree([[maybe_unused]] const Teuchos::Comm<int>& comm, const Agreement& own) {
#ifdef HAVE_TEUCHOS_MPI
  const auto* const mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  if (mpi == nullptr || comm.getSize() == 1) return own;
  constexpr std::uint64_t all = ~std::uint64_t{0};
  std::uint64_t bits[] = {own.optionsHash.value_or(all), ~own.optionsHash.value_or(0),
                          own.isInner ? 1U : 0U, own.isOnNewRanks ? 1U : 0U};
  // No blocking collective of a bare solve can be taken for the answer to this one.
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, bits, 4, MPI_UINT64_T, MPI_BOR, *mpi->getRawMpiComm(), &request);

  constexpr int patience = 30;
  static const bool isPreloaded = variable("LD_PRELOAD").find("wing_auto") != std::string::npos;
  static int mostRanksMet = 0;
  const double start = MPI_Wtime();
  for (int isDone = 0; isPreloaded && comm.getSize() > mostRanksMet && isDone == 0;) {
    MPI_Test(&request, &isDone, MPI_STATUS_IGNORE);
    if (isDone != 0 || MPI_Wtime() < start + patience) continue;
    std::cerr << "Wing: still waiting for a rank to join a solve, after " +
                     std::to_string(patience) +
                     " s. If it never does, it may lack libwing_auto.so: pass LD_PRELOAD to every "
                     "rank, as with mpiexec -x LD_PRELOAD.\n";
    break;
  }
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  mostRanksMet = std::max(mostRanksMet, comm.getSize());
  return {bits[0] == ~bits[1] ? own.optionsHash : std::nullopt, bits[2] != 0, bits[3] != 0};
#else
  return own;
#endif
}

}  // namespace Wing::Auto
