// What the default chooses, and what it reports.
#include "support/Counters.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

const GuessChoice noOptions{"Automatic", 0};

const SolveReport& lastOf(const Rig& rig) {
  return rig.wing().getReport().last;
}

TEST(Automatic, ExpensiveSolvesGetGalerkinAndAWindowThatGrows) {
  for (const int window : {0, 5, 12, 24}) {
    Rig rig = laplaceRig({"Automatic", window});
    rig.run(40, 1e-8);
    EXPECT_EQ(lastOf(rig).projection, Projection::Galerkin);
    EXPECT_EQ(lastOf(rig).windowSize, window == 0 ? 16 : window);
    EXPECT_EQ(rig.pairs(), lastOf(rig).windowSize);
  }
}

TEST(Automatic, CheapSolvesKeepLeastSquaresAndASmallWindow) {
  Rig rig = laplaceRig(noOptions, "CG", belosList(1e-6, "Norm of RHS"));
  rig.setMatrix(rig.grid.matrix({4 * 33 * 33}));
  const KokkosWatch watch;
  for (int step = 0; step < 40; ++step) {
    rig.advance();
    EXPECT_LE(rig.solve().after[0], 1e-6 * norms(*rig.b)[0]);
  }
  EXPECT_EQ(lastOf(rig).projection, Projection::LeastSquares);
  EXPECT_EQ(lastOf(rig).windowSize, 8);
  EXPECT_LE(watch.wingBytes, (2 * 8 + 4) * (rig.x->getLocalLength() + 32) * sizeof(double));
}

TEST(Automatic, AnIndefiniteMatrixGetsLeastSquaresAndANegativeOneDoesNot) {
  for (const bool isIndefinite : {true, false}) {
    Rig rig = laplaceRig(noOptions, "GMRES");
    rig.setMatrix(isIndefinite ? rig.grid.matrix({-70})
                               : changed(*rig.a, [](Id, Id, double value) { return -value; }));
    const int first = rig.run(1, 1e-8);
    EXPECT_LE(rig.run(14, 1e-8), 0.75 * 14 * first);
    EXPECT_EQ(lastOf(rig).projection,
              isIndefinite ? Projection::LeastSquares : Projection::Galerkin);
  }
}

TEST(Automatic, StalePairsDoNotPassForAnIndefiniteMatrix) {
  Rig rig = laplaceRig({"Automatic", 0, ParameterList().set("Refresh", "Never")});
  for (int step = 0; step < 30; ++step) {
    rig.grid.refill(*rig.a, unevenMedium(30 + 25 * std::sin(0.2 * step)));
    rig.run(1, 1e-8);
  }
  EXPECT_EQ(lastOf(rig).projection, Projection::Galerkin);
}

TEST(Automatic, TheWindowGrowsWhereManyKindsOfBTakeTurns) {
  Rig rig(noOptions, "CG", belosList(1e-3));
  rig.setMatrix(rig.grid.matrix({20 * 13 * 13}));
  rig.zeroesX = true;
  int late = 0;
  for (std::size_t solve = 0; solve < 60; ++solve) {
    rig.advance();
    rig.b->assign(*randomVector(rig.grid.map(), solve % 11));
    const Solved solved = rig.solve();
    EXPECT_LE(solved.after[0], 1e-3 * solved.before[0]);
    if (solve >= 33) late += solved.iterations;
  }
  EXPECT_EQ(late, 0);
}

TEST(Automatic, AWindowThatOneRankCannotAffordStaysAsItIs) {
  Rig rig = laplaceRig(noOptions);
  KokkosWatch watch;
  rig.run(2, 1e-8);
  if (isRoot()) watch.refuses = "Wing::Window::b";
  rig.run(20, 1e-8);
  EXPECT_EQ(lastOf(rig).windowSize, 8);
  EXPECT_EQ(rig.column().outcome, Outcome::Accepted);
}

// The smooth part of b is easy to guess and makes most of the residual, but the iterations go to
// the rough part.
TEST(Automatic, ItRestsWhereASmallerResidualSavesNoIteration) {
  const auto run = [](const GuessChoice& guess) {
    Rig rig = laplaceRig(guess);
    rig.setMatrix(rig.grid.matrix({33 * 33}));
    rig.zeroesX = true;
    int iterations = 0;
    for (std::size_t step = 0; step < 100; ++step) {
      rig.advance();
      const double wave = std::acos(-1.0);
      fill(*rig.b, [&](Id i, std::size_t) {
        return std::sin(wave * rig.grid.x(i)) * std::sin(wave * rig.grid.y(i)) + noise(i, step) / 4;
      });
      iterations += rig.solve().iterations;
    }
    return std::pair{iterations, guess.isBare() ? 0 : rig.wing().getReport().totals.accepted};
  };
  const int bare = run({}).first;
  const auto byResidual = run({"Precise WING"});
  ASSERT_GE(byResidual.first, 0.94 * bare);
  ASSERT_GE(byResidual.second, 90);
  EXPECT_LE(run(noOptions).second, 30);
}

TEST(Automatic, TheReportEstimatesTheIterationsSaved) {
  for (const GuessChoice& guess : {noOptions, {"WING"}}) {
    Rig rig = laplaceRig(guess);
    const int bare = laplaceRig({}).run(40, 1e-8);
    const int saved = bare - rig.run(40, 1e-8);
    const Report& report = rig.wing().getReport();
    EXPECT_NEAR(report.totals.iterationsSaved, saved, 0.2 * saved);
    std::ostringstream text;
    text << report;
    EXPECT_TRUE(
        mentions(text.str(), {toString(report.last.projection), "window of",
                              std::to_string(std::llround(report.totals.iterationsSaved))}));
  }
}

TEST(Automatic, AloneItIsPreciseWingUntilItKnowsTheMatrix) {
  Rig rig = laplaceRig({}, "CG", belosList(1e-8, "Norm of RHS"));
  const auto iterationsOf = [&](const RCP<InitialGuess<MV>>& guess) {
    rig.time = 0;
    rig.x->putScalar(0);
    int iterations = 0;
    for (int step = 0; step < 40; ++step) {
      rig.advance();
      guess->form(*rig.b, *rig.x);
      iterations += rig.solve().iterations;
      guess->update(*rig.x, 1e-8);
    }
    return iterations;
  };
  const int released =
      iterationsOf(createInitialGuess<MV>(ParameterList().set("Method", "Precise WING")));
  const MV last = copyOf(*rig.x);
  EXPECT_EQ(iterationsOf(createInitialGuess<MV>()), released);
  EXPECT_EQ(distance(*rig.x, last), 0);

  const auto informed = createInitialGuess<MV>();
  informed->setOperator(rig.a);
  EXPECT_LT(iterationsOf(informed), 0.8 * released);
  EXPECT_EQ(informed->getNumPairs(), 16);
}

TEST(Automatic, WrapTakesAPlainList) {
  ParameterList options;
  options.set("Window Size", 3);
  Rig rig({});
  rig.use(wrap(rig.solver, options));
  rig.run(5);
  EXPECT_EQ(rig.pairs(), 3);
}

}  // namespace
}  // namespace Wing::Tests
