#include "guess/Wing_NamedHistories.hpp"

#include <Kokkos_Core.hpp>
#include <Teuchos_ConfigDefs.hpp>
#include <map>

#include "details/files/Wing_CheckpointFolder.hpp"
#include "details/trilinos/Wing_Collectives.hpp"

#ifdef HAVE_TEUCHOS_MPI
#include <mpi.h>
#endif

namespace Wing {
namespace {

struct Histories {
  std::map<std::string, std::any> named;
  std::any matched;
};

Histories& histories() {
  // Never destroyed: Tpetra may finalise Kokkos from an exit handler, after static destructors.
  static auto* const all = new Histories();
  return *all;
}

void endRun() {
  Details::saveCheckpointFiles();
  histories() = {};
}

#ifdef HAVE_TEUCHOS_MPI
int releaseAll(MPI_Comm /*comm*/, int /*key*/, void* /*value*/, void* /*state*/) {
  endRun();
  return MPI_SUCCESS;
}

/// MPI_Finalize begins by deleting the attributes of MPI_COMM_SELF.
bool releaseWithMpi() {
  if (!Details::hasStartedMpi()) return false;
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, releaseAll, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
  MPI_Comm_free_keyval(&key);
  return true;
}
#endif

void installHooks() {
  static bool withKokkos = false;
  if (!withKokkos) Kokkos::push_finalize_hook(endRun);
  withKokkos = true;
#ifdef HAVE_TEUCHOS_MPI
  static bool withMpi = false;
  withMpi = withMpi || releaseWithMpi();
#endif
}

}  // namespace

bool releaseHistory(const std::string& name) {
  return histories().named.erase(name) > 0;
}

std::any& Details::namedHistory(const std::string& name) {
  installHooks();
  return histories().named[name];
}

std::any& Details::matchedHistories() {
  installHooks();
  return histories().matched;
}

}  // namespace Wing
