// "Match History", in a program that makes every object anew for each solve.
#include "support/Counters.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

struct Equation {
  const char* solver = "CG";
  double shift = 0;
  double scale = 1;
  double wind = 0;
  double phase = 0;  ///< of its source, and of its conductivity
  Id side = 20;
  RCP<const Teuchos::Comm<int>> comm = Tpetra::getDefaultComm();

  /// From zero, and judged by the true residual.
  RCP<Wrapped> solve(int step, const ParameterList& options) const {
    RCP<Wrapped> wrapped = wrap(createManager(solver, belosList()), options);
    solveWith(*wrapped, step);
    return wrapped;
  }

  void solveWith(Manager& manager, int step) const {
    const Grid grid(side, rcp(new Map(static_cast<Tpetra::global_size_t>(side * side), 0, comm)));
    const double time = 0.002 * step + phase;
    Stencil stencil{shift, wind};
    stencil.conductivity = [&](Id i, Id j) {
      return scale * (1 + 0.1 * std::sin(6 * time + 0.01 * static_cast<double>(i + j)));
    };
    const auto a = grid.matrix(stencil);
    const auto b = grid.vector();
    const auto x = grid.vector();
    fill(*b, [&](Id i, std::size_t) { return grid.source(i, time, 0.2); });
    const auto problem = rcp(new Problem(a, x, b));
    problem->setProblem();
    manager.setProblem(problem);
    manager.solve();
    EXPECT_LE(residualNorms(*a, *x, *b)[0], 1.01 * defaultTolerance * norms(*b)[0]);
  }
};

class Matching : public testing::Test {
 protected:
  void TearDown() override { Details::matchedHistories().reset(); }

  int pairsFound(const Equation& equation, int step) const {
    return equation.solve(step, matching_)->getReport().last.columns.at(0).pairs;
  }

  /// Kinds that lie far apart.
  static Equation scaled(int k) { return {"CG", 0, std::pow(5.0, k), 0, 0, 6}; }

  ParameterList matching_ = ParameterList().set("Match History", true);
};

TEST_F(Matching, ThreeKindsTakeLittleMoreThanWithNames) {
  const Equation pressure;
  const Equation velocity{"GMRES", 100, 1, 20, 0.7};
  // From a matrix that is far from the pressure's to one that is nearly the same.
  for (const Equation& temperature :
       {Equation{"CG", 1000, 0.1, 0, 0.3}, Equation{"CG", 100, 1, 0, 0.3},
        Equation{"CG", 5, 1, 0, 1.1}, Equation{"CG", 1, 1, 0, 1.1}}) {
    int matched = 0;
    int named = 0;
    int bare = 0;
    for (int step = 0; step < 60; ++step) {
      for (const auto& [name, equation] :
           {std::pair("p", &pressure), std::pair("u", &velocity), std::pair("T", &temperature)}) {
        matched += equation->solve(step, matching_)->getNumIters();
        named += equation->solve(step, ParameterList().set("History", name))->getNumIters();
        bare += equation->solve(step, {})->getNumIters();
      }
    }
    if (isRoot()) std::cout << matched << " matched, " << named << " named, " << bare << " bare\n";
    EXPECT_LE(matched, 1.15 * named);
    EXPECT_LE(matched, 0.6 * bare);
    EXPECT_NE(pressure.solve(60, matching_)->getInitialGuess(),
              temperature.solve(60, matching_)->getInitialGuess());
    for (const char* name : {"p", "u", "T"}) releaseHistory(name);
    TearDown();
  }
}

TEST_F(Matching, AFastDriftLosesOnePair) {
  for (int step = 0; step < 6; ++step) {
    const Equation growing{"CG", 0, std::pow(1.3, step), 0, 0.1 * step};
    EXPECT_EQ(pairsFound(growing, 0), std::max(step - 1, 0));
  }
}

TEST_F(Matching, AWrongMatchKeepsTheAccuracy) {
  for (int step = 0; step < 12; ++step) {
    Equation equation;
    equation.phase = step % 2 == 0 ? 0 : M_PI / 3;  // the same matrix, and another source
    EXPECT_EQ(pairsFound(equation, 0) > 0, step > 0);
  }
}

