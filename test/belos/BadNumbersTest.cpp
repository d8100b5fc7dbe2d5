// The caller sees what the bare solver would have shown, or better, and the history stays clean.
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

WING_FOR_EVERY_METHOD(BadNumbers);

/// After a smooth start, does `spoil` to a bare and a wrapped rig, and solves both.
void expectNoHarm(const GuessChoice& guess, const std::function<void(Rig&)>& spoil) {
  for (const char* name : {"CG", "GMRES", "MINRES"}) {
    SCOPED_TRACE(name);
    Rig rig(guess, name);
    Rig bare({}, name);
    Rig undisturbed(guess, name);
    for (Rig* each : {&rig, &bare, &undisturbed}) each->run(4);
    const MV good = copyOf(*rig.x);
    Solved solved[2] = {};
    std::string errors[2];
    for (const int k : {0, 1}) {
      Rig& each = k == 0 ? bare : rig;
      each.x->assign(good);
      spoil(each);
      errors[k] = errorOf([&] { solved[k] = each.solve(); });
    }
    if (errors[0].empty()) {
      EXPECT_EQ(errors[1], "");
    }
    if (solved[0].converged) {
      EXPECT_TRUE(solved[1].converged);
    }
    if (solved[1].converged && std::isfinite(solved[0].after.empty() ? 0 : solved[0].after[0])) {
      const double ofBare = solved[0].converged ? solved[0].after[0] : 0;
      EXPECT_LE(solved[1].after[0],
                std::max(1.01 * defaultTolerance * solved[1].before[0], 2 * ofBare));
    }
    EXPECT_EQ(rig.solver->getCurrentParameters()->get<double>("Convergence Tolerance"),
              defaultTolerance);

    rig.setMatrix(rig.grid.matrix(unevenMedium()));
    rig.x->assign(good);
    // Belos's work vectors keep a NaN for good, so the manager is new.
    rig.use(wrap(createManager(name, belosList()), rig.wing().getInitialGuess()));
    const int after = rig.run(2);
    const int expected = undisturbed.run(2);
    const bool gainedAPair = rig.pairs() > undisturbed.pairs();
    // Extrapolation takes any further pair for a time step.
    if (guess.method != "Extrapolation" || !gainedAPair) {
      EXPECT_LE(after, 1.1 * expected + 4);
    }
  }
}

void poison(MV& v, double value) {
  if (isRoot()) v.replaceLocalValue(1, 0, value);
}

TEST_P(BadNumbers, ZeroB) {
  expectNoHarm(method(), [](Rig& rig) { rig.b->putScalar(0); });
  expectNoHarm(method(), [](Rig& rig) {
    rig.b->putScalar(0);
    rig.x->putScalar(0);
  });
}

TEST_P(BadNumbers, AZeroFirstPairIsNotStored) {
  Rig rig(method());
  EXPECT_TRUE(rig.solve().converged);
  EXPECT_EQ(rig.pairs(), 0);
  expectSaving(rig, 12);
}

TEST_P(BadNumbers, NotFiniteOnOneRank) {
  for (const double value : {notANumber, std::numeric_limits<double>::infinity()}) {
    expectNoHarm(method(), [&](Rig& rig) { poison(*rig.b, value); });
    expectNoHarm(method(), [&](Rig& rig) { poison(*rig.x, value); });
    expectNoHarm(method(), [&](Rig& rig) {
      Stencil stencil = unevenMedium();
      stencil.reaction = [&](Id point) { return point == 5 ? value : 0; };
      rig.grid.refill(*rig.a, stencil);
    });
  }
}

TEST_P(BadNumbers, ARefreshWithANotFiniteMatrixLosesNoSolution) {
  GuessChoice choice = method();
  choice.otherOptions.set("Refresh", "Always");
  expectNoHarm(choice, [](Rig& rig) { rig.grid.refill(*rig.a, {notANumber}); });
}

TEST_P(BadNumbers, AnExactOrAlmostExactStart) {
  for (const double error : {0.0, 1e-15}) {
    expectNoHarm(method(), [&](Rig& rig) {
      rig.a->apply(*rig.x, *rig.b);
      rig.x->update(error, *randomVector(rig.grid.map(), 1), 1);
    });
  }
}

TEST_P(BadNumbers, APoorStartDoesNotLoosenTheTest) {
  expectNoHarm(method(), [](Rig& rig) { rig.x->putScalar(1e6); });
}

TEST_P(BadNumbers, HugeAndTinyB) {
  const auto iterationsAt = [&](double size) {
    Rig rig(method());
    int iterations = 0;
    for (int step = 0; step < 12; ++step) {
      rig.advance();
      rig.b->scale(size);
      const Solved solved = rig.solve();
      EXPECT_LE(solved.after[0], 1.01 * defaultTolerance * solved.before[0]);
      iterations += solved.iterations;
    }
    return iterations;
  };
  const int ordinary = iterationsAt(1);
  EXPECT_LE(iterationsAt(1e140), 1.2 * ordinary);
  EXPECT_LE(iterationsAt(1e-140), 1.2 * ordinary);
}

TEST_P(BadNumbers, BDropsByTwelveOrders) {
  Rig rig(method());
  rig.zeroesX = true;
  const int cold = rig.run(1);
  rig.run(8);
  int late = 0;
  for (int step = 0; step < 20; ++step) {
    rig.advance();
    rig.b->scale(1e-12);
    const Solved solved = rig.solve();
    EXPECT_LE(solved.after[0], 1.01 * defaultTolerance * solved.before[0]);
    if (step >= 12) late += solved.iterations;
  }
  EXPECT_LE(late, 0.5 * 8 * cold);
}

