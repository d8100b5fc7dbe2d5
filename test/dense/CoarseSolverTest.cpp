// The factors of G, against products with G itself.
#include <gtest/gtest.h>

#include "common/Grid.hpp"
#include "details/linalg/dense/Wing_CoarseSolver.hpp"

namespace Wing::Tests {
namespace {

/// A ring of groups in scrambled order. The sum of w (e_i - e_j)(e_i - e_j)^T over the pairs of
/// unknowns that may touch has the null vector of ones.
struct Ring {
  static constexpr std::size_t groups = 11;
  static constexpr std::size_t size = Details::groupSize * groups;

  Ring(Details::ScalarKind::Kind kind, double shift, double skew) : scalars(kind), g(size, size) {
    for (std::size_t i = 0; i < size; ++i) {
      g(i, i) += shift;
      for (std::size_t j = 0; j < i; ++j) {
        if (!touch(i / Details::groupSize, j / Details::groupSize)) continue;
        const double w = 1.1 + Tools::noise(static_cast<Tools::Id>(i), j);
        const Details::Number odd(skew * w,
                                  kind == Details::ScalarKind::Complex ? shift * w / 30 : 0);
        g(i, i) += w;
        g(j, j) += w;
        g(i, j) = -w + odd;
        g(j, i) = -w - odd;
      }
    }
  }

  static bool touch(std::size_t p, std::size_t q) {
    return p == q || (p + 4) % groups == q || (q + 4) % groups == p;
  }

  bool factor(double scale = 1) {
    Details::BlockPattern pattern;
    Details::Numbers blocks;
    for (std::size_t p = 0; p < groups; ++p) {
      for (std::size_t q = 0; q < groups; ++q) {
        if (!touch(p, q)) continue;
        pattern.columns.push_back(static_cast<int>(q));
        for (std::size_t k = 0; k < 16; ++k)
          blocks.push_back(scale * g(4 * p + k % 4, 4 * q + k / 4));
      }
      pattern.starts.push_back(static_cast<int>(pattern.columns.size()));
    }
    return solver.factor({pattern, Details::Envelope(pattern), scalars.flatten(blocks), scalars},
                         1e-11);
  }

  /// The largest error in solving for an x with a mean of zero, where b is off by `offset`.
  double error(double scale = 1, double offset = 0) {
    Details::Numbers x(size);
    Details::Numbers b(size, offset);
    for (std::size_t i = 0; i < size; ++i) {
      x[i] = (static_cast<double>(i) - (size - 1) / 2.0) *
             Details::Number(1, static_cast<double>(scalars.parts() - 1));
      for (std::size_t k = 0; k < size; ++k) b[k] += scale * g(k, i) * x[i];
    }
    std::vector<double> v = scalars.flatten(b);
    solver.solve(v.data());
    const Details::Numbers got = scalars.collapse(v);
    double sum = 0;
    for (std::size_t i = 0; i < size; ++i) sum += std::abs(got[i] - x[i]);
    return sum;
  }

  Details::ScalarKind scalars;
  Details::Matrix<Details::Number> g;
  Details::CoarseSolver solver;
};

constexpr Details::ScalarKind::Kind bothFields[] = {Details::ScalarKind::Real,
                                                    Details::ScalarKind::Complex};

TEST(CoarseSolver, SolvesDefiniteSystemsOfEitherSign) {
  for (const Details::ScalarKind::Kind kind : bothFields) {
    for (const double skew : {0.0, 3.0}) {
      for (const double scale : {1.0, -1e-20}) {
        Ring ring(kind, 0.5, skew);
        ASSERT_TRUE(ring.factor(scale));
        EXPECT_EQ(ring.solver.rank(), Ring::size);
        EXPECT_LE(ring.error(scale), 1e-10) << kind << ' ' << skew << ' ' << scale;
      }
    }
  }
}

TEST(CoarseSolver, IgnoresWhatASingularSystemCannotSolve) {
  for (const Details::ScalarKind::Kind kind : bothFields) {
    Ring ring(kind, 0, 0);
    ASSERT_TRUE(ring.factor());
    EXPECT_EQ(ring.solver.rank(), Ring::size - 1);
    EXPECT_LE(ring.error(1, 5), 1e-10);
    EXPECT_LE(ring.solver.inverseNorm(), 10);
  }
}

TEST(CoarseSolver, FindsANearlySingularDirection) {
  Ring ring(Details::ScalarKind::Real, 1e-7, 0);
  ASSERT_TRUE(ring.factor());
  EXPECT_EQ(ring.solver.rank(), Ring::size);
  EXPECT_NEAR(ring.solver.inverseNorm(), 1e7, 1e5);
}

TEST(CoarseSolver, RefusesWhatIsIndefiniteOrNotFinite) {
  for (const Details::ScalarKind::Kind kind : bothFields) {
    EXPECT_FALSE(Ring(kind, -1e-6, 0).factor());
    EXPECT_FALSE(Ring(kind, -8, 3).factor());
    EXPECT_FALSE(Ring(kind, 1, 0).factor(0));
    EXPECT_FALSE(Ring(kind, 1, 0).factor(std::numeric_limits<double>::infinity()));
  }
}

}  // namespace
}  // namespace Wing::Tests
