#include "bench/cost/PetscGuess.hpp"

#include <petscksp.h>

#include <Teuchos_DefaultMpiComm.hpp>

namespace Wing::Bench {
namespace {

void check(PetscErrorCode code) {
  if (code != 0) throw std::runtime_error("PETSc failed with error " + std::to_string(code));
}

void startPetsc() {
  if (PetscInitializeCalled == PETSC_TRUE) return;
  check(PetscInitializeNoArguments());
  check(PetscPopSignalHandler());
  Kokkos::push_finalize_hook([] { PetscFinalize(); });  // Tpetra ends Kokkos before MPI
}

void place(Vec vector, const MV& v) {
  check(VecResetArray(vector));
  check(VecPlaceArray(vector, v.getLocalViewHost(Tpetra::Access::ReadOnly).data()));
}

PetscErrorCode multiply(Mat shell, Vec in, Vec out) {
  const Operator* matrix = nullptr;
  const double* from = nullptr;
  double* to = nullptr;
  check(MatShellGetContext(shell, static_cast<void*>(&matrix)));
  check(VecGetArrayRead(in, &from));
  check(VecGetArray(out, &to));
  MV y(matrix->getRangeMap(), 1);
  const auto rows = static_cast<Teuchos::Ordinal>(y.getLocalLength());
  matrix->apply(MV(y.getMap(), Teuchos::arrayView(from, rows), y.getLocalLength(), 1), y);
  y.get1dCopy(Teuchos::arrayView(to, rows), y.getLocalLength());
  check(VecRestoreArrayRead(in, &from));
  return VecRestoreArray(out, &to);
}

}  // namespace

struct PetscGuess::Objects {
  RCP<const Operator> matrix;
  Mat shell = nullptr;
  KSP solver = nullptr;
  KSPGuess guess = nullptr;
  Vec b = nullptr;
  Vec x = nullptr;
};

PetscGuess::PetscGuess(Kind kind, int window, const RCP<const Map>& map,
                       const RCP<const Operator>& matrix)
    : objects_(std::make_unique<Objects>()) {
  startPetsc();
  Objects& o = *objects_;
  o.matrix = matrix;
  MPI_Comm comm = Teuchos::getRawMpiComm(*map->getComm());
  const auto rows = static_cast<PetscInt>(ownIds(*map).size());
  check(MatCreateShell(comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE,
                       const_cast<Operator*>(matrix.get()), &o.shell));
  check(MatShellSetOperation(o.shell, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
  check(MatCreateVecs(o.shell, &o.x, &o.b));
  for (Vec vector : {o.x, o.b}) check(VecPlaceArray(vector, nullptr));
  check(KSPCreate(comm, &o.solver));
  check(KSPSetOperators(o.solver, o.shell, o.shell));
  check(KSPGetGuess(o.solver, &o.guess));
  if (kind == Kind::Pod) {
    check(KSPGuessSetType(o.guess, KSPGUESSPOD));
    check(PetscOptionsSetValue(nullptr, "-ksp_guess_pod_size", std::to_string(window).c_str()));
    check(KSPGuessSetFromOptions(o.guess));
  } else {
    check(KSPGuessSetType(o.guess, KSPGUESSFISCHER));
    check(KSPGuessFischerSetModel(o.guess, static_cast<PetscInt>(kind), window));
  }
  check(KSPGuessSetUp(o.guess));
}

PetscGuess::~PetscGuess() {
  for (Vec* vector : {&objects_->x, &objects_->b}) {
    VecResetArray(*vector);
    VecDestroy(vector);
  }
  KSPDestroy(&objects_->solver);
  MatDestroy(&objects_->shell);
}

void PetscGuess::form(const MV& b, MV& x) {
  place(objects_->b, b);
  place(objects_->x, x);
  check(KSPGuessFormGuess(objects_->guess, objects_->b, objects_->x));
}

void PetscGuess::update(const MV& x) {
  // b stays as it is, so that PETSc can reuse its dot products.
  place(objects_->x, x);
  check(KSPGuessUpdate(objects_->guess, objects_->b, objects_->x));
}

}  // namespace Wing::Bench
