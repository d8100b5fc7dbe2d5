// A program for release 0.2.0, which uses what its manual adds to that of 0.1.0.
// Every later release must compile and pass it. Never edit this file.
#include <BelosOperatorT.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Wing.hpp>

#ifdef HAS_STRATIMIKOS
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultProductMultiVector.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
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

constexpr double tolerance = 1e-8;
constexpr int steps = 40;
constexpr Id rows = 400;

void require(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("Broken since release 0.2.0: " + what);
}

/// A string on which a load moves along.
struct Wire {
  Wire() {
    for (Id i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
      for (Id j = std::max<Id>(i - 1, 0); j <= std::min(i + 1, rows - 1); ++j) {
        a->insertGlobalValues(i, Teuchos::tuple(j), Teuchos::tuple(i == j ? 2.01 : -1.0));
      }
    }
    a->fillComplete();
  }

  void advance() {
    load += 0.003;
    for (Id i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
      b->replaceGlobalValue(i, 0, 1 / (1 + 90 * std::pow(static_cast<double>(i) / rows - load, 2)));
    }
  }

  bool isSolvedBy(const MV& solution, double slack = 1.01) const {
    MV r(*b, Teuchos::Copy);
    a->apply(solution, r, Teuchos::NO_TRANS, -1, 1);
    return r.getVector(0)->norm2() <= slack * tolerance * b->getVector(0)->norm2();
  }

  /// With the solver that wrap(cg) makes of CG. Returns it, and the iterations.
  template <class Operator, class Wrap>
  auto run(const RCP<const Operator>& matrix, const Wrap& wrap) {
    const auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", tolerance).set("Implicit Residual Scaling", "Norm of RHS");
    const auto problem = rcp(new Belos::LinearProblem<double, MV, Operator>(matrix, x, b));
    const auto solver =
        wrap(rcp(new Belos::PseudoBlockCGSolMgr<double, MV, Operator>(problem, list)));
    int iterations = 0;
    for (int step = 0; step < steps; ++step) {
      advance();
      problem->setProblem();
      require(solver->solve() == Belos::Converged && isSolvedBy(*x), "a solve");
      iterations += solver->getNumIters();
    }
    return std::pair(solver, iterations);
  }

  RCP<const MV::map_type> map = rcp(new MV::map_type(rows, 0, Tpetra::getDefaultComm()));
  RCP<Matrix> a = rcp(new Matrix(map, 3));
  RCP<MV> x = rcp(new MV(map, 1));
  RCP<MV> b = rcp(new MV(map, 1));
  double load = 0.3;
};

Wing::Report reportWith(const ParameterList& options, int bare) {
  Wire wire;
  const auto [solver, iterations] =
      wire.run<OP>(wire.a, [&](const auto& cg) { return Wing::wrap(cg, options); });
  require(iterations < 0.75 * bare, "the saving of " + solver->description());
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

void useTheNewKeys(int bare) {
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
void useTheNames(const std::vector<std::string>& names) {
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
  Wire wire;
  const auto history = Wing::createInitialGuess<MV>(ParameterList().set("Method", "Galerkin"));
  const auto wrap = [&](const auto& cg) { return Wing::wrap(cg, history); };
  require(wire.run<Belos::OperatorT<MV>>(rcp(new MatrixFree(wire.a)), wrap).second < 0.75 * bare,
          "Belos::OperatorT");

  wire.advance();
  history->setOperator(wire.a);
  MV guess(wire.map, 1);
  history->form(*wire.b, guess);
  require(wire.isSolvedBy(guess, 1e5), "a guess alone, after wrapped solves");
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

  Wire wire;
  const auto block = Thyra::createConstLinearOp(RCP<const OP>(wire.a));
  const auto matrix = Thyra::block2x2<double>(block, Teuchos::null, Teuchos::null, block);
  const auto solver = Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), matrix);
  const RCP<MV> second = rcp(new MV(wire.map, 1));
  const auto joined = [](const auto& space, const RCP<MV>& top, const RCP<MV>& bottom) {
    const auto parts = Teuchos::tuple<RCP<Thyra::MultiVectorBase<double>>>(
        Thyra::createMultiVector(top), Thyra::createMultiVector(bottom));
    return Thyra::defaultProductMultiVector<double>(
        Teuchos::rcp_dynamic_cast<const Thyra::DefaultProductVectorSpace<double>>(space, true),
        parts());
  };
  std::vector<int> iterations;
  for (int step = 0; step < steps; ++step) {
    wire.advance();
    wire.x->putScalar(0);
    second->putScalar(0);
    const auto status =
        Thyra::solve<double>(*solver, Thyra::NOTRANS, *joined(matrix->range(), wire.b, wire.b),
                             joined(matrix->domain(), wire.x, second).ptr());
    // The tolerance is for both blocks together, and one may hold all of the residual.
    require(wire.isSolvedBy(*wire.x, 1.42) && wire.isSolvedBy(*second, 1.42),
            "a solve on Thyra's blocks");
    iterations.push_back(status.extraParameters->get<int>("Belos/Iteration Count"));
  }
  require(2 * iterations.back() < iterations.front(), "the saving on Thyra's blocks");
#endif
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  Wire wire;
  const int bare = wire.run<OP>(wire.a, [](const auto& cg) { return cg; }).second;
  useTheDefault(bare);
  useTheNewKeys(bare);
  useTheNames<Wing::Projection>({"None", "LeastSquares", "Galerkin"});
  useTheNames<Wing::Pause>(
      {"None", "PoorGuesses", "NoSaving", "MoreIterations", "FailedSolves", "Measuring"});
  useTheNames<Wing::Deflation>(
      {"Used", "Disabled", "Unsupported", "NoBasis", "NoGain", "Failed", "Measuring"});
  useBelosOperators(bare);
  useBlocksOfThyra();
}
