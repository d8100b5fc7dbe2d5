// A report of success holds in every column and in the caller's norm, and a solve that the bare
// solver would not finish either is not repeated.
#include <BelosBlockCGSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

/// b = A u for a moving spot u, in the columns that have begun.
void setSpots(Rig& rig, int step, std::size_t begun = 1) {
  MV spots(rig.grid.map(), rig.b->getNumVectors());
  fill(spots, [&](Id i, std::size_t j) {
    return j < begun ? rig.grid.source(i, 0.003 * step + 0.4 * static_cast<double>(j)) : 0;
  });
  rig.a->apply(spots, *rig.b);
}

WING_FOR_EACH_KIND_OF_METHOD(Converged);

TEST_P(Converged, ARepeatedSolveStartsFromTheCallersXInEveryColumn) {
  Rig rig = laplaceRig(method(0));
  rig.remesh(Grid(20), 2);
  // One NaN in the sixth iteration makes Belos throw.
  const auto m = rcp(new CountingOperator(makePreconditioner(Preconditioner::Jacobi, rig.a)));
  rig.problem->setRightPrec(m);
  for (int step = 0; step <= 8; ++step) {
    setSpots(rig, step, step < 8 ? 1 : 2);
    if (step == 8) m->nanAtCall = m->calls + 6;
    const Solved solved = rig.solve();
    EXPECT_TRUE(solved.converged);
    for (std::size_t j = 0; j < 2; ++j) EXPECT_LE(solved.after[j], 1.01e-8 * solved.before[j]);
  }
  EXPECT_EQ(rig.column(0).outcome, Outcome::SolveFailed);
  EXPECT_EQ(rig.column(1).outcome, Outcome::NoHistory);
}

TEST(ConvergedByDefault, AColumnThatAppearsWithAHarderMatrixIsSolved) {
  Rig rig = laplaceRig({"Automatic", 0});
  rig.remesh(Grid(100), 2);
  for (int step = 0; step < 10; ++step) {
    rig.setMatrix(rig.grid.matrix({step < 8 ? 0.1 * 101 * 101 : 0}));
    setSpots(rig, step, step < 8 ? 1 : 2);
    const Solved solved = rig.solve();
    EXPECT_TRUE(solved.converged);
    for (std::size_t j = 0; j < 2; ++j) EXPECT_LE(solved.after[j], 1.01e-8 * solved.before[j]);
  }
}

/// Returns the iterations. The tolerance is 1e-8, relative to the 2-norm of b or of the residual.
int runInNorm(Rig& rig, const std::string& norm, bool isRelativeToB, int steps = 16) {
  int iterations = 0;
  for (int step = 0; step < steps; ++step) {
    setSpots(rig, step);
    const Solved solved = rig.solve();
    const double scale = isRelativeToB ? norms(*rig.b)[0] : solved.before[0];
    EXPECT_TRUE(solved.converged);
    EXPECT_LE(rig.residual(norm), 1.01e-8 * scale) << norm << ", step " << step;
    EXPECT_NEAR(rig.solver->achievedTol(), rig.residual(norm) / scale, 1e-10);
    iterations += solved.iterations;
  }
  return iterations;
}

TEST_P(Converged, BlockCgStopsInTheCallersNorm) {
  for (const std::string norm : {"OneNorm", "InfNorm", "TwoNorm"}) {
    for (const std::string scaling : {"", "Norm of RHS"}) {
      const auto list = belosList(1e-8, scaling);
      list->set("Residual Norm", norm);
      Rig bare = laplaceRig({}, "Block CG", list);
      Rig rig = laplaceRig(method(0), "Block CG", list);
      EXPECT_LE(runInNorm(rig, norm, !scaling.empty()),
                0.9 * runInNorm(bare, norm, !scaling.empty()));
    }
  }
}

TEST(ConvergedByDefault, AGuessThatMeetsOnlyTheTwoNormIsIteratedOn) {
  const auto list = belosList(1e-8, "Norm of RHS");
  Rig rig = laplaceRig({"Automatic", 0}, "Block CG", list);
  rig.zeroesX = true;
  runInNorm(rig, "TwoNorm", true, 1);
  // Belos takes a new norm only along with a new scale.
  rig.solver->setParameters(belosList(1e-8, "None"));
  list->set("Residual Norm", "OneNorm");
  rig.solver->setParameters(list);
  rig.x->putScalar(0);
  EXPECT_GT(runInNorm(rig, "OneNorm", true, 1), 0);
}

TEST(ConvergedByDefault, ASubclassOfBlockCgKeepsItsNorm) {
  class Derived : public Belos::BlockCGSolMgr<double, MV, Operator> {};
  const auto list = belosList(1e-8);
  list->set("Residual Norm", "OneNorm");
  const auto inner = rcp(new Derived());
  inner->setParameters(list);
  Rig rig = laplaceRig({});
  rig.use(wrap(inner));
  runInNorm(rig, "OneNorm", false);
  EXPECT_EQ(rig.column().outcome, Outcome::Accepted);
}

TEST(ConvergedByDefault, LsqrsOtherNamesForItsKeysCount) {
  const auto list = belosList(1e-10);
  list->set("Rel Mat Err", 0.0);
  Rig rig({"Automatic", 0}, "LSQR", list);
  outputOf(std::cout, [&] { rig.run(6, 1e-10); });
  EXPECT_EQ(rig.column().outcome, Outcome::Accepted);
  EXPECT_FALSE(rig.solver->getCurrentParameters()->isParameter("Rel RHS Err"));

  rig.solver->setParameters(Teuchos::parameterList(ParameterList().set("Rel RHS Err", 1e-3)));
  rig.solver->setParameters(belosList(1e-9));
  outputOf(std::cout, [&] { rig.run(2, 1e-9); });

  rig.solver->setParameters(Teuchos::parameterList(ParameterList().set("lambda", 0.5)));
  outputOf(std::cout, [&] { rig.solve(); });
  EXPECT_EQ(rig.column().outcome, Outcome::Unsupported);
}

