// Each reason that the report can give, from a sequence that calls for it.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosStatusTestMaxIters.hpp>

#include "details/history/Wing_History.hpp"
#include "support/RoughRig.hpp"

namespace Wing::Tests {
namespace {

/// Its solves take a few cheap iterations, and no guess helps them.
RoughRig quickRig(const GuessChoice& guess) {
  RoughRig rig(guess, "CG", Hand::None);
  rig.setMatrix(rig.grid.matrix({25 * 25 * 25}));
  return rig;
}

std::map<Pause, int> pausesOf(Rig& rig, int steps, const std::function<void()>& solve) {
  std::map<Pause, int> pauses;
  for (int step = 0; step < steps; ++step) {
    solve();
    const SolveReport& last = rig.wing().getReport().last;
    ++pauses[last.pause];
    EXPECT_EQ(last.pause != Pause::None, last.columns[0].outcome == Outcome::BackedOff);
  }
  return pauses;
}

TEST(Reasons, UnrelatedSystemsPauseForPoorGuesses) {
  RoughRig rig = quickRig({"Automatic", 0});
  rig.zeroesX = true;
  rig.runRough(5);
  EXPECT_EQ(rig.column().outcome, Outcome::NoBetter);
  EXPECT_EQ(rig.state(), Deflation::NoGain);
  EXPECT_EQ(pausesOf(rig, 20, [&] { rig.runRough(1); })[Pause::PoorGuesses], 12);
  EXPECT_EQ(rig.state(), Deflation::NoBasis);
}

// The smooth part of b is easy to guess and makes most of the residual, but the iterations go to
// the rough part.
TEST(Reasons, ASmallerResidualThatSavesNothingIsPaused) {
  Rig rig = laplaceRig(neverDeflated);
  rig.setMatrix(rig.grid.matrix({33 * 33}));
  std::size_t step = 0;
  auto pauses = pausesOf(rig, 30, [&] {
    const double wave = std::acos(-1.0);
    fill(*rig.b, [&](Id i, std::size_t) {
      return std::sin(wave * rig.grid.x(i)) * std::sin(wave * rig.grid.y(i)) + noise(i, step) / 4;
    });
    ++step;
    rig.x->putScalar(0);
    const Solved solved = rig.solve();
    EXPECT_LE(solved.after[0], 1e-8 * solved.before[0]);
  });
  EXPECT_GE(pauses[Pause::NoSaving], 11);
}

TEST(Reasons, TheIterationsOfChecksAreCountedAndGrowRare) {
  for (const GuessChoice& guess : {GuessChoice{"Automatic", 0}, neverDeflated}) {
    Rig rig = laplaceRig(guess);
    const auto matrix = rcp(new CountingOperator(rig.a));
    rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Ilu, rig.a));
    rig.problem->setOperator(matrix);
    int checked = 0;
    for (int step = 0; step < 100; ++step) {
      matrix->calls = 0;
      const int iterations = rig.run(1, 1e-8);
      const int checks = rig.wing().getReport().last.checkIterations;
      checked += checks > 0 ? 1 : 0;
      EXPECT_LE(checks, iterations) << step;
      EXPECT_LE(iterations, matrix->calls) << step;
    }
    EXPECT_GE(checked, 1);
    EXPECT_LE(checked, 3);
  }
}

TEST(Reasons, ARightHandSideWithNaNIsNotFinite) {
  Rig rig({"Automatic", 0});
  rig.run(3);
  rig.b->putScalar(notANumber);
  // Belos would throw at the first test of this residual, and leave no report.
  class Idle : public Belos::PseudoBlockCGSolMgr<double, MV, Operator> {
    Belos::ReturnType solve() override { return Belos::Unconverged; }
  };
  rig.use(wrap(rcp(new Idle()), rig.wing().getInitialGuess()));
  const int pairs = rig.pairs();
  EXPECT_FALSE(rig.solve().converged);
  EXPECT_EQ(rig.column().outcome, Outcome::NotFinite);
  EXPECT_EQ(rig.pairs(), pairs);
}

TEST(Orders, ANamedMethodOrAnAlwaysIsNeverPausedForItsCost) {
  for (const GuessChoice& guess : {GuessChoice{"WING"},
                                   {"Galerkin", 0},
                                   {"Automatic", 0, ParameterList().set("Refresh", "Always")},
                                   {"Automatic", 0, ParameterList().set("Deflation", "Always")}}) {
    RoughRig rig = quickRig(guess);
    EXPECT_EQ(pausesOf(rig, 60, [&] { rig.runRough(1); })[Pause::None], 60)
        << rig.solver->description();
    const Totals& totals = rig.wing().getReport().totals;
    EXPECT_EQ(totals.refreshes, guess.otherOptions.isParameter("Refresh") ? 59 : 0);
    EXPECT_EQ(totals.deflated, guess.otherOptions.isParameter("Deflation") ? 59 : 0);
  }
}

