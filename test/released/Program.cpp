// A program for release 0.1.0, which uses every function, key and field that its manual describes.
// Every later release must compile and pass it. Never edit this file.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <BelosStatusTestMaxIters.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Wing.hpp>
#include <filesystem>
#include <random>

#ifdef HAS_STRATIMIKOS
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Wing_Stratimikos.hpp>
#endif

namespace {

using Teuchos::RCP;
using Teuchos::rcp;
using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Id = MV::global_ordinal_type;
using Manager = Belos::SolverManager<double, MV, OP>;
using Wrapped = Wing::SolverManager<double, MV, OP>;
using Factory = Belos::SolverFactory<double, MV, OP>;

constexpr double tolerance = 1e-8;
constexpr int steps = 24;

void require(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("Broken since release 0.1.0: " + what);
}

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

RCP<Teuchos::ParameterList> belosList() {
  auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance);
  list->set("Implicit Residual Scaling", "Norm of RHS");
  return list;
}

/// A rod that a moving source heats.
struct Rod {
  Rod() {
    for (Id i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
      for (Id j = std::max<Id>(i - 1, 0); j <= std::min<Id>(i + 1, 299); ++j) {
        a->insertGlobalValues(i, Teuchos::tuple(j), Teuchos::tuple(i == j ? 2.02 : -1.0));
      }
    }
    a->fillComplete();
  }

  void advance() {
    time += 0.002;
    for (Id i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
      const double place = static_cast<double>(i) / 300;
      b->replaceGlobalValue(i, 0, std::exp(-30 * std::pow(place - 0.2 - time, 2)));
    }
    problem->setProblem();
  }

  double residual(const MV& of) const {
    MV r(*b, Teuchos::Copy);
    a->apply(of, r, Teuchos::NO_TRANS, -1, 1);
    return r.getVector(0)->norm2() / b->getVector(0)->norm2();
  }

  int step(Manager& solver) {
    advance();
    solver.setProblem(problem);
    require(solver.solve() == Belos::Converged && residual(*x) <= 1.01 * tolerance, "a solve");
    return solver.getNumIters();
  }

  int run(Manager& solver) {
    int iterations = 0;
    for (int k = 0; k < steps; ++k) iterations += step(solver);
    return iterations;
  }

  RCP<const MV::map_type> map = rcp(new MV::map_type(300, 0, Tpetra::getDefaultComm()));
  RCP<Matrix> a = rcp(new Matrix(map, 3));
  RCP<MV> x = rcp(new MV(map, 1));
  RCP<MV> b = rcp(new MV(map, 1));
  RCP<Belos::LinearProblem<double, MV, OP>> problem =
      rcp(new Belos::LinearProblem<double, MV, OP>(a, x, b));
  double time = 0;
};

const char* spelled(Wing::Outcome outcome) {
  switch (outcome) {
    case Wing::Outcome::Accepted: return "Accepted";
    case Wing::Outcome::NoHistory: return "NoHistory";
    case Wing::Outcome::NoBetter: return "NoBetter";
    case Wing::Outcome::NotFinite: return "NotFinite";
    case Wing::Outcome::BackedOff: return "BackedOff";
    case Wing::Outcome::SolveFailed: return "SolveFailed";
    case Wing::Outcome::Unsupported: return "Unsupported";
    case Wing::Outcome::Disabled: return "Disabled";
  }
  return "";
}

void useTheReport(const Wrapped& solver, int iterations) {
  const Wing::Report& report = solver.getReport();
  const Wing::Totals& totals = report.totals;
  const Wing::SolveReport& last = report.last;
  const Wing::ColumnReport& column = last.columns.at(0);
  require(totals.solves == steps && totals.accepted >= steps - 4 &&
              totals.iterations == iterations && totals.refreshes == 0,
          "the totals");
  require(last.iterations == solver.getNumIters() && last.converged && !last.refreshed &&
              last.stoppingRuleCarried,
          "the last solve");
  require(column.outcome == Wing::Outcome::Accepted && column.pairs >= 4 && column.rank >= 1 &&
              column.rank <= column.pairs && column.residualAfter < column.residualBefore &&
              (column.stored || last.iterations == 0),
          "the column");
  for (int k = 0; k < 8; ++k) {
    const auto outcome = static_cast<Wing::Outcome>(k);
    require(std::string(Wing::toString(outcome)) == spelled(outcome), "the outcomes");
  }
  std::ostringstream text;
  text << report;
  require(contains(text.str(), "24 solves") && contains(text.str(), "Accepted"), "operator<<");
  std::ostringstream described;
  solver.describe(*Teuchos::getFancyOStream(Teuchos::rcpFromRef(described)));
  require(contains(described.str(), text.str()), "describe");
  for (const char* name :
       {"Wing: Form guess", "Wing: Guard", "Wing: Store pair", "Wing: Refresh"}) {
    require(!Teuchos::TimeMonitor::lookupCounter(name).is_null(), name);
  }
}

