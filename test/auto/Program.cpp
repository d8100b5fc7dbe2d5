// A program without Wing, for test/auto/check. Its argument names a way to use Belos's factory.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <Teuchos_GlobalMPISession.hpp>
#include <iostream>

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
  std::cout << (all >= 20 && wrapped == all ? "all" : "not all") << " are wrapped; the cast "
            << (dynamic_cast<Cg*>(makeSolver().get()) == nullptr ? "fails" : "works") << '\n';
  factory.create("no such solver", Teuchos::null);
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
  isClockFast = use == "fast-clock";
  try {
    if (isClockFast) solve(*makeSolver(), makeProblem(Field::Pressure, 0));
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
    if (isClockFast) Teuchos::GlobalMPISession::abort();  // the other ranks are still in the solve
  }
}