TEST(Orders, AChosenWindowIsUsedOnCheapSolvesToo) {
  Rig rig = laplaceRig({"Automatic", 16}, "CG", belosList(1e-6));
  rig.setMatrix(rig.grid.matrix({4 * 33 * 33}));
  rig.run(30);
  EXPECT_EQ(rig.wing().getReport().last.windowSize, 16);
}

using Limit = Belos::StatusTestMaxIters<double, MV, Operator>;

// Belos 13.2 answers such a test with an exception, and newer ones return unconverged.
TEST(DebugStatusTest, EndsASolveAsItEndsTheBareOne) {
  const auto endOf = [](const GuessChoice& guess) {
    Rig rig = laplaceRig(guess, "Block GMRES");
    const auto limit = rcp(new Limit(1000));
    rig.solver->setDebugStatusTest(limit);
    rig.run(4, 1e-8);
    limit->setMaxIters(3);
    rig.advance();
    const std::string error = errorOf([&] { EXPECT_FALSE(rig.solve().converged); });
    EXPECT_EQ(limit->getNumIters(), 3);
    return error.empty() ? error : error.substr(error.rfind('\n'));
  };
  EXPECT_EQ(endOf({"Automatic", 0}), endOf({}));
}

/// Returns unconverged once its test has passed, as the newest Belos does.
class Stoppable : public Belos::PseudoBlockCGSolMgr<double, MV, Operator> {
 public:
  struct Alarm : Limit {
    using Limit::Limit;
    Belos::StatusType getStatus() const override { return status; }
    Belos::StatusType status = Belos::Failed;
  };

  void setDebugStatusTest(const RCP<Belos::StatusTest<double, MV, Operator>>& /*test*/) override {}
  Belos::ReturnType solve() override {
    ++calls;
    return PseudoBlockCGSolMgr::solve();
  }

  int calls = 0;
};

TEST(DebugStatusTest, ASolveThatItHasStoppedIsNotRepeated) {
  for (const bool hasPassed : {true, false}) {
    Rig rig = laplaceRig({});
    const auto inner = rcp(new Stoppable());
    const auto alarm = rcp(new Stoppable::Alarm(1));
    rig.use(wrap(inner));
    rig.solver->setParameters(belosList(1e-8));
    rig.solver->setDebugStatusTest(alarm);
    rig.run(4, 1e-8);
    rig.solver->setParameters(
        Teuchos::parameterList(belosList(1e-8)->set("Maximum Iterations", 3)));
    if (hasPassed) alarm->status = Belos::Passed;
    inner->calls = 0;
    rig.advance();
    const Solved solved = rig.solve();
    EXPECT_FALSE(solved.converged);
    EXPECT_LT(solved.after[0], solved.before[0] / 10);
    EXPECT_EQ(inner->calls, hasPassed ? 1 : 2);
  }
}

TEST(Preconditioners, CountByWhatTheyDoAndNotByTheirType) {
  for (const auto kind : {Preconditioner::Jacobi, Preconditioner::MueLu}) {
    const auto stepsOf = [&](bool isHidden) {
      Rig rig = laplaceRig({"Automatic", 0});
      const RCP<const Operator> m = makePreconditioner(kind, rig.a);
      rig.problem->setLeftPrec(isHidden ? RCP<const Operator>(rcp(new CountingOperator(m))) : m);
      std::vector<int> iterations(30);
      for (int& count : iterations) count = rig.run(1, 1e-8);
      EXPECT_EQ(rig.wing().getReport().totals.deflated > 0, kind == Preconditioner::Jacobi);
      EXPECT_EQ(Details::historyOf(*rig.wing().getInitialGuess()).probe().preconditioning(),
                kind == Preconditioner::Jacobi ? Details::Preconditioning::Diagonal
                                               : Details::Preconditioning::General);
      return iterations;
    };
    EXPECT_EQ(stepsOf(true), stepsOf(false)) << toString(kind);
  }
}

TEST(Probes, TheirNoiseIsTheSameOnAnyDistributionOfTheRows) {
  constexpr Id rows = 50;
  MV whole(rcp(new Map(rows, 0, Tpetra::getDefaultComm(), Tpetra::LocallyReplicated)), 1);
  Details::ColumnKernels<MV>::fillWithNoise(whole, 0, {3});
  EXPECT_GT(norms(whole)[0], 2);
  for (const auto& map : {evenMap(rows), cyclicMap(rows), mapWithEmptyRank(rows)}) {
    MV spread(map, 1);
    Details::ColumnKernels<MV>::fillWithNoise(spread, 0, {3});
    MV expected(map, 1);
    const auto values = whole.getData(0);
    fill(expected, [&](Id i, std::size_t) { return values[i]; });
    EXPECT_EQ(distance(spread, expected), 0);
  }
}

}  // namespace
}  // namespace Wing::Tests
