// The controller's bounds on a guess, and its rule for a refresh.
#include <gtest/gtest.h>

#include <cmath>

#include "details/control/Wing_Controller.hpp"

namespace Wing::Details {
namespace {

// GMRES with a block preconditioner leaves this much in the pressure rows, from any start.
TEST(RowBalance, ARatioThatIsTheSolversOwnDoesNotUndoTheGuess) {
  const auto marginAfter = [](double bare, double guided) {
    Measurement solve;
    solve.smallRows.bare = bare;
    Safeguards bounds = updated(Safeguards(), solve);
    solve.smallRows = {guided, std::nullopt};
    for (int k = 0; k < 20; ++k) bounds = updated(bounds, solve);
    return bounds.rows.margin;
  };
  EXPECT_LE(marginAfter(8, 7.5), 0.5);
  EXPECT_LE(marginAfter(24, 45), 0.25);
  EXPECT_GE(marginAfter(8, 50), 50);
}

TEST(Repeats, OnlyAnAbruptFallOfTheChangesIsAFiniteDifference) {
  constexpr double epsilon = 2e-16;
  Repeats steady;
  for (int k = 1; k < 40; ++k) {
    EXPECT_FALSE(magnification(steady, std::pow(0.5, k), 1e-6, epsilon)) << k;
    steady = updated(steady, std::pow(0.5, k));
  }
  Repeats gradient = updated(Repeats(), 1e-2);
  for (int k = 0; k < 100; ++k) {
    EXPECT_GE(magnification(gradient, 1e-7, 1e-6, epsilon).value_or(0), 1e4) << k;
    gradient = updated(gradient, 1e-7);
  }
}

TEST(IterationLimit, OnlyMissesInARowExcuseAGuess) {
  Measurement converged;
  converged.converged = true;
  converged.counts.iterations = 10;
  Measurement missed;
  missed.bareCutShort = {20, 1e-3};
  const Safeguards once = updated(updated(Safeguards(), converged), missed);
  EXPECT_FALSE(once.limit.predictsFailure({20, 1e-3}, 1e-8));
  const Safeguards twice = updated(once, missed);
  EXPECT_TRUE(twice.limit.predictsFailure({20, 5e-3}, 1e-8));
  EXPECT_FALSE(twice.limit.predictsFailure({20, 5e-2}, 1e-8));
  EXPECT_FALSE(updated(twice, converged).limit.predictsFailure({20, 1e-3}, 1e-8));
}

/// The refreshes in 20 solves whose fits promise `promised` of a residual of 1, and reach
/// `reached`.
int refreshesOf(double promised, double reached, double price) {
  Drift drift;
  int refreshes = 0;
  for (int k = 0; k < 20; ++k) {
    const DriftVerdict verdict =
        judgeDrift(drift, {{reached, {promised, 1e-9}, 1, 1e-8}}, {price, 2, 4});
    drift = verdict.drift;
    refreshes += verdict.isRefreshDue ? 1 : 0;
  }
  return refreshes;
}

TEST(Drift, ARefreshWaitsUntilStalePairsHaveCostAsMuch) {
  EXPECT_EQ(refreshesOf(1e-4, 1e-4, 1), 0);
  EXPECT_EQ(refreshesOf(1e-4, 1e-2, 3), 20);
  EXPECT_EQ(refreshesOf(1e-4, 1e-2, 19), 4);
}

TEST(Drift, AFitWithoutAPatternIsNotRefreshed) {
  EXPECT_EQ(refreshesOf(0.5, 10, 3), 0);
}

}  // namespace
}  // namespace Wing::Details
