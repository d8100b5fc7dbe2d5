#include "auto/Handshake.hpp"

#include <iostream>

#include "details/environment/Wing_Environment.hpp"

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace Wing::Auto {

bool holdsOnAnyRank([[maybe_unused]] const Teuchos::Comm<int>& comm, bool holdsHere) {
#ifdef HAVE_TEUCHOS_MPI
  const auto* const mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  if (mpi == nullptr || comm.getSize() == 1) return holdsHere;
  int holds = holdsHere ? 1 : 0;
  // No blocking collective of a bare solve can be taken for the answer to this one.
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &holds, 1, MPI_INT, MPI_MAX, *mpi->getRawMpiComm(), &request);

  constexpr int patience = 30;
  static const bool isPreloaded =
      Details::variable("LD_PRELOAD").find("wing_auto") != std::string::npos;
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
  return holds != 0;
#else
  return holdsHere;
#endif
}

}  // namespace Wing::Auto