TEST_P(BadNumbers, TheSameOrAlmostTheSameB200Times) {
  for (const char* name : {"CG", "GMRES", "MINRES"}) {
    for (const double speed : {0.0, 1e-10}) {
      SCOPED_TRACE(name);
      Rig rig(method(), name);
      rig.zeroesX = true;
      rig.speed = speed;
      const int cold = rig.run(1);
      // Extrapolation amplifies the errors of the solves, and must work them off again.
      EXPECT_LE(rig.run(200), (is("Extrapolation") ? 40 : 2) * cold);
      rig.speed = 0.001;
      expectSaving(rig, 12, name);
    }
  }
}

TEST_P(BadNumbers, AnExceptionLeavesTheCallersXAndSettings) {
  Rig rig(method());
  const auto counting = rcp(new CountingOperator(rig.a));
  rig.problem->setOperator(counting);
  rig.run(3);
  rig.advance();
  const MV before = copyOf(*rig.x);
  for (const int failsAt : {2, 4}) {  // in the guard, and in the iteration
    counting->calls = 0;
    counting->onApply = [&] {
      if (counting->calls == failsAt) throw std::runtime_error("the user's own");
    };
    EXPECT_EQ(errorOf([&] { rig.solve(); }), "the user's own");
    EXPECT_EQ(distance(*rig.x, before), 0);
    EXPECT_EQ(rig.pairs(), 3);
    EXPECT_EQ(rig.solver->getCurrentParameters()->get<double>("Convergence Tolerance"),
              defaultTolerance);
    EXPECT_NEAR(norms(*rig.problem->getInitResVec())[0] / residualNorms(*rig.a, before, *rig.b)[0],
                1, 1e-10);
  }
  counting->onApply = nullptr;
  EXPECT_TRUE(rig.solve().converged);
  expectSaving(rig, 4);
}

TEST_P(BadNumbers, AnUnconvergedXIsNeverStoredWithB) {
  const auto list = belosList();
  list->set("Maximum Iterations", 2);
  Rig rig(method(), "CG", list);
  rig.advance();
  EXPECT_FALSE(rig.solve().converged);
  MV image(rig.grid.map(), 1);
  MV guess(rig.grid.map(), 1);
  rig.a->apply(*rig.x, image);
  rig.wing().getInitialGuess()->form(image, guess);
  EXPECT_LE(distance(guess, *rig.x), 1e-10 * norms(*rig.x)[0]);
  list->set("Maximum Iterations", 500);
  rig.solver->setParameters(list);
  expectSaving(rig, 20);
}

TEST_P(BadNumbers, WhereBothAttemptsFailTheBetterOneCounts) {
  Rig rig(method());
  rig.run(2);
  const auto list = belosList();
  list->set("Maximum Iterations", 2);
  rig.solver->setParameters(list);
  Rig bare({}, "CG", list);
  bare.time = rig.time;
  bare.x->assign(*rig.x);
  for (Rig* each : {&rig, &bare}) {
    each->advance();
    EXPECT_FALSE(each->solve().converged);
  }
  EXPECT_EQ(rig.solver->getNumIters(), 4);
  const double ours = residualNorms(*rig.a, *rig.x, *rig.b)[0];
  const double theirs = residualNorms(*bare.a, *bare.x, *bare.b)[0];
  EXPECT_LE(ours, theirs);
  EXPECT_NEAR(rig.solver->achievedTol() / bare.solver->achievedTol(), ours / theirs, 1e-6);
}

TEST(BadNumbersByDefault, ItBacksOffOnUnrelatedSystemsAndRecovers) {
  for (const bool zeroesX : {true, false}) {
    Rig rig({"Automatic"});
    rig.zeroesX = zeroesX;
    // On a more expensive matrix even unrelated corrections repay the fit.
    rig.setMatrix(rig.grid.matrix(unevenMedium(1500)));
    int skipped = 0;
    for (std::size_t step = 0; step < 60; ++step) {
      rig.advance();
      rig.b->assign(*randomVector(rig.grid.map(), step));
      const Solved solved = rig.solve();
      EXPECT_LE(solved.after[0], defaultTolerance * solved.before[0]);
      skipped += rig.column().outcome == Outcome::BackedOff ? 1 : 0;
    }
    EXPECT_GE(skipped, 35);
    EXPECT_LE(skipped, 55);
    rig.run(66);
    expectSaving(rig, 4);
  }
}

TEST_P(BadNumbers, UnrelatedSystemsDoNoHarmAndLeaveNone) {
  Rig rig(method());
  Rig bare({});
  int iterations[2] = {};
  for (std::size_t step = 0; step < 60; ++step) {
    for (Rig* each : {&bare, &rig}) {
      each->b->assign(*randomVector(rig.grid.map(), step));
      const Solved solved = each->solve();
      EXPECT_LE(solved.after[0], defaultTolerance * solved.before[0]);
      iterations[each == &rig ? 1 : 0] += solved.iterations;
    }
  }
  EXPECT_LE(iterations[1], 1.02 * iterations[0]);
  // Extrapolation needs a window free of noise, and the default may be pausing.
  rig.run(is("Extrapolation") ? 13 : is("Automatic") ? 66 : 6);
  expectSaving(rig, 4);
}

}  // namespace
}  // namespace Wing::Tests
