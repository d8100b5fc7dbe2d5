// The rule for builds, on preconditioners whose ageing is scripted.
#include <gtest/gtest.h>

#include <functional>

#include "details/control/Wing_Rebuilds.hpp"

namespace Wing::Details {
namespace {

/// The iterations for a matrix, with a preconditioner that is so many matrices old.
using Ageing = std::function<double(int matrix, int age)>;

constexpr int matrices = 240;

/// In iterations, where a build truly costs `price`.
double workOfRule(const Ageing& ageing, double price) {
  const double assumed = priceOfBuild(Preconditioning::General);
  constexpr double digits = 6;
  RebuildState state;
  double work = 0;
  for (int matrix = 0, age = 0; matrix < matrices; ++matrix, ++age) {
    const bool isDue = isBuildDue(state, {matrix > 0}, assumed);
    if (!isDue) {
      const double limit = mostIterations(state, digits, assumed);
      const double iterations = std::min(ageing(matrix, age), limit);
      work += iterations;
      state = afterOldSolve(state, {iterations, 0, digits, 1, false, iterations < limit}, true,
                            assumed);
      if (iterations < limit) continue;
    }
    age = 0;
    work += price + ageing(matrix, 0);
    state = afterFreshSolve(afterBuild(state, isDue, assumed),
                            {ageing(matrix, 0), 0, digits, 1, false, true});
  }
  return work;
}

double workOfBestLag(const Ageing& ageing, double price) {
  double least = 1e300;
  for (int lag = 1; lag <= matrices; ++lag) {
    double work = 0;
    for (int matrix = 0; matrix < matrices; ++matrix)
      work += ageing(matrix, matrix % lag) + (matrix % lag == 0 ? price : 0);
    least = std::min(least, work);
  }
  return least;
}

TEST(Rebuilds, ComeNearTheBestLagWhateverABuildCosts) {
  for (const double fresh : {8.0, 40.0, 300.0}) {
    for (const double slope : {0.0, 0.003, 0.03, 0.3}) {
      const Ageing ageing = [=](int, int age) { return fresh * (1 + slope * age); };
      for (const double price : {10.0, 20.0, 60.0}) {
        EXPECT_LE(workOfRule(ageing, price), 1.25 * workOfBestLag(ageing, price))
            << fresh << ", " << slope << ", " << price;
      }
    }
  }
}

TEST(Rebuilds, OldPreconditionersThatAreUselessCostLittle) {
  for (const double old : {35.0, 1000.0}) {
    const Ageing ageing = [=](int, int age) { return age == 0 ? 10 : old; };
    EXPECT_LE(workOfRule(ageing, 20), 1.08 * workOfBestLag(ageing, 20)) << old;
  }
}

TEST(Rebuilds, PhasesOfUnlikeLengthsAreNoAgeing) {
  const Ageing ageing = [](int matrix, int) { return 8 + 3 * (matrix % 3); };
  EXPECT_LE(workOfRule(ageing, 20), 1.1 * workOfBestLag(ageing, 20));
}

TEST(Rebuilds, AProblemThatGrowsHarderIsNoAgeingEither) {
  const Ageing ageing = [](int matrix, int) { return 10 + 0.1 * matrix; };
  EXPECT_LE(workOfRule(ageing, 20), 1.1 * workOfBestLag(ageing, 20));
}

TEST(Rebuilds, AFirstMatrixThatIsUnlikeTheRestIsSoonForgotten) {
  const Ageing ageing = [](int matrix, int age) { return age > 0 && age == matrix ? 1000 : 10; };
  EXPECT_LE(workOfRule(ageing, 20), 10 * matrices + 6 * 20);
}

}  // namespace
}  // namespace Wing::Details
