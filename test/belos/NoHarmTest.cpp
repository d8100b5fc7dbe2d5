// Situations in which a guess could make a solve slower, or fail.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <set>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using BelosCg = Belos::PseudoBlockCGSolMgr<double, MV, Operator>;
using ResidualNormTest = Belos::StatusTestGenResNorm<double, MV, Operator>;

/// A smaller laplaceRig(), whose walls a penalty holds at zero, with ILU on the left.
struct PenaltyRig : Rig {
  PenaltyRig(const GuessChoice& guess, const std::string& name, double size)
      : Rig(guess, name, belosList(1e-8)), penalty(size) {
    remesh(Grid(16));
    speed = 0.01;
    setMatrix(changed(*grid.matrix({}), [this](Id row, Id column, double value) {
      return row == column && row % 16 == 0 ? penalty : value;
    }));
    problem->setLeftPrec(makePreconditioner(Preconditioner::Ilu, a));
  }

  Solved step() {
    advance();
    for (const Id i : ownIds(*grid.map())) {
      if (i % 16 == 0) b->replaceGlobalValue(i, 0, 0);
    }
    return solve();
  }

  double penalty;
};

WING_FOR_EACH_KIND_OF_METHOD(NoHarm);

TEST_P(NoHarm, EachOfTwoTestsKeepsItsOwnTarget) {
  for (const char* name : {"GMRES", "Block GMRES", "GCRODR"}) {
    for (const auto& [penalty, zeroesX] : {std::pair{1e8, false}, {1e20, true}}) {
      SCOPED_TRACE(name + (", penalty " + testing::PrintToString(penalty)));
      PenaltyRig rig(method(), name, penalty);
      PenaltyRig bare({}, name, penalty);
      rig.zeroesX = bare.zeroesX = zeroesX;
      int iterations[2] = {};
      for (int step = 0; step < 16; ++step) {
        const Solved alone = bare.step();
        const Solved wrapped = rig.step();
        EXPECT_TRUE(wrapped.converged || !alone.converged) << step;
        EXPECT_LE(wrapped.after[0], std::max(1.01e-8 * wrapped.before[0], 2 * alone.after[0]));
        iterations[0] += alone.iterations;
        iterations[1] += wrapped.iterations;
      }
      EXPECT_LE(iterations[1], 0.85 * iterations[0]);
    }
  }
}

/// Hits its limit of iterations whenever `fails` says so.
class Fickle : public BelosCg {
 public:
  Belos::ReturnType solve() override {
    const bool failing = fails();
    const auto list = Teuchos::parameterList();
    list->set("Maximum Iterations", failing ? 3 : 1000);
    BelosCg::setParameters(list);
    const Belos::ReturnType result = BelosCg::solve();
    spent += failing ? 100 : BelosCg::getNumIters();
    isInflated_ = failing;
    return failing ? Belos::Unconverged : result;
  }
  int getNumIters() const override { return isInflated_ ? 100 : BelosCg::getNumIters(); }

  std::function<bool()> fails;
  int spent = 0;

 private:
  bool isInflated_ = false;
};

struct FickleRig : Rig {
  explicit FickleRig(const GuessChoice& guess) : Rig({}) {
    use(wrap(inner, guess.toList()));
    solver->setParameters(belosList());
  }

  /// From now on the manager fails from any start but the caller's.
  Solved stepFailingFromGuesses() {
    advance();
    const MV start = copyOf(*x);
    inner->fails = [&] { return distance(*x, start) > 0; };
    return solve();
  }

  RCP<Fickle> inner = rcp(new Fickle());
};

TEST_P(NoHarm, OneMissDoesNotSpoilTheLaterSolves) {
  FickleRig rig(method());
  rig.inner->fails = [] { return false; };
  rig.run(8);
  rig.inner->fails = [] { return true; };
  rig.advance();
  EXPECT_FALSE(rig.solve().converged);
  for (int step = 0; step < 10; ++step) {
    const Solved solved = rig.stepFailingFromGuesses();
    EXPECT_TRUE(solved.converged);
    EXPECT_LE(solved.after[0], defaultTolerance * solved.before[0]);
  }
}

TEST_P(NoHarm, FailuresEndTheGuessesForAWhileAndAreCounted) {
  FickleRig rig(method());
  int counted = 0;
  bool saidWhy = false;
  for (int step = 0; step < 40; ++step) {
    counted += rig.stepFailingFromGuesses().iterations;
    saidWhy = saidWhy || rig.wing().getReport().last.pause == Pause::FailedSolves;
  }
  EXPECT_EQ(counted, rig.inner->spent);
  EXPECT_EQ(rig.wing().getReport().totals.iterations, counted);
  EXPECT_TRUE(saidWhy);
  EXPECT_LE(counted, 1.1 * Rig({}).run(40));
  rig.inner->fails = [] { return false; };
  rig.run(40);
  expectSaving(rig);
}

/// Takes three times as long from any start but the caller's.
class Crawling : public BelosCg {
 public:
  int getNumIters() const override { return isCrawling ? 100 : BelosCg::getNumIters(); }
  Belos::ReturnType solve() override {
    isCrawling = distance(*getProblem().getLHS(), *start) > 0;
    return BelosCg::solve();
  }

  RCP<MV> start;
  bool isCrawling = false;
};

