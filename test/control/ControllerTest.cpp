// The controller on scripted sequences. It is built without Trilinos.
#include <gtest/gtest.h>

#include <random>

#include "control/Script.hpp"

namespace Wing::Details {
namespace {

/// Where nothing can be gained: the share for trials, and as much for the first guesses and the
/// probes.
constexpr double priceOfLooking = 1 + 2 * Constants::shareForTrials;

TEST(Controller, ASmoothSequenceIsNeverPaused) {
  Totals totals = Script().run(200, {100, 4});
  EXPECT_EQ(totals.pauses[Pause::None], 200);
  EXPECT_LE(totals.slowdown(), 0.37);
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
      EXPECT_EQ(totals.pauses[Pause::None] + totals.pauses[Pause::Measuring], 60) << hard << easy;
      EXPECT_LE(totals.pauses[Pause::Measuring], Constants::cycle);
      EXPECT_LE(totals.iterations, 0.6 * totals.bareIterations) << hard << easy;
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
      EXPECT_LE(cycleWith(3).slowdown(), 0.62);
      EXPECT_LE(cycleWith(0).slowdown(), priceOfLooking);
    }
  }
}

TEST(Controller, UselessGuessesCostLittleHoweverShortTheSequence) {
  for (const double bare : {6.0, 20.0, 200.0}) {
    for (const int solves : {24, 1000}) {
      Totals totals = Script().run(solves, {bare});
      EXPECT_LE(totals.slowdown(), solves == 24 ? 1.05 : 1 + Constants::shareForTrials)
          << bare << ' ' << solves;
      EXPECT_GT(totals.pauses[Pause::PoorGuesses], 0);
    }
  }
}

TEST(Controller, ASmallerResidualThatSavesNoIterationIsFoundOut) {
  Totals totals = Script().run(300, {10, 3, 2});
  EXPECT_GT(totals.pauses[Pause::Measuring], 0);
  EXPECT_GT(totals.pauses[Pause::NoSaving], 150);
  EXPECT_LE(totals.slowdown(), priceOfLooking);
}

TEST(Controller, ASavingThatTheResidualDoesNotShowIsKept) {
  Totals totals = Script().run(200, {200, 0, 0.5});
  EXPECT_EQ(totals.pauses[Pause::Measuring], Constants::cycle);
  EXPECT_LE(totals.slowdown(), 0.55);
}

TEST(Controller, SystemsThatDriftToHarderOrEasierKeepTheirGuesses) {
  for (const double growth : {1.01, 0.99}) {
    Totals totals = Script().run(300, [&](int k) {
      return Scripted{200 * std::pow(growth, k), 3};
    });
    EXPECT_EQ(totals.pauses[Pause::None] + totals.pauses[Pause::Measuring], 300) << growth;
    EXPECT_LE(totals.slowdown(), 0.57) << growth;
  }
}

TEST(Controller, ASuddenChangeIsFollowed) {
  Script script;
  script.run(50, {20, 3});
  Totals harder = script.run(100, {200, 3});
  EXPECT_EQ(harder.pauses[Pause::None], 100 - Constants::cycle);
  const Totals rough = script.run(200, {10});
  EXPECT_LE(rough.guesses, 40);
  script.run(Constants::longestPause, {10, 4});
  EXPECT_EQ(script.run(50, {10, 4}).guesses, 50);
}

TEST(Controller, FailuresPauseItForLongerEachTimeAndSavingsExcuseOne) {
  const Scripted fails{100, 0, 1, 1, Failure::Guess};
  Script script;
  Totals early = script.run(100, fails);
  EXPECT_GE(early.pauses[Pause::FailedSolves], 95);
  EXPECT_LE(early.slowdown(), 1.05);
  EXPECT_LE(script.run(1000, fails).slowdown(), 1.005);

  Script sound;
  sound.run(30, {100, 4});
  sound.run(1, fails);
  EXPECT_EQ(sound.run(30, {100, 4}).guesses, 30);
}

TEST(Controller, NoiseNeitherStopsAGainNorHidesALoss) {
  double mean = 0;
  for (unsigned seed = 0; seed < 50; ++seed) {
    std::mt19937 random(seed);
    const auto noisy = [&](double gain, double slowness) {
      return Script().run(400, [&](int) {
        return Scripted{std::uniform_real_distribution(20.0, 60.0)(random), gain, slowness};
      });
    };
    const double slowdown = noisy(2, 1).slowdown();
    EXPECT_LE(slowdown, 0.8) << seed;
    mean += slowdown / 50;
    EXPECT_LE(noisy(0, 1).slowdown(), 1.05) << seed;
    EXPECT_LE(noisy(2, 3).slowdown(), 1.1) << seed;
  }
  EXPECT_LE(mean, (1 + Constants::shareForTrials) * Script().run(400, {40, 2}).slowdown());
}

TEST(Controller, AnOrderIsObeyedUnlessItDoesHarm) {
  Script refreshing;
  refreshing.settings.refresh = Refresh::Always;
  for (Script script : {Script(Deflate::Always), Script(Deflate::Never, MethodKind::Projection),
                        Script(Deflate::Never, MethodKind::Galerkin), refreshing}) {
    EXPECT_EQ(script.run(600, {5, 0, 1, 1}).guesses, 599);
    Totals harmed = script.run(100, {5, 0, 4, 1});
    EXPECT_GE(harmed.pauses[Pause::MoreIterations], 75);
  }
  EXPECT_EQ(Script(Deflate::Always).run(600, {5, 0, 1, 1}).deflated, 599);
}

// The first solve is of the hard kind, and at its rate the easy ones would take what they now do.
TEST(Controller, HarmToOnePhaseIsFoundAlsoUnderAnOrder) {
  Totals totals = Script(Deflate::Never, MethodKind::Projection).run(200, [](int k) {
    return k % 2 == 0 ? Scripted{120} : Scripted{30, 0, 2, 1, Failure::None, 3};
  });
  EXPECT_GT(totals.pauses[Pause::MoreIterations], 100);
  EXPECT_LE(totals.iterations, 1.05 * totals.bareIterations);
}

TEST(Controller, AnOrderEndsAPause) {
  Script script;
  script.run(16, {5, 0, 1, 1});
  EXPECT_EQ(script.plan.pause, Pause::PoorGuesses);
  script.settings.deflation = Deflate::Always;
  EXPECT_EQ(script.run(100, {5, 0, 1, 1}).deflated, 100);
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
  EXPECT_LE(script.run(200, {150, 2, 1, 1.2}).deflated, 2);
  script.run(Constants::lifeOfMeasurement, {150, 2});
  EXPECT_EQ(script.run(50, {150, 2}).deflated, 50);
}

TEST(Controller, ADeflatedFailureStopsDeflationAndNotTheGuesses) {
  for (const Deflate wish : {Deflate::Automatic, Deflate::Always}) {
    Script script(wish);
    const Totals totals = script.run(200, {150, 3, 1, 1, Failure::Deflation});
    EXPECT_EQ(totals.deflated, 3);
    EXPECT_EQ(totals.guesses, 199);
    EXPECT_EQ(script.plan.deflation, Deflation::Failed);
  }
}

}  // namespace
}  // namespace Wing::Details
