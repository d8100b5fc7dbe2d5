#include "Hooks.hpp"

void extend(Stratimikos::DefaultLinearSolverBuilder& /*builder*/) {}

std::string nameOfCg() {
  return "CG";
}

Teuchos::RCP<Manager> decorated(const Teuchos::RCP<Manager>& solver) {
  return solver;
}
