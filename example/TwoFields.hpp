// The systems of the examples 05 to 07: a pressure and a temperature on one grid. Both matrices
// drift, and every object is new at each solve. Nothing here knows of Wing.
#ifndef WING_EXAMPLE_TWOFIELDS_HPP
#define WING_EXAMPLE_TWOFIELDS_HPP

#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Problem = Belos::LinearProblem<double, MV, OP>;
using Solver = Belos::SolverManager<double, MV, OP>;

enum class Field { Pressure, Temperature };

inline constexpr double tolerance = 1e-8;

/// From x = 0.
inline Teuchos::RCP<Problem> makeProblem(Field field, int step) {
  using Id = MV::global_ordinal_type;
  constexpr Id side = 40;
  const auto map = Teuchos::rcp(new MV::map_type(side * side, 0, Tpetra::getDefaultComm()));
  const auto a = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 5));
  const auto b = Teuchos::rcp(new MV(map, 1));
  const double time = 0.01 * step;
  const double phase = field == Field::Pressure ? time : 2 - time;
  for (Id i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    double diagonal = field == Field::Pressure ? 0 : 0.02;
    for (const Id j : {i - side, i - 1, i + 1, i + side}) {
      const double coupling = 1 + 0.2 * std::sin(phase + 0.002 * static_cast<double>(i + j));
      diagonal += coupling;
      if (j < 0 || j >= side * side || (j / side != i / side && j % side != i % side)) continue;
      a->insertGlobalValues(i, Teuchos::tuple(j), Teuchos::tuple(-coupling));
    }
    a->insertGlobalValues(i, Teuchos::tuple(i), Teuchos::tuple(diagonal));
    const auto [row, column] = std::div(i, side);
    const double distance = std::hypot(static_cast<double>(column) - 20 - 10 * std::cos(phase),
                                       static_cast<double>(row) - 20 - 10 * std::sin(phase));
    b->replaceGlobalValue(i, 0, std::exp(-distance * distance / 25));
  }
  a->fillComplete();
  return Teuchos::rcp(new Problem(a, Teuchos::rcp(new MV(map, 1)), b));
}

inline Teuchos::RCP<Solver> makeSolver() {
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance);
  return Belos::SolverFactory<double, MV, OP>().create("CG", list);
}

/// Throws unless the true residual meets the tolerance.
inline void checkResidual(const Problem& problem) {
  MV r(*problem.getRHS(), Teuchos::Copy);
  problem.getOperator()->apply(*problem.getLHS(), r, Teuchos::NO_TRANS, -1, 1);
  if (!(r.getVector(0)->norm2() <= 1.01 * tolerance * problem.getRHS()->getVector(0)->norm2())) {
    throw std::runtime_error("A solve has missed its tolerance.");
  }
}

/// Returns the iterations.
inline int solve(Solver& solver, const Teuchos::RCP<Problem>& problem) {
  problem->setProblem();
  solver.setProblem(problem);
  solver.solve();
  checkResidual(*problem);
  return solver.getNumIters();
}

#endif
