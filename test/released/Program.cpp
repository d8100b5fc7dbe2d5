// A program that uses every function, key and field in the manual of release 0.3. Every later
// release must compile and pass it, so add to it and take nothing out.
#include <BelosOperatorT.hpp>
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
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultProductMultiVector.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Wing_Stratimikos.hpp>
#include <Wing_StratimikosFactory.hpp>
#endif

namespace {

using Teuchos::ParameterList;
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
  if (!holds) throw std::runtime_error("Broken since release 0.3: " + what);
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

/// The same new name on every rank.
std::filesystem::path sharedPath() {
  int token = static_cast<int>(std::random_device()() % 1000000000);
  Teuchos::broadcast(*Tpetra::getDefaultComm(), 0, &token);
  return std::filesystem::temp_directory_path() / ("wing-" + std::to_string(token));
}

void useNames(int bare) {
  const std::filesystem::path folder = sharedPath();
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
  if (rod.map->getComm()->getRank() > 0) return;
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

Wing::Report reportWith(const ParameterList& options, int bare) {
  const auto solver = Wing::wrap(Factory().create("CG", belosList()), options);
  require(Rod().run(*solver) < 0.75 * bare, "the saving of " + solver->description());
  return solver->getReport();
}

void useTheDefault(int bare) {
  const Wing::Report report = reportWith({}, bare);
  require(report.last.projection != Wing::Projection::None && report.last.windowSize >= 8 &&
              report.last.windowSize <= 16 && report.last.pause == Wing::Pause::None,
          "the last solve");
  require(report.last.iterationsSaved > 0 && report.totals.iterationsSaved > 0.25 * bare,
          "the iterations saved");
}

void useDeflation(int bare) {
  for (const char* method : {"Automatic", "Galerkin"}) {
    const auto reportAt = [&](const char* deflation) {
      return reportWith(
          ParameterList().set("Method", method).set("Deflation", deflation).set("Window Size", 12),
          bare);
    };
    const Wing::Report never = reportAt("Never");
    require(never.totals.deflated == 0 && never.last.deflation == Wing::Deflation::Disabled,
            "\"Never\"");
    require(never.last.projection == Wing::Projection::Galerkin && never.last.windowSize == 12,
            "the fit and the window");
    require(reportAt("Always").totals.deflated > 0, "\"Always\"");
    require(reportAt("Automatic").last.deflation != Wing::Deflation::Disabled, "\"Automatic\"");
  }
  const Wing::Report paper =
      reportWith(ParameterList().set("Method", "WING").set("Deflation", "Always"), bare);
  require(paper.last.projection == Wing::Projection::LeastSquares &&
              paper.last.deflation == Wing::Deflation::Unsupported,
          "the paper's method");
}

// Each switch names every enumerator, so a new one would break a program that is built with
// -Werror.
int placeOf(Wing::Projection value) {
  switch (value) {
    case Wing::Projection::None: return 0;
    case Wing::Projection::LeastSquares: return 1;
    case Wing::Projection::Galerkin: return 2;
  }
  return -1;
}

int placeOf(Wing::Pause value) {
  switch (value) {
    case Wing::Pause::None: return 0;
    case Wing::Pause::PoorGuesses: return 1;
    case Wing::Pause::NoSaving: return 2;
    case Wing::Pause::MoreIterations: return 3;
    case Wing::Pause::FailedSolves: return 4;
    case Wing::Pause::Measuring: return 5;
  }
  return -1;
}

int placeOf(Wing::Deflation value) {
  switch (value) {
    case Wing::Deflation::Used: return 0;
    case Wing::Deflation::Disabled: return 1;
    case Wing::Deflation::Unsupported: return 2;
    case Wing::Deflation::NoBasis: return 3;
    case Wing::Deflation::NoGain: return 4;
    case Wing::Deflation::Failed: return 5;
    case Wing::Deflation::Measuring: return 6;
  }
  return -1;
}

template <class Enum>
void useTheEnumerators(const std::vector<std::string>& names) {
  for (std::size_t k = 0; k < names.size(); ++k) {
    const auto value = static_cast<Enum>(k);
    require(placeOf(value) == static_cast<int>(k) && names[k] == Wing::toString(value), names[k]);
  }
}

class MatrixFree : public Belos::OperatorT<MV> {
 public:
  explicit MatrixFree(RCP<const OP> matrix) : matrix_(std::move(matrix)) {}
  void Apply(const MV& x, MV& y, Belos::ETrans /*mode*/) const override { matrix_->apply(x, y); }

 private:
  RCP<const OP> matrix_;
};

void useBelosOperators(int bare) {
  using Operator = Belos::OperatorT<MV>;
  Rod rod;
  const auto history = Wing::createInitialGuess<MV>(ParameterList().set("Method", "Galerkin"));
  const auto problem =
      rcp(new Belos::LinearProblem<double, MV, Operator>(rcp(new MatrixFree(rod.a)), rod.x, rod.b));
  const auto solver = Wing::wrap(
      rcp(new Belos::PseudoBlockCGSolMgr<double, MV, Operator>(problem, belosList())), history);
  int iterations = 0;
  for (int k = 0; k < steps; ++k) {
    rod.advance();
    problem->setProblem();
    require(solver->solve() == Belos::Converged && rod.residual(*rod.x) <= 1.01 * tolerance,
            "a solve on Belos::OperatorT");
    iterations += solver->getNumIters();
  }
  require(iterations < 0.75 * bare, "the saving on Belos::OperatorT");

  rod.advance();
  history->setOperator(rod.a);
  MV guess(rod.map, 1);
  history->form(*rod.b, guess);
  require(rod.residual(guess) <= 1e5 * tolerance, "a guess alone, after wrapped solves");
}

void useMatchingAndARestart(int bare) {
  const std::filesystem::path file = sharedPath();
  const auto matching = ParameterList().set("Match History", true);
  Rod rod;
  int iterations = 0;
  RCP<Wrapped> solver;
  for (int k = 0; k < steps; ++k) {
    solver = Wing::wrap(Factory().create("CG", belosList()), matching);
    iterations += rod.step(*solver);
  }
  require(2 * iterations < bare, "the saving under \"Match History\"");
  solver->getInitialGuess()->save(file);
  const auto restarted = Wing::wrap(Factory().create("CG", belosList()));
  restarted->getInitialGuess()->load(file);
  require(2 * steps * rod.step(*restarted) < bare, "the saving after a restart");
  if (rod.map->getComm()->getRank() == 0) std::filesystem::remove(file);
}

void useBlocksOfThyra() {
#ifdef HAS_STRATIMIKOS
  Stratimikos::DefaultLinearSolverBuilder builder;
  Wing::enableStratimikos<double, MV::local_ordinal_type, Id, MV::node_type>(builder);
  const auto list = Teuchos::parameterList();
  list->set("Linear Solver Type", "WING").set("Preconditioner Type", "None");
  ParameterList& wing = list->sublist("Linear Solver Types").sublist("WING");
  wing.set("Solver Type", "Pseudo Block CG");
  wing.sublist("Solver Types").sublist("Pseudo Block CG").set("Convergence Tolerance", tolerance);
  wing.sublist("VerboseObject").set("Verbosity Level", "none");
  builder.setParameterList(list);

  Rod rod;
  const auto block = Thyra::createConstLinearOp(RCP<const OP>(rod.a));
  const auto matrix = Thyra::block2x2<double>(block, Teuchos::null, Teuchos::null, block);
  const auto solver = Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), matrix);
  const RCP<MV> second = rcp(new MV(rod.map, 1));
  const auto joined = [](const auto& space, const RCP<MV>& top, const RCP<MV>& bottom) {
    const auto parts = Teuchos::tuple<RCP<Thyra::MultiVectorBase<double>>>(
        Thyra::createMultiVector(top), Thyra::createMultiVector(bottom));
    return Thyra::defaultProductMultiVector<double>(
        Teuchos::rcp_dynamic_cast<const Thyra::DefaultProductVectorSpace<double>>(space, true),
        parts());
  };
  std::vector<int> iterations;
  for (int step = 0; step < steps; ++step) {
    rod.advance();
    rod.x->putScalar(0);
    second->putScalar(0);
    const auto status =
        Thyra::solve<double>(*solver, Thyra::NOTRANS, *joined(matrix->range(), rod.b, rod.b),
                             joined(matrix->domain(), rod.x, second).ptr());
    // The tolerance is for both blocks together, and one may hold all of the residual.
    require(std::max(rod.residual(*rod.x), rod.residual(*second)) <= 1.42 * tolerance,
            "a solve on Thyra's blocks");
    iterations.push_back(status.extraParameters->get<int>("Belos/Iteration Count"));
  }
  require(2 * iterations.back() < iterations.front(), "the saving on Thyra's blocks");
#endif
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
  useTheDefault(bare);
  useDeflation(bare);
  useTheEnumerators<Wing::Projection>({"None", "LeastSquares", "Galerkin"});
  useTheEnumerators<Wing::Pause>(
      {"None", "PoorGuesses", "NoSaving", "MoreIterations", "FailedSolves", "Measuring"});
  useTheEnumerators<Wing::Deflation>(
      {"Used", "Disabled", "Unsupported", "NoBasis", "NoGain", "Failed", "Measuring"});
  useBelosOperators(bare);
  useMatchingAndARestart(bare);
  useBlocksOfThyra();
}
