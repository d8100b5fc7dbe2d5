// Every manager of Belos's factory, bare and wrapped, in every set-up.
#include <set>

#include "common/Terminal.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

enum class PreconditionerSide { None, Left, Right };

struct TableRow {
  std::string solver;
  PreconditionerSide side;
  std::string scaling;  // empty for the default
  bool zeroesX;
  std::size_t columns;

  bool isTpetra() const { return solver.rfind("TPETRA", 0) == 0; }
  /// The set-ups that docs/solvers.md names.
  bool mayFailAlone() const {
    const bool isLeft = side == PreconditionerSide::Left;
    if (solver == "BICGSTAB") return isLeft || (side == PreconditionerSide::Right && columns > 2);
    return (solver == "FIXED POINT" && side == PreconditionerSide::None) ||
           (solver == "FLEXIBLE GMRES" && isLeft) || (solver == "LSQR" && columns > 1);
  }
  std::string group() const {
    constexpr const char* sides[] = {"no", "left", "right"};
    return solver + ", " + sides[static_cast<int>(side)] + " preconditioner, " +
           std::to_string(columns) + " column(s)";
  }
};

RCP<const ParameterList> validList(const std::string& solver) {
  return createManager(solver, Teuchos::parameterList())->getValidParameters();
}

RCP<ParameterList> listOf(const TableRow& row, const ParameterList& valid) {
  auto list = Teuchos::parameterList();
  const auto offer = [&](const char* key, const auto& value) {
    if (valid.isParameter(key)) list->set(key, value);
  };
  offer("Convergence Tolerance", defaultTolerance);
  offer("Rel RHS Err", defaultTolerance);
  offer("Rel Mat Err", 0.0);
  offer("Maximum Iterations", 400);
  offer("Num Blocks", 20);  // so that GMRES restarts
  offer("Maximum Restarts", 40);
  if (!row.scaling.empty()) {
    offer("Implicit Residual Scaling", row.scaling);
    if (!row.isTpetra()) offer("Explicit Residual Scaling", row.scaling);
  }
  if (row.solver == "HYBRID BLOCK GMRES") {
    list->set("Maximum Degree", 3).set("Outer Solver", "GMRES");
    list->set("Outer Solver Params", *belosList());
  }
  return list;
}

std::vector<TableRow> rowsOf(const std::string& solver, const ParameterList& valid) {
  std::vector<std::string> scalings{""};
  if (valid.isParameter("Implicit Residual Scaling")) {
    scalings.insert(scalings.end(), {"None", "Norm of Initial Residual",
                                     "Norm of Preconditioned Initial Residual"});
    if (solver.rfind("TPETRA", 0) != 0) scalings.emplace_back("Norm of RHS");
  }
  std::vector<TableRow> rows;
  for (const auto side :
       {PreconditionerSide::None, PreconditionerSide::Left, PreconditionerSide::Right}) {
    for (const std::string& scaling : scalings) {
      for (const bool zeroesX : {false, true}) {
        for (const std::size_t columns : {1U, 3U}) {
          rows.push_back({solver, side, scaling, zeroesX, columns});
        }
      }
    }
  }
  return rows;
}

/// Both solvers start each solve from the same x.
class Comparison {
 public:
  Comparison(const TableRow& row, const ParameterList& valid, const GuessChoice& guess)
      : row_(row),
        bare_({}, row.solver, listOf(row, valid)),
        rig_(guess, row.solver, listOf(row, valid)) {
    for (Rig* rig : {&bare_, &rig_}) {
      rig->remesh(Grid(8), row.columns);
      rig->zeroesX = row.zeroesX;
      jacobi_ = makePreconditioner(Preconditioner::Jacobi, rig->a);
      if (row.side == PreconditionerSide::Left) rig->problem->setLeftPrec(jacobi_);
      if (row.side == PreconditionerSide::Right) rig->problem->setRightPrec(jacobi_);
      rig->solver->setProblem(rig->problem);  // the "TPETRA" solvers read it now
    }
  }

  /// False where Belos alone fails.
  bool step() {
    bare_.x->assign(*rig_.x);
    bare_.advance();
    rig_.advance();
    const std::vector<double> targets = targetsOfBare();
    Solved alone{};
    const Silence silence;
    if (!errorOf([&] { alone = bare_.solve(); }).empty() || !alone.converged) return false;
    const std::vector<double> reached = watched(bare_);
    for (std::size_t j = 0; j < row_.columns; ++j) {
      if (!(reached[j] <= 1.01 * targets[j])) return false;
    }
    const Solved wrapped = rig_.solve();
    EXPECT_TRUE(wrapped.converged);
    const std::vector<double> got = watched(rig_);
    for (std::size_t j = 0; j < row_.columns; ++j) EXPECT_LE(got[j], 1.01 * targets[j]) << j;
    bareIterations += alone.iterations;
    return true;
  }

  const Report& report() const { return rig_.wing().getReport(); }

  int bareIterations = 0;

 private:
  enum class Norm { Plain, Preconditioned, Energy };