void useTheWrapper(int bare) {
  Rod rod;
  const RCP<Wrapped> solver = Wing::wrap(Factory().create("CG", belosList()));
  const int iterations = rod.run(*solver);
  require(2 * iterations < bare, "the saving by default");
  useTheReport(*solver, iterations);
  require(solver->achievedTol() <= tolerance && !solver->isLOADetected() &&
              &solver->getProblem() == rod.problem.get() &&
              solver->getCurrentParameters()->get<double>("Convergence Tolerance") == tolerance &&
              contains(solver->description(), "Wing"),
          "reading the solver");
  const auto& valid = solver->getValidParameters()->sublist("Initial Guess");
  for (const char* key : {"Method", "Window Size", "Pseudoinverse Tolerance", "Refresh", "History",
                          "Record Directory"}) {
    require(valid.isParameter(key), key);
  }

  const RCP<Wing::InitialGuess<MV>> history = solver->getInitialGuess();
  MV guess(rod.map, 1);
  history->form(*rod.b, guess);
  require(rod.residual(guess) < 1e-6, "a guess from the history of a solver");
  solver->reset(Belos::Problem);
  const auto change = Teuchos::parameterList();
  change->sublist("Initial Guess").set("Method", "WING").set("Window Size", 4);
  solver->setParameters(change);
  require(history->getNumPairs() == 4 && history->getNumPairs(0) == 4, "setParameters");
  require(steps * rod.step(*solver) < 0.7 * bare, "the saving after setParameters");

  const RCP<Manager> clone = solver->clone();
  require(dynamic_cast<Wrapped&>(*clone).getInitialGuess()->getNumPairs() == 0, "clone");
  const auto derived =
      rcp(new Belos::PseudoBlockCGSolMgr<double, MV, OP>(rod.problem, belosList()));
  const auto heir = Wing::wrap(derived, Teuchos::null);
  heir->setInitialGuess(history);
  require(steps * rod.step(*heir) < 0.7 * bare, "setInitialGuess");

  const auto gmres = Wing::wrap(Factory().create("GMRES", belosList()), history);
  gmres->setUserConvStatusTest(rcp(new Belos::StatusTestGenResNorm<double, MV, OP>(0.5)));
  gmres->setDebugStatusTest(rcp(new Belos::StatusTestMaxIters<double, MV, OP>(999)));
  rod.step(*gmres);
  require(!gmres->getReport().last.stoppingRuleCarried, "a user's status test");
}

void useEveryKey(int bare) {
  for (const std::string method : {"Precise WING", "wing", "Fischer 1", "Fischer 2", "POD",
                                   "Rolling QR", "Extrapolation", "None"}) {
    for (const char* refresh : {"Automatic", "Always", "Never"}) {
      const auto options = Teuchos::parameterList();
      options->set("Method", method).set("Refresh", refresh).set("Pseudoinverse Tolerance", 1e-14);
      const auto solver = Wing::wrap(Factory().create("CG", belosList()), options);
      const int iterations = Rod().run(*solver);
      require(method == "None" ? iterations == bare : iterations < 0.8 * bare, method);
      require(solver->getInitialGuess()->getNumPairs() <= 8, "the default window of " + method);
    }
  }
  bool refused = false;
  try {
    const auto options = Teuchos::parameterList();
    options->set("Window Size", 65);
    Wing::createInitialGuess<MV>(options);
  } catch (const Teuchos::Exceptions::InvalidParameterValue&) {
    refused = true;
  }
  require(refused, "a wrong value throws");
}