TEST(ConvergedByDefault, TfqmrsStricterImplicitTestCounts) {
  const auto list = belosList(1e-4, "Norm of RHS");
  list->set("Explicit Residual Scaling", "Norm of RHS").set("Explicit Residual Test", true);
  list->set("Implicit Tolerance Scale Factor", 1e-4);
  Rig rig({"Automatic", 0}, "TFQMR", list);
  for (int step = 0; step < 12; ++step) {
    rig.advance();
    EXPECT_LE(rig.solve().after[0], 1e-7 * norms(*rig.b)[0]) << step;
  }
}

TEST(ConvergedByDefault, AScaleThatWingCannotReadNeverGrows) {
  class Silent : public Belos::BlockCGSolMgr<double, MV, Operator> {
    RCP<const ParameterList> getCurrentParameters() const override { return Teuchos::null; }
  };
  Rig rig = laplaceRig({});
  rig.use(wrap(rcp(new Silent()), GuessChoice{"Galerkin", 0}.toList()));
  rig.solver->setParameters(belosList(1e-8));
  for (std::size_t step = 0; step < 12; ++step) {
    // Unrelated, so that the fit of the energy raises the residual.
    fill(*rig.b, [&](Id i, std::size_t) { return 0.2 + noise(i, step); });
    rig.x->putScalar(0);
    const Solved solved = rig.solve();
    EXPECT_LE(solved.after[0], 1.01e-8 * solved.before[0]) << step;
  }
}

TEST(ConvergedByDefault, AfterAResetTheEstimateOfTheConditionNumberIsTheBareOne) {
  const auto estimate = [](bool wraps) {
    const auto cg = rcp(new Belos::PseudoBlockCGSolMgr<double, MV, Operator>());
    cg->setParameters(Teuchos::parameterList(belosList()->set("Estimate Condition Number", true)));
    Rig rig = laplaceRig({});
    rig.use(wraps ? RCP<Manager>(wrap(cg)) : RCP<Manager>(cg));
    rig.zeroesX = true;
    rig.run(8);
    if (wraps) rig.wing().getInitialGuess()->reset();
    rig.run(1);
    return cg->getConditionEstimate();
  };
  EXPECT_GT(estimate(false), 100);
  EXPECT_NEAR(estimate(true), estimate(false), 1e-6 * estimate(false));
}

TEST_P(Converged, ALimitThatEverySolveReachesCostsNoMoreThanBare) {
  for (const bool zeroesX : {false, true}) {
    const auto list = belosList(1e-8);
    list->set("Maximum Iterations", 20);
    Rig bare = laplaceRig({}, "CG", list);
    Rig rig = laplaceRig(method(0), "CG", list);
    int iterations = 0;
    for (int step = 0; step < 40; ++step) {
      for (Rig* each : {&bare, &rig}) {
        setSpots(*each, step);
        if (zeroesX) each->x->putScalar(0);
      }
      const Solved alone = bare.solve();
      const Solved solved = rig.solve();
      ASSERT_FALSE(alone.converged);
      EXPECT_LE(solved.after[0], 10 * alone.after[0]) << step;
      EXPECT_NE(rig.wing().getReport().last.pause, Pause::FailedSolves) << step;
      iterations += solved.iterations;
    }
    EXPECT_LE(iterations, 40 * 20);
  }
}

TEST(ConvergedByDefault, GuessesThatConvergeWhereBareSolvesDoNotGoOn) {
  const auto list = belosList(1e-8);
  list->set("Maximum Iterations", 15);
  Rig rig = laplaceRig({"Automatic", 0}, "CG", list);
  rig.problem->setRightPrec(makePreconditioner(Preconditioner::Ilu, rig.a));
  int converged = 0;
  for (int step = 0; step < 60; ++step) {
    setSpots(rig, step);
    rig.x->putScalar(0);
    const Solved solved = rig.solve();
    converged += solved.after[0] <= 1.01e-8 * solved.before[0] ? 1 : 0;
    EXPECT_TRUE(step > 0 || !solved.converged);
  }
  EXPECT_GE(converged, 45);
}

TEST_P(Converged, ASolvedSystemIsSolvedAgainOnce) {
  for (const char* name : {"CG", "GMRES"}) {
    const auto list = belosList(1e-8);
    list->set("Maximum Iterations", 300);
    Rig rig = laplaceRig(method(0), name, list);
    Rig bare = laplaceRig({}, name, list);
    for (int step = 0; step < 12; ++step) {
      setSpots(rig, step);
      EXPECT_TRUE(rig.solve().converged);
      EXPECT_NE(rig.wing().getReport().last.pause, Pause::FailedSolves) << name << step;
      if (step % 4 != 3) continue;
      bare.x->assign(*rig.x);
      bare.b->assign(*rig.b);
      Solved alone;
      Solved again;
      outputOf(std::cout, [&] {
        alone = bare.solve();
        again = rig.solve();
      });
      EXPECT_EQ(again.converged, alone.converged) << name << step;
      EXPECT_LT(again.iterations, 1.5 * alone.iterations) << name << step;
      EXPECT_LE(again.after[0], 2 * alone.after[0]) << name << step;
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
