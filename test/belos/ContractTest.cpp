// The stopping point, the start, transparency and the life of the history.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <random>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

WING_FOR_EVERY_METHOD(Contract);

TEST_P(Contract, EachColumnStopsNoTighterThanItMust) {
  Rig rig(method());
  rig.remesh(Grid(24), 3);
  rig.speed = 0.004;
  for (int step = 0; step < 12; ++step) {
    rig.advance();
    const Solved solved = rig.solve();
    for (std::size_t j = 0; j < 3 && solved.iterations > 10; ++j) {
      EXPECT_LE(solved.after[j], 1.01 * defaultTolerance * solved.before[j]);
      EXPECT_GE(solved.after[j], 0.1 * defaultTolerance * solved.before[j]);
    }
  }
}

TEST_P(Contract, AWorseGuessIsDroppedAndTheSolveIsTheBareOne) {
  Rig rig(withRefresh("Never"));
  Rig bare({});
  rig.run(4);
  const auto exact = randomVector(rig.grid.map(), 1);
  for (Rig* each : {&rig, &bare}) {
    // With true pairs no correction is worse than none.
    if (storesCorrections()) each->grid.refill(*each->a, unevenMedium(1e5));
    each->a->apply(*exact, *each->b);
    each->x->update(1, *exact, 1e-3, *randomVector(rig.grid.map(), 2), 0);
  }
  const Solved solved = rig.solve();
  EXPECT_EQ(rig.column().outcome, Outcome::NoBetter);
  if (is("Deflated")) {  // which goes on from the caller's x
    EXPECT_LE(solved.iterations, bare.solve().iterations);
    EXPECT_LE(solved.after[0], defaultTolerance * solved.before[0]);
    return;
  }
  EXPECT_EQ(solved.iterations, bare.solve().iterations);
  EXPECT_EQ(distance(*rig.x, *bare.x), 0);
}

TEST_P(Contract, ItReadsLikeTheBareSolver) {
  for (const char* name : {"CG", "GMRES", "MINRES", "GCRODR", "Block CG", "BiCGStab"}) {
    SCOPED_TRACE(name);
    const auto list = belosList();
    list->set("Maximum Iterations", 321);
    Rig rig(method(), name, list);
    rig.run(1);
    const ParameterList callers = *list;
    const ParameterList current = *rig.solver->getCurrentParameters();
    rig.run(4);
    rig.advance();
    const Solved solved = rig.solve();
    EXPECT_EQ(rig.column().outcome, Outcome::Accepted);
    EXPECT_NEAR(rig.solver->achievedTol() * solved.before[0] / solved.after[0], 1, 0.01);
    EXPECT_EQ(solved.iterations, rig.wing().getReport().last.iterations);
    EXPECT_TRUE(Teuchos::haveSameValues(*list, callers));
    EXPECT_TRUE(Teuchos::haveSameValues(*rig.solver->getCurrentParameters(), current));
    EXPECT_EQ(&rig.solver->getProblem(), rig.problem.get());
    EXPECT_TRUE(rig.problem->isProblemSet());
    EXPECT_NEAR(norms(*rig.problem->getInitResVec())[0] / solved.before[0], 1, 1e-10);
  }
}

TEST_P(Contract, TheHistoryLasts) {
  Rig rig(method());
  rig.run(4);
  rig.problem = rcp(new Problem(rig.a, rig.x, rig.b));
  rig.problem->setProblem();
  rig.solver->setProblem(rig.problem);
  rig.solver->setParameters(belosList());
  rig.solver->reset(Belos::Problem);
  rig.grid = Grid(12);  // an equal map
  rig.setMatrix(rig.grid.matrix(unevenMedium()));
  rig.x = rig.grid.vector();
  rig.problem->setLHS(rig.x);
  rig.run(1);
  EXPECT_EQ(rig.column().pairs, 4);
  EXPECT_EQ(rig.column().outcome, Outcome::Accepted);
}

TEST_P(Contract, NewOptionsKeepThePairs) {
  Rig rig({"WING"});
  rig.run(5);
  const auto list = Teuchos::parameterList();
  list->set("Initial Guess", *method(6).toList());
  rig.solver->setParameters(list);
  EXPECT_TRUE(list->isSublist("Initial Guess"));
  EXPECT_TRUE(mentions(rig.solver->description(), {method().method, "Window Size: 6"}));
  EXPECT_GE(rig.pairs(), 3);  // an orthonormal basis leaves out what adds only noise
  expectSaving(rig, 12);
}

TEST_P(Contract, ANewLayoutStartsAfresh) {
  Rig rig(method());
  rig.run(3);
  const std::pair<Grid, std::size_t> layouts[] = {{Grid(15), 1},
                                                  {Grid(15, cyclicMap(225)), 1},
                                                  {Grid(15, mapWithEmptyRank(225)), 2},
                                                  {Grid(15, mapWithEmptyRank(225)), 1}};
  for (const auto& [grid, columns] : layouts) {
    rig.remesh(grid, columns);
    // Belos's own work vectors stay on the old map, so the manager is new too.
    rig.use(wrap(createManager("CG", belosList()), rig.wing().getInitialGuess()));
    rig.run(1);
    EXPECT_EQ(rig.column().outcome, Outcome::NoHistory);
    expectSaving(rig);
  }
}

