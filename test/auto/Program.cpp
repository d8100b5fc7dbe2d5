// A program without Wing, for test/auto/check. Its argument names a way to use Belos's factory.
#include <BelosBlockGmresSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <filesystem>
#include <iostream>
#include <thread>

#include "TwoFields.hpp"

namespace {

using Teuchos::RCP;
using Teuchos::rcp;
using Cg = Belos::PseudoBlockCGSolMgr<double, MV, OP>;

/// Solves the temperature's system, with a solver from the factory.
class InnerSolve : public OP {
 public:
  RCP<const MV::map_type> getDomainMap() const override { return a_->getDomainMap(); }
  RCP<const MV::map_type> getRangeMap() const override { return a_->getRangeMap(); }
  void apply(const MV& r, MV& z, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    z.putScalar(0);
    const auto problem = rcp(new Problem(a_, Teuchos::rcpFromRef(z), Teuchos::rcpFromRef(r)));
    const int iterations = solve(*solver_, problem);
    const int bare = solveDirectly(r);
    if (iterations != bare) throw std::runtime_error("An inner solve was not bare.");
  }

  static RCP<Solver> constructSolver() {
    RCP<Solver> solver = rcp(new Cg());
    const auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", tolerance);
    solver->setParameters(list);
    return solver;
  }

 private:
  int solveDirectly(const MV& r) const {
    const auto z = rcp(new MV(r.getMap(), 1));
    return solve(*constructSolver(), rcp(new Problem(a_, z, Teuchos::rcpFromRef(r))));
  }

  RCP<const OP> a_ = makeProblem(Field::Temperature, 0)->getOperator();
  RCP<Solver> solver_ = makeSolver();
};

void solveNested(Solver& outer) {
  const auto preconditioner = rcp(new InnerSolve());
  for (int step = 0; step < 3; ++step) {
    const auto problem = makeProblem(Field::Temperature, step + 1);
    problem->setLeftPrec(preconditioner);
    solve(outer, problem);
  }
}

void useEveryName() {
  Belos::SolverFactory<double, MV, OP> factory;
  int wrapped = 0;
  int all = 0;
  for (const std::string& name : factory.supportedSolverNames()) {
    if (!factory.isSupported(name)) continue;
    ++all;
    wrapped += factory.create(name, Teuchos::null)->clone()->description().rfind("Wing", 0) == 0;
  }
  std::cout << (all >= 20 && wrapped == all ? "all" : "not all") << " are wrapped\n";
  factory.create("no such solver", Teuchos::null);
}

void expect(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

void castAndEstimate() {
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance);
  const auto gmres = Teuchos::rcp_dynamic_cast<Belos::BlockGmresSolMgr<double, MV, OP>>(
      Belos::SolverFactory<double, MV, OP>().create("Flexible GMRES",
                                                    Teuchos::parameterList(*list)),
      true);
  const auto cg = Teuchos::rcp_static_cast<Cg>(makeSolver());
  const RCP<Solver> casts[] = {gmres, cg};
  for (const RCP<Solver>& solver : casts) {
    const int first = solve(*solver, makeProblem(Field::Pressure, 0));
    for (int step = 1; step < 8; ++step) solve(*solver, makeProblem(Field::Pressure, step));
    expect(2 * solver->getNumIters() < first, "A solver that was cast saves nothing.");
  }
  list->set("Estimate Condition Number", true);
  const auto bare = Teuchos::rcp_static_cast<Cg>(InnerSolve::constructSolver());
  bare->setParameters(list);
  for (int step = 8; step < 11; ++step) {
    const auto asking =
        Teuchos::rcp_static_cast<Cg>(Belos::SolverFactory<double, MV, OP>().create("CG", list));
    solve(*asking, makeProblem(Field::Pressure, step));
    solve(*bare, makeProblem(Field::Pressure, step));
    expect(asking->getConditionEstimate() == bare->getConditionEstimate(), "Another estimate.");
  }
}

/// As the preconditioner of a Krylov method of the program's own, with a new solver each time.
void sweepSixTimes() {
  for (const char* name : {"Fixed Point", "CG"}) {
    const auto sweep = [name](int step) {
      const auto list = Teuchos::parameterList();
      list->set("Maximum Iterations", 6);
      const auto solver = Belos::SolverFactory<double, MV, OP>().create(name, list);
      const auto problem = makeProblem(Field::Temperature, step);
      problem->setProblem();
      solver->setProblem(problem);
      solver->solve();
      return problem->getLHS()->getVector(0)->norm1();
    };
    const double first = sweep(0);
    for (int step = 1; step < 6; ++step) sweep(step);
    expect(sweep(0) == first, "Six sweeps depend on the earlier calls.");
  }
}

/// The identity on one rank, which calls `action` whenever it is applied.
class Calling : public OP {
 public:
  explicit Calling(std::function<void()> action) : action_(std::move(action)) {}

