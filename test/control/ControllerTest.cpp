// The controller on scripted sequences. It is built without Trilinos.
#include <gtest/gtest.h>

#include <random>

#include "control/Script.hpp"

namespace Wing::Details {
namespace {

TEST(Controller, ASmoothSequenceIsNeverPausedAndEverMoreSeldomAudited) {
  Script script;
  Totals totals = script.run(200, {100, 4});
  EXPECT_EQ(totals.pauses[Pause::None], 200);
  EXPECT_EQ(totals.audits, 2);
  EXPECT_LE(totals.share(), 0.36);
  EXPECT_EQ(script.run(3000, {100, 4}).audits, 2);
}

TEST(Controller, EasyAndHardSystemsInTurnKeepTheirGuessesWhicheverComesFirst) {
  for (const int hard : {0, 1}) {
    for (const double easy : {2.0, 7.0}) {
      Totals totals = Script().run(
          60,
          [&](int k) {
            return k % 2 == hard ? Scripted{20, 4} : Scripted{easy, 1};
          },
          2);
      EXPECT_EQ(totals.pauses[Pause::None], 60) << hard << easy;
      EXPECT_LE(totals.share(), 0.6) << hard << easy;
    }
  }
}

TEST(Controller, NoPhaseOfACycleMisleadsIt) {
  for (int length = 3; length <= 6; ++length) {
    for (int phase = 0; phase < length; ++phase) {
      SCOPED_TRACE(std::to_string(phase) + " of " + std::to_string(length));
      const auto cycleWith = [&](double gain) {
        // Each step of Newton's method takes half the iterations of the one before.
        return Script().run(
            240,
            [&](int k) {
              return Scripted{std::ldexp(128, -(k + phase) % length), gain};
            },
            static_cast<std::size_t>(length));
      };
      EXPECT_LE(cycleWith(3).share(), 0.62);
      EXPECT_LE(cycleWith(0).share(), 1.04);
    }
  }
}

TEST(Controller, UselessGuessesCostNoIterationAndAreSeldomTried) {
  for (const double bare : {6.0, 20.0}) {
    Totals totals = Script().run(1000, {bare});
    EXPECT_EQ(totals.share(), 1) << bare;
    EXPECT_LE(totals.stored, 100) << bare;
    EXPECT_GE(totals.pauses[Pause::PoorGuesses], 900) << bare;
  }
}

TEST(Controller, ASmallerResidualThatSavesNoIterationIsFoundOut) {
  Totals totals = Script().run(300, {10, 3, 2});
  EXPECT_GT(totals.pauses[Pause::NoSaving], 150);
  EXPECT_LE(totals.share(), 1.01);
}

TEST(Controller, ASavingThatTheResidualDoesNotShowIsKept) {
  EXPECT_LE(Script().run(200, {200, 0, 0.5}).share(), 0.55);
}

TEST(Controller, SystemsThatDriftToHarderOrEasierKeepTheirGuesses) {
  for (const double growth : {1.01, 0.99}) {
    Totals totals = Script().run(300, [&](int k) {
      return Scripted{200 * std::pow(growth, k), 3};
    });
    EXPECT_GE(totals.guesses, 290) << growth;
    EXPECT_LE(totals.share(), 0.57) << growth;
  }
}

TEST(Controller, ASuddenChangeCostsOneAudit) {
  Script script;
  script.run(70, {20, 3});
  Totals harder = script.run(100, {200, 3});
  EXPECT_EQ(harder.pauses[Pause::None], 100);
  EXPECT_EQ(harder.audits, 1);
}

TEST(Controller, APatternThatComesBackIsFoundAgain) {
  Script script;
  script.run(50, {10, 4});
  EXPECT_LE(script.run(200, {10}).stored, 50);
  script.run(200, {10, 4});
  EXPECT_EQ(script.run(50, {10, 4}).guesses, 50);
}

TEST(Controller, FailuresPauseItForLongerEachTimeAndSavingsExcuseOne) {
  const Scripted fails{100, 0, 1, 1, Failure::Guess};
  Script script;
  Totals early = script.run(100, fails);
  EXPECT_GE(early.pauses[Pause::FailedSolves], 95);
  EXPECT_LE(early.share(), 1.05);
  EXPECT_LE(script.run(1000, fails).share(), 1.005);

  Script sound;
  sound.run(30, {100, 4});
  sound.run(1, fails);
  EXPECT_EQ(sound.run(30, {100, 4}).guesses, 30);
}

TEST(Controller, NoiseNeitherStopsAGainNorHidesALoss) {
  for (unsigned seed = 0; seed < 50; ++seed) {
    std::mt19937 random(seed);
    const auto noisy = [&](double gain, double slowness) {
      return Script().run(400, [&](int) {
        return Scripted{std::uniform_real_distribution(20.0, 60.0)(random), gain, slowness};
      });
    };
    EXPECT_LE(noisy(2, 1).share(), 0.8) << seed;
    EXPECT_LE(noisy(0, 1).share(), 1.05) << seed;
    EXPECT_LE(noisy(2, 3).share(), 1.1) << seed;
  }
}

TEST(Controller, AnOrderIsObeyedUnlessItDoesHarm) {
  Script refreshing;
  refreshing.settings.refresh = Refresh::Always;
  for (Script script : {Script(Deflate::Never, MethodKind::Published),
                        Script(Deflate::Never, MethodKind::Galerkin), refreshing}) {
    EXPECT_EQ(script.run(600, {5, 0, 1, 1}).guesses, 599);
    Totals harmed = script.run(100, {5, 0, 4, 1});
    EXPECT_GE(harmed.pauses[Pause::MoreIterations], 75);
  }
  Script deflating(Deflate::Always);
  EXPECT_EQ(deflating.run(600, {5, 0, 1, 1}).deflated, 599);
  EXPECT_LE(deflating.run(100, {5, 0, 1, 4}).share(), 1.2);
}

TEST(Controller, AnOrderEndsAPause) {
  Script script;
  script.run(16, {5, 0, 1, 1});
  EXPECT_EQ(script.plan.pause, Pause::PoorGuesses);
  script.settings.deflation = Deflate::Always;
  EXPECT_EQ(script.run(100, {5, 0, 1, 1}).deflated, 100);
}

// The first solve is of the hard kind, and at its rate the easy ones would take what they now do.
TEST(Controller, HarmToOnePhaseIsFoundAlsoUnderAnOrder) {
  Totals totals = Script(Deflate::Never, MethodKind::Published).run(200, [](int k) {
    return k % 2 == 0 ? Scripted{120} : Scripted{30, 0, 2, 1, Failure::None, 3};
  });
  EXPECT_GT(totals.pauses[Pause::MoreIterations], 100);
  EXPECT_LE(totals.share(), 1.05);
}

TEST(Controller, TheWindowAndTheFitFollowTheCostUnlessTheyAreChosen) {
  Script cheap;
  cheap.settings.costs.preconditioning = Preconditioning::Diagonal;
  Script chosen = cheap;
  chosen.settings.isWindowChosen = true;
  Script expensive = cheap;
  for (Script* script : {&cheap, &chosen}) script->run(40, {9, 4});
  expensive.run(40, {300, 4});
  EXPECT_EQ(cheap.plan.criterion, Criterion::Residual);
  EXPECT_EQ(cheap.plan.window, 8U);
  EXPECT_EQ(chosen.plan.window, 16U);
  EXPECT_EQ(expensive.plan.criterion, Criterion::Energy);
  EXPECT_EQ(expensive.plan.window, 16U);
  expensive.state = update(expensive.state, MatrixFindings{std::nullopt, Definiteness::Indefinite});
  expensive.run(20, {300, 4});
  EXPECT_EQ(expensive.plan.criterion, Criterion::Residual);
}

TEST(Controller, SlowSolversAreDeflatedAtOnceAndFastOnesNever) {
  EXPECT_EQ(Script(Deflate::Automatic).run(100, {150}).deflated, 99);
  EXPECT_EQ(Script(Deflate::Automatic).run(100, {12}).deflated, 0);
}

TEST(Controller, DeflationThatDoesNotPayStopsAndIsTriedAgainLater) {
  Script script(Deflate::Automatic);
  EXPECT_LE(script.run(200, {150, 2, 1, 1.2}).deflated, 6);
  script.run(256, {150, 2});
  EXPECT_EQ(script.run(50, {150, 2}).deflated, 50);
}

TEST(Controller, DeflationMustBeatTheSolvesFromAGuessAndNotTheBareOne) {
  // A digit takes 25 iterations from the caller's x, 40 from a guess, and 24 with deflation.
  EXPECT_GE(Script(Deflate::Automatic).run(30, {150, 5, 1.6, 0.6}).deflated, 27);
}

TEST(Controller, AProblemThatGrowsHarderStaysDeflated) {
  const Totals totals = Script(Deflate::Automatic).run(100, [](int k) {
    return Scripted{60 * std::pow(1.1, std::min(k, 30))};
  });
  EXPECT_GE(totals.deflated, 95);
  EXPECT_LE(totals.share(), 0.3);
}

TEST(Controller, ADeflatedFailureStopsDeflationAndNotTheGuesses) {
  for (const Deflate wish : {Deflate::Automatic, Deflate::Always}) {
    Script script(wish);
    const Totals totals = script.run(200, {150, 3, 1, 1, Failure::Deflation});
    EXPECT_LE(totals.deflated, 5);
    EXPECT_EQ(totals.guesses, 199);
    EXPECT_EQ(script.plan.deflation, Deflation::Failed);
  }
}

TEST(Controller, OneDeflatedFailureAmongSavingsCostsOneSolve) {
  Script script(Deflate::Automatic);
  script.run(20, {150});
  script.run(1, {150, 0, 1, 0.25, Failure::Deflation});
  EXPECT_EQ(script.run(20, {150}).deflated, 19);
}

}  // namespace
}  // namespace Wing::Details
