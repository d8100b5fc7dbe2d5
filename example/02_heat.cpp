// The heat equation du/dt = k laplace(u) + f on the unit square, with a source f that moves in a
// circle. The same run is solved bare and wrapped, with Ifpack2 and with MueLu.
#include <Ifpack2_Factory.hpp>
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Teuchos_CommandLineProcessor.hpp>
#include <Tpetra_Core.hpp>
#include <Wing.hpp>
#include <cmath>
#include <cstdio>

namespace {

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Solver = Belos::SolverManager<double, MV, OP>;
using Id = MV::global_ordinal_type;
using Teuchos::RCP;
using Teuchos::rcp;

constexpr double conductivity = 0.5;
constexpr double timeStep = 0.004;
constexpr double tolerance = 1e-8;

/// BDF2 and five-point differences: (3 - 2 dt k laplace) u_next = 4 u - u_last + 2 dt f.
RCP<Matrix> assemble(Id side) {
  const auto map = rcp(new MV::map_type(static_cast<Tpetra::global_size_t>(side * side), 0,
                                        Tpetra::getDefaultComm()));
  const double coupling = 2 * timeStep * conductivity * std::pow(side + 1, 2);
  RCP<Matrix> a = rcp(new Matrix(map, 5));
  for (Id i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    const auto insert = [&](Id j, double value) { a->insertGlobalValues(i, 1, &value, &j); };
    insert(i, 3 + 4 * coupling);
    if (i % side > 0) insert(i - 1, -coupling);
    if (i % side < side - 1) insert(i + 1, -coupling);
    if (i >= side) insert(i - side, -coupling);
    if (i < side * (side - 1)) insert(i + side, -coupling);
  }
  a->fillComplete();
  return a;
}

/// b = 2 dt f
void setSource(MV& b, Id side, double time) {
  const double angle = 2 * std::acos(-1.0) * time;
  const auto position = [&](Id index) { return double(index + 1) / double(side + 1) - 0.5; };
  const auto values = b.getLocalViewHost(Tpetra::Access::OverwriteAll);
  const Id first = b.getMap()->getMinGlobalIndex();
  for (std::size_t row = 0; row < values.extent(0); ++row) {
    const Id i = first + static_cast<Id>(row);
    const double dx = position(i % side) - 0.25 * std::cos(angle);
    const double dy = position(i / side) - 0.25 * std::sin(angle);
    values(row, 0) = 2 * timeStep * std::exp(-50 * (dx * dx + dy * dy));
  }
}

RCP<OP> jacobi(const RCP<const Matrix>& a) {
  const auto preconditioner = Ifpack2::Factory::create<Tpetra::RowMatrix<double>>("RELAXATION", a);
  preconditioner->initialize();
  preconditioner->compute();
  return preconditioner;
}

RCP<OP> multigrid(const RCP<OP>& a) {
  Teuchos::ParameterList list;
  list.set("verbosity", "none").set("coarse: max size", 100);
  // The default, KLU2, gives wrong solutions on several ranks in Debian's Trilinos 13.2.
  list.set("coarse: type", "RELAXATION");
  list.sublist("coarse: params")
      .set("relaxation: type", "Symmetric Gauss-Seidel")
      .set("relaxation: sweeps", 10);
  return MueLu::CreateTpetraPreconditioner(a, list);
}

RCP<Solver> conjugateGradients() {
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance).set("Implicit Residual Scaling", "Norm of RHS");
  return Belos::SolverFactory<double, MV, OP>().create("CG", list);
}

struct Result {
  int iterations = 0;
  double seconds = 0;
  double worstResidual = 0;  // ||b - A x|| / ||b||
};

Result simulate(Solver& solver, const RCP<Matrix>& a, const RCP<OP>& preconditioner, Id side,
                int steps) {
  const auto u = rcp(new MV(a->getDomainMap(), 1));
  const auto b = rcp(new MV(a->getRangeMap(), 1));
  Tpetra::Vector<double> last(a->getDomainMap());
  Tpetra::Vector<double> residual(a->getRangeMap());
  const auto problem = rcp(new Belos::LinearProblem<double, MV, OP>(a, u, b));
  problem->setLeftPrec(preconditioner);
  solver.setProblem(problem);

  Result result;
  Teuchos::Time timer("solves");
  for (int step = 1; step <= steps; ++step) {
    setSource(*b, side, step * timeStep);
    b->update(4, *u, -1, last, 1);
    last.assign(*u);

    timer.start();
    problem->setProblem();  // u holds the previous solution
    solver.solve();
    result.seconds = timer.stop();
    result.iterations += solver.getNumIters();

    a->apply(*u, residual);
    residual.update(1, *b, -1);
    const double relative = residual.norm2() / b->getVector(0)->norm2();
    if (!(relative <= result.worstResidual)) result.worstResidual = relative;
  }
  return result;
}

int run(int argc, char** argv) {
  int side = 128;
  int steps = 200;
  std::string record;
  Teuchos::CommandLineProcessor flags(false);
  flags.setOption("size", &side, "Grid points along each side");
  flags.setOption("steps", &steps, "Time steps");
  flags.setOption("record", &record, "A folder for the systems of the wrapped Jacobi run");
  const auto parsed = flags.parse(argc, argv);
  if (parsed != flags.PARSE_SUCCESSFUL) return parsed == flags.PARSE_HELP_PRINTED ? 0 : 1;
  if (side < 2 || steps < 1) throw std::invalid_argument("--size must exceed 1, and --steps 0");

  const RCP<Matrix> a = assemble(side);
  const bool prints = a->getComm()->getRank() == 0;
  if (prints) {
    std::printf("Heat equation, %d x %d points, %d steps, CG to %g of the norm of b\n\n", side,
                side, steps, tolerance);
    std::printf("%-16s%21s%21s%21s\n", "", "iterations", "seconds", "worst residual");
    std::printf("%-16s%12s%9s%12s%9s%12s%9s\n", "", "bare", "Wing", "bare", "Wing", "bare", "Wing");
  }
  bool accurate = true;
  const auto compare = [&](const char* name, const RCP<OP>& preconditioner,
                           const std::string& folder) {
    const auto options = Teuchos::parameterList();
    options->set("Record Directory", folder);
    const Result bare = simulate(*conjugateGradients(), a, preconditioner, side, steps);
    const Result wing =
        simulate(*Wing::wrap(conjugateGradients(), options), a, preconditioner, side, steps);
    if (prints) {
      std::printf("%-16s%12d%9d%12.3f%9.3f%12.1e%9.1e\n", name, bare.iterations, wing.iterations,
                  bare.seconds, wing.seconds, bare.worstResidual, wing.worstResidual);
    }
    accurate = accurate && wing.worstResidual <= 1.01 * tolerance;
  };
  compare("Ifpack2 Jacobi", jacobi(a), record);
  compare("MueLu", multigrid(a), "");
  return accurate ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  try {
    return run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
