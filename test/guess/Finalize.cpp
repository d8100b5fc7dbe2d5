// A named history dies with Kokkos or with MPI, whichever ends first. The argument says which.
#include <Teuchos_DefaultComm.hpp>
#include <guess/Wing_InitialGuess.hpp>

namespace {

using MV = Tpetra::MultiVector<double>;

Teuchos::RCP<Wing::InitialGuess<MV>> abandonHistory() {
  MV v(Teuchos::rcp(new MV::map_type(10, 0, Teuchos::DefaultComm<int>::getComm())), 1);
  v.putScalar(1);
  const auto options = Teuchos::parameterList();
  options->set("History", "abandoned");
  const auto guess = Wing::createInitialGuess<MV>(options);
  guess->add(v, v);
  return guess.create_weak();
}

}  // namespace

int main(int argc, char** argv) {
#ifdef HAVE_TEUCHOS_MPI
  MPI_Init(&argc, &argv);
  const auto endMpi = [] { MPI_Finalize(); };
#else
  const auto endMpi = [] {};
#endif
  const bool mpiEndsFirst = argc > 1 && std::string(argv[1]) == "MPI";
  Kokkos::initialize(argc, argv);
  const auto watched = abandonHistory();
  const bool lived = watched.strong_count() > 0;
  mpiEndsFirst ? endMpi() : Kokkos::finalize();
  const bool died = watched.strong_count() == 0;
  mpiEndsFirst ? Kokkos::finalize() : endMpi();
  return lived && died ? 0 : 1;
}
