#include <gtest/gtest.h>

#include <cmath>

#include "details/linalg/dense/Wing_DoubledLu.hpp"
#include "details/linalg/dense/Wing_Lapack.hpp"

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

TEST(Dense, DoubledFactorsSolveAHilbertLikeWindowBeyondDoublePrecision) {
  // C(i, j) = 1 / (t_i + t_j) is positive definite. In a window of 9 its condition number is 1e20.
  constexpr std::size_t window = 9;
  Matrix<DoubleDouble> matrix(window, window);
  DoubledLu::Vector rowSums(window);
  for (std::size_t i = 0; i < window; ++i) {
    for (std::size_t j = 0; j < window; ++j) {
      matrix(i, j) = DoubleDouble{1, 0} / DoubleDouble{static_cast<double>(i + j + 22), 0};
      rowSums[i] = rowSums[i] + matrix(i, j);
    }
  }
  DoubledLu(matrix).solve(rowSums);
  for (const double value : rounded(rowSums)) EXPECT_NEAR(value, 1, 1e-6);
}

}  // namespace
}  // namespace Wing::Details
