#include "auto/Handshake.hpp"

#include "auto/Environment.hpp"
#include "details/subspace/window/Wing_Collectives.hpp"

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace Wing::Auto {

bool isSameOnAllLoadedRanks(const Teuchos::Comm<int>& comm, std::uint64_t number) {
#ifdef HAVE_TEUCHOS_MPI
  const auto* const mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  if (mpi != nullptr && comm.getSize() > 1) {
    constexpr int patience = 30;
    static bool isInDoubt = variable("LD_PRELOAD").find("wing_auto") != std::string::npos;
    static std::uint64_t bits[2];  // a request that is given up goes on pointing here
    bits[0] = number;
    bits[1] = ~number;
    // No blocking collective of a bare solve can be taken for the answer to this one.
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(MPI_IN_PLACE, bits, 2, MPI_UINT64_T, MPI_BAND, *mpi->getRawMpiComm(), &request);
    const double start = MPI_Wtime();
    for (int isDone = 0; isDone == 0; MPI_Test(&request, &isDone, MPI_STATUS_IGNORE)) {
      if (!isInDoubt || MPI_Wtime() < start + patience) continue;
      throw std::runtime_error(
          "Wing: some rank has not joined the first solve within " + std::to_string(patience) +
          " s, so it seems to lack libwing_auto.so. Pass LD_PRELOAD to every rank, as with "
          "mpiexec -x LD_PRELOAD, or link Wing::auto, which waits without a limit.");
    }
    isInDoubt = false;
    return bits[0] == ~bits[1];
  }
#endif
  return Details::isSameOnAllRanks(comm, number);
}

}  // namespace Wing::Auto
