#include "support/Counters.hpp"

#include <Kokkos_Core.hpp>
#include <Teuchos_ConfigDefs.hpp>

namespace {

long reductions = 0;
Wing::Tests::KokkosWatch* watch = nullptr;

void onAllocate(Kokkos::Tools::SpaceHandle /*space*/, const char* label, const void* /*address*/,
                std::uint64_t bytes) {
  if (!watch->refuses.empty() && std::string(label).rfind(watch->refuses, 0) == 0) {
    throw std::bad_alloc();
  }
  if (watch->refusesIf && watch->refusesIf(label)) throw std::bad_alloc();
  if (watch->liveBytes + static_cast<std::int64_t>(bytes) > watch->mostBytes)
    throw std::bad_alloc();
  ++watch->allocations;
  ++watch->allocated[label];
  watch->liveBytes += static_cast<std::int64_t>(bytes);
  watch->peakBytes = std::max(watch->peakBytes, watch->liveBytes);
  if (std::string(label).rfind("Wing::", 0) == 0) {
    watch->wingBytes += static_cast<std::int64_t>(bytes);
  }
}

void onFree(Kokkos::Tools::SpaceHandle /*space*/, const char* /*label*/, const void* /*address*/,
            std::uint64_t bytes) {
  watch->liveBytes -= static_cast<std::int64_t>(bytes);
}

void onKernel(const char* label, std::uint32_t /*device*/, std::uint64_t* /*id*/) {
  ++watch->launches;
  watch->kernels.insert(label);
}

void onFence(const char* /*label*/, std::uint32_t /*device*/, std::uint64_t* /*id*/) {
  ++watch->fences;
}

void onCopy(Kokkos::Tools::SpaceHandle to, const char* /*toLabel*/, const void* /*toAddress*/,
            Kokkos::Tools::SpaceHandle from, const char* fromLabel, const void* /*fromAddress*/,
            std::uint64_t /*bytes*/) {
  // Filling a View is reported as a copy from the host.
  if (std::string(to.name) != from.name && std::string(fromLabel) != "Scalar") ++watch->copies;
}

void setHooks(bool on) {
  namespace Hooks = Kokkos::Tools::Experimental;
  Hooks::set_allocate_data_callback(on ? onAllocate : nullptr);
  Hooks::set_deallocate_data_callback(on ? onFree : nullptr);
  Hooks::set_begin_parallel_for_callback(on ? onKernel : nullptr);
  Hooks::set_begin_parallel_reduce_callback(on ? onKernel : nullptr);
  Hooks::set_begin_parallel_scan_callback(on ? onKernel : nullptr);
  Hooks::set_begin_fence_callback(on ? onFence : nullptr);
  Hooks::set_begin_deep_copy_callback(on ? onCopy : nullptr);
}

}  // namespace

#ifdef HAVE_TEUCHOS_MPI
#include <mpi.h>

// MPI's profiling interface sees Tpetra's calls too, which a Teuchos::Comm subclass would miss.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" int MPI_Allreduce(const void* sendbuf, void* recvbuf, int count, MPI_Datatype datatype,
                             MPI_Op op, MPI_Comm comm) {
  ++reductions;
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

extern "C" int MPI_Iallreduce(const void* sendbuf, void* recvbuf, int count, MPI_Datatype datatype,
                              MPI_Op op, MPI_Comm comm, MPI_Request* request) {
  ++reductions;
  return PMPI_Iallreduce(sendbuf, recvbuf, count, datatype, op, comm, request);
}
// NOLINTEND(readability-identifier-naming)
#endif

namespace Wing::Tests {

long reductionCount() {
  return reductions;
}

KokkosWatch::KokkosWatch() {
  watch = this;
  setHooks(true);
}

KokkosWatch::~KokkosWatch() {
  setHooks(false);
  watch = nullptr;
}

}  // namespace Wing::Tests
