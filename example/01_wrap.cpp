// The shortest use of Wing: 100 solves of a 1-D problem whose right-hand side drifts.
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Wing.hpp>
#include <cmath>
#include <iostream>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Id = MV::global_ordinal_type;
using Teuchos::rcp;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  constexpr Id n = 1000;
  const auto map = rcp(new MV::map_type(n, 0, Tpetra::getDefaultComm()));
  const auto a = rcp(new Tpetra::CrsMatrix<double>(map, 3));
  for (Id i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    for (Id j = std::max<Id>(i - 1, 0); j <= std::min(i + 1, n - 1); ++j) {
      a->insertGlobalValues(i, Teuchos::tuple(j), Teuchos::tuple(i == j ? 2.001 : -1.0));
    }
  }
  a->fillComplete();
  const auto x = rcp(new MV(map, 1));
  const auto b = rcp(new MV(map, 1));
  const auto problem = rcp(new Belos::LinearProblem<double, MV, OP>(a, x, b));
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", 1e-6);
  Belos::SolverFactory<double, MV, OP> factory;

  auto solver = Wing::wrap(factory.create("CG", list));  // was: factory.create("CG", list)
  solver->setProblem(problem);

  for (int step = 0; step < 100; ++step) {
    for (Id i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
      b->replaceGlobalValue(i, 0, 1 / (1 + std::pow(static_cast<double>(i - 300 - step) / 50, 2)));
    }
    problem->setProblem();
    if (solver->solve() != Belos::Converged) return 1;
    if (step % 33 == 0 && map->getComm()->getRank() == 0) {
      std::cout << "Step " << step << ": " << solver->getNumIters() << " iterations\n";
    }
  }
  if (map->getComm()->getRank() == 0) std::cout << solver->getReport();
}
