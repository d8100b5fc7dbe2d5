// A matrix that changes.
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

GuessChoice refreshing(GuessChoice choice, const std::string& when) {
  choice.otherOptions.set("Refresh", when);
  return choice;
}

WING_FOR_EVERY_METHOD(Refresh);

TEST_P(Refresh, NeverOnAConstantMatrix) {
  for (const double tolerance : {1e-2, 1e-6, 1e-11}) {
    Rig rig(refreshing(method(), "Automatic"), "CG", belosList(tolerance));
    rig.zeroesX = true;
    rig.speed = 0.01;
    rig.run(40, tolerance);
    EXPECT_EQ(rig.wing().getReport().totals.refreshes, 0) << tolerance;
  }
}

TEST_P(Refresh, AJumpIsAnsweredOnce) {
  for (const bool inPlace : {false, true}) {
    Rig rig(refreshing(method(), "Automatic"));
    rig.zeroesX = true;
    rig.run(5);
    if (inPlace) {
      rig.grid.refill(*rig.a, unevenMedium(200));
    } else {
      rig.setMatrix(rig.grid.matrix(unevenMedium(200)));
    }
    expectSaving(rig, 24);
    EXPECT_EQ(rig.wing().getReport().totals.refreshes, is("Extrapolation") ? 0 : 1);
  }
}

TEST_P(Refresh, ASlowDriftSavesWithAndWithout) {
  for (const char* when : {"Automatic", "Always", "Never"}) {
    const auto tallies = runSequence({Sequence::Drift, Preconditioner::Jacobi, 1e-6, 16, 30},
                                     {{}, refreshing(method(), when)});
    EXPECT_LE(tallies[1].worstResidual, 1.01e-6);
    // Fischer 2 has no small misfit to hold the true residual against.
    const bool stale =
        when == std::string("Never") || (is("Fischer 2") && when != std::string("Always"));
    const double most = stale ? 1.0 : 0.8;
    EXPECT_LE(tallies[1].iterations, most * static_cast<double>(tallies[0].iterations)) << when;
  }
}

TEST(Savings, NewtonIncrementsTakeHalfTheIterations) {
  const auto tallies =
      runSequence({Sequence::Newton, Preconditioner::Ilu, 1e-3}, {{}, {"Precise WING", 16}});
  EXPECT_LE(tallies[1].worstResidual, 1.01e-3);
  // On several ranks ILU turns into another preconditioner, and the contract's 0.75 applies.
  const double most = Tpetra::getDefaultComm()->getSize() == 1 ? 0.5 : 0.75;
  EXPECT_LE(tallies[1].iterations, most * static_cast<double>(tallies[0].iterations));
}

TEST(Savings, TheDefaultIsNeverFarBehindThePapersMethod) {
  for (const auto kind : {Sequence::Heat, Sequence::Poisson, Sequence::Mass}) {
    for (const double tolerance : {1e-5, 1e-8, 1e-11}) {
      const auto tallies = runSequence({kind, Preconditioner::Jacobi, tolerance, 24, 50},
                                       {{}, {"WING"}, {"Automatic", 0}, {"Precise WING"}});
      SCOPED_TRACE(std::string(toString(kind)) + ' ' + testing::PrintToString(tolerance));
      for (const Tally& ours : {tallies[2], tallies[3]}) {
        EXPECT_LE(ours.worstResidual, 1.01 * tolerance);
        EXPECT_LE(10 * ours.iterations, 11 * tallies[1].iterations);
        EXPECT_LE(10 * ours.iterations, 6 * tallies[0].iterations);
      }
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