TEST_P(Contract, ACloneStartsEmptyWithTheSameOptions) {
  Rig rig(method(5));
  rig.run(3);
  const auto original = rig.wing().getInitialGuess();
  rig.use(rig.solver->clone());
  rig.solver->setParameters(belosList());
  EXPECT_EQ(rig.pairs(), 0);
  EXPECT_TRUE(mentions(rig.solver->description(), {method().method, "Window Size: 5"}));
  expectSaving(rig, 12);
  EXPECT_EQ(original->getNumPairs(), 3);
}

TEST_P(Contract, RandomCallsNeverBreakIt) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    std::mt19937 engine(seed);
    Rig rig(method(), seed % 2 == 0 ? "CG" : "GMRES");
    rig.remesh(Grid(7), 1 + seed / 2);
    double tolerance = defaultTolerance;
    const auto guess = rig.wing().getInitialGuess();
    const auto any = [&] { return randomVector(rig.grid.map(), engine(), rig.x->getNumVectors()); };
    const std::vector<std::function<void()>> calls{
        [&] { guess->reset(); },
        [&] { guess->add(*any(), *any()); },  // no true pair
        [&] { guess->form(*any(), *any()); },
        [&] { errorOf([&] { guess->update(*any()); }); },
        [&] { rig.x->assign(*any()); },
        [&] { rig.time += 0.37; },
        [&] { rig.zeroesX = !rig.zeroesX; },
        [&] { rig.grid.refill(*rig.a, unevenMedium(static_cast<double>(engine() % 300))); },
        [&] { rig.solver->setProblem(rig.problem); },
        [&] {
          tolerance = std::pow(0.1, 2 + engine() % 7);
          const auto list = belosList(tolerance);
          list->sublist("Initial Guess").set("Window Size", static_cast<int>(1 + engine() % 12));
          rig.solver->setParameters(list);
        }};
    for (int step = 0; step < 80; ++step) {
      SCOPED_TRACE("seed " + std::to_string(seed) + ", step " + std::to_string(step));
      if (engine() % 2 == 0) calls[engine() % calls.size()]();
      rig.run(1, tolerance);
      EXPECT_EQ(rig.solver->getCurrentParameters()->get<double>("Convergence Tolerance"),
                tolerance);
      EXPECT_TRUE(rig.column().outcome != Outcome::Accepted ||
                  rig.wing().getReport().last.projection == Projection::Galerkin ||
                  rig.column().residualAfter < rig.column().residualBefore);
    }
  }
}

TEST(Wrap, TakesADerivedManagerThatAlreadyHasItsProblem) {
  Rig rig({});
  const auto inner =
      rcp(new Belos::PseudoBlockCGSolMgr<double, MV, Operator>(rig.problem, belosList()));
  const RCP<Wrapped> wrapped = wrap(inner, Teuchos::null);
  rig.solver = wrapped;
  expectSaving(rig, 12);
}

TEST(Wrap, MisuseNamesItsCause) {
  EXPECT_TRUE(mentions(errorOf([] { wrap(RCP<Manager>()); }), {"solver", "null"}));
  const auto inner = createManager("CG", belosList());
  EXPECT_TRUE(mentions(errorOf([&] { wrap(inner, RCP<InitialGuess<MV>>()); }), {"InitialGuess"}));
  EXPECT_TRUE(mentions(errorOf([&] { wrap(inner)->solve(); }), {"no problem", "setProblem"}));

  Rig rig({"WING"});
  rig.run(2);
  const MV before = copyOf(*rig.x);
  rig.problem->setRHS(rig.b);
  EXPECT_TRUE(mentions(errorOf([&] { rig.solver->solve(); }), {"setProblem"}));
  rig.problem->setRHS(rig.grid.vector(2));
  EXPECT_TRUE(mentions(errorOf([&] { rig.solver->solve(); }), {"x has 1 col", "b has 2"}));
  rig.problem->setRHS(Teuchos::null);
  EXPECT_TRUE(mentions(errorOf([&] { rig.solver->solve(); }), {"lacks"}));
  EXPECT_EQ(distance(*rig.x, before), 0);
  EXPECT_EQ(rig.pairs(), 2);
}

TEST(Wrap, NoneIsTheBareSolver) {
  Rig rig({"None"});
  Rig bare({});
  EXPECT_EQ(rig.run(4), bare.run(4));
  EXPECT_EQ(distance(*rig.x, *bare.x), 0);
  EXPECT_EQ(rig.column().outcome, Outcome::Disabled);
}

TEST(Wrap, TheReportAndTheTimersTellWhatHappened) {
  Rig rig({"WING"});
  const auto timer = Teuchos::TimeMonitor::lookupCounter("Wing: Form guess");
  const int calls = timer->numCalls();
  int iterations = rig.run(2);
  rig.advance();
  const Solved solved = rig.solve();
  iterations += solved.iterations;
  EXPECT_EQ(timer->numCalls(), calls + 3);
  EXPECT_NEAR(rig.column().residualBefore / solved.before[0], 1, 1e-10);
  EXPECT_LT(rig.column().residualAfter, 0.1 * solved.before[0]);
  std::ostringstream text;
  rig.solver->describe(*Teuchos::getFancyOStream(Teuchos::rcpFromRef(text)), Teuchos::VERB_LOW);
  EXPECT_TRUE(mentions(text.str(),
                       {"PseudoBlockCG", "3 solves, 2 from a guess",
                        std::to_string(iterations) + " iterations", "Accepted, 2 pairs, rank 2"}));
}

}  // namespace
}  // namespace Wing::Tests
