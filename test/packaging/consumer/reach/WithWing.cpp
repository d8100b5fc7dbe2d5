#include <Wing.hpp>
#include <Wing_Stratimikos.hpp>

#include "Hooks.hpp"

void extend(Stratimikos::DefaultLinearSolverBuilder& builder) {
  Wing::enableStratimikos(builder);
}

std::string nameOfCg() {
  Wing::registerSolvers<double, Tpetra::MultiVector<double>, Tpetra::Operator<double>>();
  return "WING CG";
}

/// "None" in WING_OPTIONS must switch these off too.
Teuchos::RCP<Manager> decorated(const Teuchos::RCP<Manager>& solver) {
  return Wing::wrap(solver,
                    Teuchos::ParameterList().set("Method", "Galerkin").set("Deflation", "Always"));
}