TEST_F(Matching, TheLeastRecentlyUsedOfEightGoes) {
  for (int k = 0; k < 8; ++k) EXPECT_EQ(pairsFound(scaled(k), 0), 0);
  EXPECT_EQ(pairsFound(scaled(0), 1), 1);
  EXPECT_EQ(pairsFound(scaled(8), 0), 0);
  EXPECT_EQ(pairsFound(scaled(0), 2), 2);
  EXPECT_EQ(pairsFound(scaled(2), 1), 1);
  EXPECT_EQ(pairsFound(scaled(1), 1), 0);
}

TEST_F(Matching, TheMemoryStopsGrowing) {
  const KokkosWatch watch;
  for (int k = 0; k < 8; ++k) pairsFound(scaled(k), 0);
  const std::int64_t full = watch.liveBytes;
  for (int k = 8; k < 30; ++k) pairsFound(scaled(k), 0);
  EXPECT_GT(full, 0);
  EXPECT_LE(watch.liveBytes, full);
}

TEST_F(Matching, ASolverThatLivesKeepsItsHistory) {
  const RCP<Wrapped> lasting = scaled(0).solve(0, matching_);
  for (int k = 1; k < 10; ++k) pairsFound(scaled(k), 0);
  scaled(0).solveWith(*lasting, 1);
  EXPECT_EQ(lasting->getReport().last.columns.at(0).pairs, 1);
  scaled(9).solveWith(*lasting, 1);
  EXPECT_EQ(lasting->getReport().last.columns.at(0).pairs, 1);
}

TEST_F(Matching, RanksAgreeWhereOneHasDroppedAHistory) {
  const auto world = Tpetra::getDefaultComm();
  const auto alone = world->split(world->getRank(), 0);
  pairsFound(scaled(0), 0);
  for (int k = 1; k < 10 && isRoot(); ++k) {
    Equation local = scaled(k);
    local.comm = alone;
    pairsFound(local, 0);
  }
  for (int step = 0; step < 3; ++step) EXPECT_EQ(pairsFound(scaled(0), step), step);
}

TEST_F(Matching, ANameAnotherSolverAndOtherOptionsKeepApart) {
  Equation equation = scaled(0);
  const auto first = equation.solve(0, matching_)->getInitialGuess();
  EXPECT_EQ(equation.solve(1, matching_)->getInitialGuess(), first);
  for (const ParameterList& other : {ParameterList(matching_).set("History", "named"),
                                     ParameterList(matching_).set("Window Size", 3),
                                     ParameterList().set("Match History", false)}) {
    EXPECT_NE(equation.solve(2, other)->getInitialGuess(), first);
  }
  EXPECT_TRUE(releaseHistory("named"));
  equation.solver = "GMRES";
  EXPECT_NE(equation.solve(2, matching_)->getInitialGuess(), first);
  EXPECT_TRUE(
      mentions(errorOf([] { createInitialGuess<MV>(ParameterList().set("Match History", 1)); }),
               {"Match History", "bool"}));
}

TEST_F(Matching, ANewSolverDoesNotSaveNothingOverAHistory) {
  const ScratchFolder folder;
  const auto unused = wrap(createManager("CG", belosList()), matching_)->getInitialGuess();
  unused->save(folder / "history");
  Tpetra::getDefaultComm()->barrier();
  pairsFound(scaled(0), 0);
  scaled(0).solve(1, matching_)->getInitialGuess()->save(folder / "history");
  EXPECT_TRUE(mentions(errorOf([&] { unused->save(folder / "history"); }), {"first solve"}));
  unused->load(folder / "history");
  EXPECT_EQ(unused->getNumPairs(), 2);
}

TEST_F(Matching, AMatrixThatIsNotFiniteLeavesNoTrace) {
  Rig rig({"Automatic", 0, matching_});
  rig.run(3);
  const RCP<Matrix> sound = rig.a;
  const MV x = copyOf(*rig.x);
  const auto history = rig.wing().getInitialGuess();
  rig.setMatrix(changed(*sound, [](Id, Id, double) { return notANumber; }));
  rig.use(wrap(createManager("CG", belosList()), matching_));
  errorOf([&] { rig.solve(); });
  rig.setMatrix(sound);
  rig.x->assign(x);
  rig.run(1);
  EXPECT_EQ(rig.wing().getInitialGuess(), history);
  EXPECT_EQ(rig.column().pairs, 3);
}

}  // namespace
}  // namespace Wing::Tests