  RCP<const MV::map_type> getDomainMap() const override { return map_; }
  RCP<const MV::map_type> getRangeMap() const override { return map_; }
  void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    action_();
    y.assign(x);
  }

  static void solveAlone(Solver& solver, const std::function<void()>& action) {
    const auto a = rcp(new Calling(action));
    const auto b = rcp(new MV(a->map_, 1));
    b->putScalar(1);
    const auto problem = rcp(new Problem(a, rcp(new MV(a->map_, 1)), b));
    problem->setProblem();
    solver.setProblem(problem);
    expect(solver.solve() == Belos::Converged, "A local solve has failed.");
  }

 private:
  std::function<void()> action_;
  RCP<const MV::map_type> map_ = rcp(new MV::map_type(4, 0, rcp(new Teuchos::SerialComm<int>())));
};

/// The operator of rank 0 calls all ranks to a field solve.
void callToFieldSolves() {
  const auto world = Tpetra::getDefaultComm();
  const RCP<Solver> field = makeSolver();
  const auto join = [&](int step) {
    Teuchos::broadcast(*world, 0, &step);
    if (step >= 0) solve(*field, makeProblem(Field::Pressure, step));
    return step >= 0;
  };
  int calls = 0;
  if (world->getRank() == 0) Calling::solveAlone(*makeSolver(), [&] { join(calls++); });
  while (join(-1)) continue;
}

/// GMRES keeps no vector from solve to solve, and so may change its communicator.
void solveAloneAndTogether() {
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance);
  const auto solver = Belos::SolverFactory<double, MV, OP>().create("GMRES", list);
  const auto problem = makeProblem(Field::Temperature, 0);
  for (int step = 0; step < 3; ++step) {
    if (Tpetra::getDefaultComm()->getRank() == 0) Calling::solveAlone(*solver, [] {});
    problem->getLHS()->putScalar(0);
    solve(*solver, problem);
  }
}

void solveUnderTimer() {
  const Teuchos::TimeMonitor monitor(*Teuchos::TimeMonitor::getNewCounter("Wing: lift and drag"));
  solve(*makeSolver(), makeProblem(Field::Pressure, 0));
}

bool isClockFast = false;

}  // namespace

#ifdef HAVE_TPETRA_MPI
/// MPI lets a program replace its functions, so that a long wait can pass at once.
double MPI_Wtime() {
  return (isClockFast ? 1000 : 1) * PMPI_Wtime();
}
#endif

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const std::string use = argc > 1 ? argv[1] : "";
  const auto world = Tpetra::getDefaultComm();
  const bool isLast = world->getRank() == world->getSize() - 1;
  std::cout << "Started\n" << std::flush;
  std::filesystem::current_path("/");
  try {
    if (use == "late") {
      const auto problem = makeProblem(Field::Pressure, 0);
      problem->setProblem();
      const RCP<Solver> solver = makeSolver();
      solver->setProblem(problem);
      isClockFast = true;
      if (isLast) std::this_thread::sleep_for(std::chrono::milliseconds(300));
      expect(solver->solve() == Belos::Converged, "The solve has failed.");
    }
    if (use == "cast") castAndEstimate();
    if (use == "sweeps") sweepSixTimes();
    if (use == "field") callToFieldSolves();
    if (use == "alone-and-together") solveAloneAndTogether();
    if (use == "last-rank" && isLast) Calling::solveAlone(*makeSolver(), [] {});
    if (use == "timer") solveUnderTimer();
    if (use == "nested") solveNested(*makeSolver());
    if (use == "nested-in-direct") solveNested(*InnerSolve::constructSolver());
    if (use == "direct") solve(*InnerSolve::constructSolver(), makeProblem(Field::Pressure, 0));
    if (use == "names") useEveryName();
    if (use == "describe") {
      const RCP<Solver> solver = makeSolver();
      solve(*solver, makeProblem(Field::Pressure, 0));
      std::cout << solver->description() + '\n';
    }
  } catch (const std::exception& error) {
    std::cout << std::string("Caught: ") + error.what() + '\n' << std::flush;
  }
}