TEST_P(NoHarm, SolvesThatCrawlEndTheGuessesToo) {
  Rig rig({});
  const auto inner = rcp(new Crawling());
  rig.use(wrap(inner, method().toList()));
  rig.solver->setParameters(belosList());
  int iterations = 0;
  bool saidWhy = false;
  for (int step = 0; step < 80; ++step) {
    inner->start = rcp(new MV(*rig.x, Teuchos::Copy));
    iterations += rig.run(1);
    saidWhy = saidWhy || rig.wing().getReport().last.pause == Pause::MoreIterations;
  }
  EXPECT_LE(iterations, 1.1 * Rig({}).run(80));
  EXPECT_TRUE(saidWhy);
}

/// Reads only the first column, and says nothing.
class OneColumnOperator : public CountingOperator {
 public:
  using CountingOperator::CountingOperator;
  void apply(const MV& x, MV& y, Teuchos::ETransp mode, double alpha, double beta) const override {
    for (const MV* v : {&x, static_cast<const MV*>(&y)}) {
      labels.insert(v->getLocalViewHost(Tpetra::Access::ReadOnly).label());
    }
    widest = std::max(widest, x.getNumVectors());
    CountingOperator::apply(*x.getVector(0), *y.getVectorNonConst(0), mode, alpha, beta);
  }

  mutable std::size_t widest = 0;
  mutable std::set<std::string> labels;  ///< of the allocations that it was handed a part of
};

TEST_P(NoHarm, AnOperatorGetsNoMoreColumnsThanTheBareSolverGivesIt) {
  Rig rig(withRefresh("Always"));
  const auto matrix = rcp(new OneColumnOperator(rig.a));
  const auto jacobi = rcp(new OneColumnOperator(makePreconditioner(Preconditioner::Jacobi, rig.a)));
  rig.problem->setOperator(matrix);
  rig.problem->setLeftPrec(jacobi);
  expectSaving(rig, 12);
  EXPECT_EQ(matrix->widest, 1U);
  EXPECT_EQ(jacobi->widest, 1U);
  EXPECT_EQ(matrix->labels.count("Wing::Scratch::vector"), 1U);
  EXPECT_EQ(matrix->labels.count("Wing::Window::x") + matrix->labels.count("Wing::Window::b"), 0U);
}

enum class UserTest { InList, InCode, InCodeOnThePreconditionedStart };

/// GMRES, which a user's test sends on to 1e-10 of the initial residual.
int iterationsUnder(UserTest kind, bool isLeftPreconditioned, const GuessChoice& guess) {
  const auto list = belosList(1e-8);
  if (kind == UserTest::InList) {
    list->sublist("User Status Tests")
        .set("Test Type", "ResidualNorm")
        .set("Convergence Tolerance", 1e-10);
  }
  Rig rig(guess, "GMRES", list);
  rig.speed = 0.01;
  if (isLeftPreconditioned)
    rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, rig.a));
  if (kind != UserTest::InList) {
    const auto test = rcp(new ResidualNormTest(1e-10));
    test->defineResForm(ResidualNormTest::Explicit, Belos::TwoNorm);
    test->defineScaleForm(
        kind == UserTest::InCode ? Belos::NormOfInitRes : Belos::NormOfPrecInitRes, Belos::TwoNorm);
    rig.solver->setUserConvStatusTest(test);
  }
  // With a left preconditioner the listed test watches the preconditioned residual.
  return rig.run(30, kind == UserTest::InList && isLeftPreconditioned ? 2e-9 : 1.01e-10);
}

TEST_P(NoHarm, AUsersStatusTestSavesOrDoesNoHarm) {
  static std::map<std::pair<UserTest, bool>, double> bare;  // the same for every method
  for (const bool left : {false, true}) {
    for (const auto kind :
         {UserTest::InList, UserTest::InCode, UserTest::InCodeOnThePreconditionedStart}) {
      const double most = kind == UserTest::InCodeOnThePreconditionedStart ? 1.03 : 0.85;
      if (bare.count({kind, left}) == 0) bare[{kind, left}] = iterationsUnder(kind, left, {});
      EXPECT_LE(iterationsUnder(kind, left, method()), most * bare.at({kind, left}))
          << left << ' ' << static_cast<int>(kind);
    }
  }
}

/// Ends a solve unconverged once its budget is spent, as a time limit would.
class Budgeted : public BelosCg {
 public:
  Belos::ReturnType solve() override {
    ++calls;
    const auto list = Teuchos::parameterList();
    BelosCg::setParameters(Teuchos::rcpFromRef(list->set("Maximum Iterations", budget)));
    const Belos::ReturnType result = BelosCg::solve();
    budget -= BelosCg::getNumIters();
    BelosCg::setParameters(Teuchos::rcpFromRef(list->set("Maximum Iterations", 1000)));
    return result;
  }

  int budget = 100000;
  int calls = 0;
};

TEST_P(NoHarm, ASolveThatIsStoppedOnPurposeKeepsItsProgress) {
  const auto shareLeft = [](const GuessChoice& guess) {
    Rig rig({});
    const auto inner = rcp(new Budgeted());
    rig.use(wrap(inner, guess.toList()));
    rig.solver->setParameters(belosList());
    rig.run(3);
    inner->budget = 4;
    inner->calls = 0;
    rig.advance();
    const Solved solved = rig.solve();
    EXPECT_FALSE(solved.converged);
    EXPECT_EQ(inner->calls, 1);
    return solved.after[0] / solved.before[0];
  };
  EXPECT_LE(shareLeft(method()), shareLeft({"None"}));
}

}  // namespace
}  // namespace Wing::Tests