void useNames(int bare) {
  const auto comm = Tpetra::getDefaultComm();
  int token = static_cast<int>(std::random_device()() % 1000000000);
  Teuchos::broadcast(*comm, 0, &token);
  const auto folder = std::filesystem::temp_directory_path() / ("wing-" + std::to_string(token));
  Wing::registerSolvers<double, MV, OP>();
  Rod rod;
  int iterations = 0;
  for (int k = 0; k < steps; ++k) {
    const auto list = belosList();
    list->sublist("Initial Guess").set("History", "rod").set("Record Directory", folder.string());
    iterations += rod.step(*Factory().create("WING CG", list));
  }
  require(2 * iterations < bare, "the saving by name");
  require(Wing::releaseHistory("rod") && !Wing::releaseHistory("rod"), "releaseHistory");
  if (comm->getRank() > 0) return;
  const bool recorded =
      std::filesystem::exists(folder / "A_0.mtx") && std::filesystem::exists(folder / "b_23.mtx");
  std::filesystem::remove_all(folder);
  require(recorded, "the recording");
}

void useAGuessAlone(int bare) {
  for (const bool knowsMatrix : {false, true}) {
    Rod rod;
    const auto solver = Factory().create("CG", belosList());
    const RCP<Wing::InitialGuess<MV>> guess = Wing::createInitialGuess<MV>({});
    if (knowsMatrix) guess->setOperator(rod.a);
    int iterations = 0;
    for (int k = 0; k < steps; ++k) {
      rod.advance();
      guess->form(*rod.b, *rod.x);
      rod.problem->setProblem();
      solver->setProblem(rod.problem);
      solver->solve();
      iterations += solver->getNumIters();
      if (knowsMatrix) {
        guess->update(*rod.x);
      } else {
        guess->update(*rod.x, tolerance);
      }
    }
    require(2 * iterations < bare, "the saving of form and update");
    require(knowsMatrix || guess->getNumPairs() == 8, "the window without an operator");
    guess->setOperator(Teuchos::null);
    guess->reset();
    require(guess->getNumPairs() == 0, "reset");
    guess->add(*rod.x, *rod.b);
    guess->add(*rod.x, *rod.b, tolerance);
    const auto seeded = Wing::wrap(solver, guess);
    rod.x->putScalar(0);
    rod.step(*seeded);
    require(seeded->getReport().last.columns[0].outcome == Wing::Outcome::Accepted, "add");
  }
}

void useStratimikos() {
#ifdef HAS_STRATIMIKOS
  Stratimikos::DefaultLinearSolverBuilder builder;
  Wing::enableStratimikos(builder);
  const auto list = Teuchos::parameterList();
  list->set("Linear Solver Type", "WING").set("Preconditioner Type", "None");
  auto& wing = list->sublist("Linear Solver Types").sublist("WING");
  wing.set("Solver Type", "Pseudo Block CG");
  wing.sublist("Solver Types").set("Pseudo Block CG", *belosList());
  wing.sublist("VerboseObject").set("Verbosity Level", "none");
  wing.sublist("Initial Guess").set("Window Size", 6);
  builder.setParameterList(list);
  Rod rod;
  const RCP<const OP> matrix = rod.a;
  const auto solver = Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""),
                                               Thyra::createConstLinearOp(matrix));
  std::vector<int> iterations;
  for (int k = 0; k < steps; ++k) {
    rod.advance();
    const auto status = Thyra::solve(*solver, Thyra::NOTRANS, *Thyra::createMultiVector(rod.b),
                                     Thyra::createMultiVector(rod.x).ptr());
    require(rod.residual(*rod.x) <= 1.01 * tolerance, "a solve through Stratimikos");
    iterations.push_back(status.extraParameters->get<int>("Belos/Iteration Count"));
  }
  require(2 * iterations.back() < iterations[1], "the saving through Stratimikos");
#endif
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const int bare = Rod().run(*Factory().create("CG", belosList()));
  useTheWrapper(bare);
  useEveryKey(bare);
  useNames(bare);
  useAGuessAlone(bare);
  useStratimikos();
}