  std::vector<double> residuals(const Rig& rig, Norm norm) const {
    MV r = copyOf(*rig.b);
    rig.a->apply(*rig.x, r, Teuchos::NO_TRANS, -1, 1);
    MV z = copyOf(r);
    jacobi_->apply(r, z);
    if (norm == Norm::Energy && row_.side != PreconditionerSide::None) {
      std::vector<double> energies(row_.columns);
      r.dot(z, Teuchos::arrayViewFromVector(energies));
      for (double& energy : energies) energy = std::sqrt(energy);
      return energies;
    }
    return norms(norm == Norm::Preconditioned && row_.side == PreconditionerSide::Left ? z : r);
  }

  /// The true residual, in the norm that the solver promises to make small.
  std::vector<double> watched(const Rig& rig) const {
    const std::string& name = row_.solver;
    if (name.rfind("TPETRA CG ", 0) == 0) return residuals(rig, Norm::Energy);
    const bool preconditioned = name == "LSQR" || name.find("TFQMR") != std::string::npos;
    return residuals(rig, preconditioned ? Norm::Preconditioned : Norm::Plain);
  }

  std::vector<double> targetsOfBare() const {
    std::vector<double> targets = watched(bare_);
    if (row_.scaling == "None") {
      targets.assign(row_.columns, 1);
    } else if (row_.scaling == "Norm of RHS") {
      targets = norms(*bare_.b);
    } else if (!row_.scaling.empty() && !row_.isTpetra()) {
      const bool plain = row_.scaling == "Norm of Initial Residual";
      targets = residuals(bare_, plain ? Norm::Plain : Norm::Preconditioned);
    }
    for (double& target : targets) target *= defaultTolerance;
    return targets;
  }

  TableRow row_;
  Rig bare_;
  Rig rig_;
  RCP<const Operator> jacobi_;
};

class EverySolver : public testing::TestWithParam<std::string> {};

// The default method and deflation run every row, and the others share the rows among them. Several
// ranks take every third row. With WING_TEST_THOROUGH set, every method runs every row.
TEST_P(EverySolver, StopsAtTheSamePointInFewerIterations) {
  const std::string& solver = GetParam();
  const RCP<const ParameterList> valid = validList(solver);
  std::vector<GuessChoice> methods;
  for (const std::string& name : methodNames()) methods.push_back({name});
  methods.push_back(alwaysDeflated(8));
  const bool deflates = solver.find("BLOCK CG") != std::string::npos || solver == "BLOCK GMRES" ||
                        solver == "PSEUDOBLOCK GMRES" || solver == "FLEXIBLE GMRES";
  const bool thorough = std::getenv("WING_TEST_THOROUGH") != nullptr;
  std::size_t compared = 0;
  std::size_t turn = 0;
  const std::vector<TableRow> rows = rowsOf(solver, *valid);
  const std::size_t stride = thorough || Tpetra::getDefaultComm()->getSize() == 1 ? 1 : 3;
  for (std::size_t k = 0; k < rows.size(); k += stride) {
    const TableRow& row = rows[k];
    turn = (turn + 1) % methods.size();
    for (std::size_t m = 0; m < methods.size(); ++m) {
      const bool isDeflated = m + 1 == methods.size();
      if (m != 0 && m != turn && !(isDeflated && deflates) && !thorough) continue;
      SCOPED_TRACE(row.group() + ", scaling \"" + row.scaling + "\", x " +
                   (row.zeroesX ? "zeroed, " : "kept, ") + methods[m].method +
                   (isDeflated ? ", deflated" : ""));
      Comparison comparison(row, *valid, methods[m]);
      int steps = 0;
      while (steps < 16 && comparison.step()) ++steps;
      if (steps < 16) {
        EXPECT_TRUE(row.mayFailAlone()) << "Belos alone fails at step " << steps;
        break;
      }
      ++compared;
      if (solver == "HYBRID BLOCK GMRES" || solver == "STOCHASTIC CG") {
        EXPECT_FALSE(comparison.report().last.stoppingRuleCarried);
      } else {
        EXPECT_LE(comparison.report().totals.iterations, 0.75 * comparison.bareIterations);
      }
    }
  }
  EXPECT_GT(compared, 0U);
}

INSTANTIATE_TEST_SUITE_P(Table, EverySolver, testing::ValuesIn(tableSolvers()), identifier);

TEST(EverySolverTable, LeavesOutNoTypeOfManager) {
  const auto typeOf = [](const std::string& name) {
    return Teuchos::typeName(*createManager(name, Teuchos::parameterList()));
  };
  std::set<std::string> covered;
  for (const std::string& name : tableSolvers()) covered.insert(typeOf(name));
  for (const auto& name : Belos::SolverFactory<double, MV, Operator>().supportedSolverNames()) {
    if (name.rfind("WING", 0) == 0) continue;
    // The factory lists names that nobody has registered a manager for.
    const std::string error = errorOf([&] { EXPECT_EQ(covered.count(typeOf(name)), 1U) << name; });
    EXPECT_TRUE(error.empty() || mentions(error, {"has not been registered"})) << error;
  }
}

}  // namespace
}  // namespace Wing::Tests
