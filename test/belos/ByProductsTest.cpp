// Programs that want more of a solve than its x: a linear operator, or an estimate of the spectrum.
#include <BelosPseudoBlockCGSolMgr.hpp>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

TEST(ByProducts, SweepsThatEndByTheirCountStayALinearOperator) {
  const auto list = belosList();
  list->set("Maximum Iterations", 6);
  for (const GuessChoice& guess : {GuessChoice{"Automatic", 0}, GuessChoice{"WING"}}) {
    Rig bare({}, "Fixed Point", list);
    Rig rig(guess, "Fixed Point", list);
    for (int step = 0; step < 30; ++step) {
      for (Rig* each : {&bare, &rig}) {
        // For a while the sweeps converge, and their pairs would serve the later solves.
        const bool isEasy = step >= 10 && step < 14;
        each->setMatrix(each->grid.matrix(unevenMedium(isEasy ? 1e6 : 100)));
        each->problem->setRightPrec(makePreconditioner(Preconditioner::Jacobi, each->a));
        each->zeroesX = true;
        each->advance();
        EXPECT_EQ(each->solve().converged, isEasy);
      }
      EXPECT_LE(distance(*rig.x, *bare.x),
                rig.wing().getReport().last.converged ? 2e-6 * norms(*bare.x)[0] : 0)
          << step;
    }
  }
}

TEST(ByProducts, TheEstimateOfTheConditionNumberIsThatOfTheMatrix) {
  using Cg = Belos::PseudoBlockCGSolMgr<double, MV, Operator>;
  const auto asking = belosList(1e-8);
  asking->set("Estimate Condition Number", true);
  const auto estimate = [](const RCP<Manager>& cg) {
    return dynamic_cast<const Cg&>(*cg).getConditionEstimate();
  };
  enum class Asks { FromTheStart, WithEachNewSolver, Later };
  for (const Asks asks : {Asks::FromTheStart, Asks::WithEachNewSolver, Asks::Later}) {
    Rig bare = laplaceRig({}, "CG", asking);
    Rig rig = laplaceRig({}, "CG", asks == Asks::FromTheStart ? asking : belosList(1e-8));
    RCP<Manager> cg = rig.solver;
    const auto history = createInitialGuess<MV>();
    rig.use(wrap(cg, history));
    rig.zeroesX = bare.zeroesX = true;
    rig.run(12, 1e-8);
    if (asks == Asks::Later) rig.solver->setParameters(asking);
    bare.time = rig.time;
    for (int step = 0; step < 6; ++step) {
      if (step == 1) rig.speed = bare.speed = 0;  // a guess would need no iteration
      if (asks == Asks::WithEachNewSolver) rig.use(wrap(cg = createManager("CG", asking), history));
      bare.run(1, 1e-8);
      rig.run(1, 1e-8);
      EXPECT_GT(estimate(bare.solver), 400);
      EXPECT_EQ(estimate(cg), estimate(bare.solver)) << static_cast<int>(asks) << ' ' << step;
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
