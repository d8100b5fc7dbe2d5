#include <gtest/gtest.h>

#include <cmath>

#include "details/linalg/dense/Wing_Lapack.hpp"
#include "details/linalg/dense/Wing_RollingLdl.hpp"

namespace Wing::Details {
namespace {

TEST(Dense, PseudoinverseGivesTheShortestSolutionOfASingularSystem) {
  Matrix<double> gram(3, 3);
  gram(0, 0) = gram(0, 1) = gram(1, 0) = gram(1, 1) = 1;
  gram(2, 2) = 1e-3;
  const DenseSolution all = solveByPseudoinverse(gram, {2, 2, 1}, 1e-14);
  ASSERT_EQ(all.rank, 2U);
  EXPECT_NEAR(all.values[0], 1, 1e-14);
  EXPECT_NEAR(all.values[1], 1, 1e-14);
  EXPECT_NEAR(all.values[2], 1e3, 1e-10);
  const DenseSolution cut = solveByPseudoinverse(gram, {2, 2, 1}, 1e-2);
  EXPECT_EQ(cut.rank, 1U);
  EXPECT_EQ(cut.values[2], 0);
  EXPECT_EQ(solveByPseudoinverse(Matrix<double>(2, 2), {1, 1}, 0).rank, 0U);
}

TEST(Dense, ExtrapolationIsExactUpToItsDegree) {
  for (const std::size_t count : {1U, 2U, 8U, 64U}) {
    const std::size_t degree = std::min<std::size_t>(count - 1, 4);
    const std::vector<double> weights = extrapolationWeights(count, degree);
    for (std::size_t power = 0; power <= degree; ++power) {
      double next = 0;
      for (std::size_t i = 0; i < count; ++i) {
        next += weights[i] * std::pow(static_cast<double>(i) / static_cast<double>(count), power);
      }
      EXPECT_NEAR(next, 1, 1e-12);
    }
  }
}

TEST(Dense, RollingFactorsSolveAHilbertLikeWindowBeyondDoublePrecision) {
  // C(i, j) = 1 / (t_i + t_j) is positive definite. In a window of 9 its condition number is 1e20.
  const auto entry = [](std::size_t i, std::size_t j) {
    return DoubleDouble{1, 0} / DoubleDouble{static_cast<double>(i % 11 + j % 11 + 20), 0};
  };
  constexpr std::size_t window = 9;
  RollingLdl factors;
  for (std::size_t newest = 0; newest < 1000; ++newest) {
    RollingLdl::Vector column;
    for (std::size_t i = newest - factors.size(); i <= newest; ++i) {
      column.push_back(entry(i, newest));
    }
    factors.append(column, 1e-40);
    if (factors.size() > window) factors.remove(0);
  }
  RollingLdl::Vector rowSums(window);
  for (std::size_t i = 0; i < window; ++i) {
    for (std::size_t j = 0; j < window; ++j) rowSums[i] = rowSums[i] + entry(991 + i, 991 + j);
  }
  for (const double value : factors.solve(rowSums).values) EXPECT_NEAR(value, 1, 1e-6);
  EXPECT_EQ(factors.rank(), window);
}

TEST(Dense, ARowCanLeaveFromTheMiddleAndATwinCountsAsRedundant) {
  const double vectors[4][3] = {{1, 2, 0}, {0, 1, 1}, {1, 2, 0}, {3, 0, 1}};
  RollingLdl factors;
  for (std::size_t j = 0; j < 4; ++j) {
    RollingLdl::Vector column(j + 1);
    for (std::size_t k = 0; k < 3 * (j + 1); ++k)
      column[k / 3].hi += vectors[k / 3][k % 3] * vectors[j][k % 3];
    factors.append(column, 1e-20);
  }
  EXPECT_NEAR(factors.redundancy(), 1, 1e-6);
  factors.remove(2);
  EXPECT_NEAR(factors.redundancy(), 0, 1e-6);
  for (const double value : factors.solve({{10, 0}, {5, 0}, {14, 0}}).values)
    EXPECT_NEAR(value, 1, 1e-14);
}

}  // namespace
}  // namespace Wing::Details
