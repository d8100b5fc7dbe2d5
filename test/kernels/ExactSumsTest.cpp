// The doubled arithmetic against exact integers. Needs Kokkos alone, and is also built with
// -ffast-math -march=native.
#include <gtest/gtest.h>

#include <random>

#include "details/linalg/kernels/Wing_Dots.hpp"

namespace Wing::Details {
namespace {

__extension__ using Integer = __int128;

Integer exactly(DoubleDouble value) {
  return static_cast<Integer>(value.hi) + static_cast<Integer>(value.lo);
}

/// Whole numbers of 44 bits: products need 88, and their sum fits two words.
struct WholeVectors {
  explicit WholeVectors(std::size_t rows) {
    std::mt19937_64 engine(rows);
    std::uniform_int_distribution<long long> uniform(-(1LL << 43), 1LL << 43);
    for (std::size_t i = 0; i < rows; ++i) {
      const long long u = uniform(engine);
      const long long v = uniform(engine);
      left.push_back(static_cast<double>(u));
      right.push_back(static_cast<double>(v));
      product += Integer{u} * v;
    }
  }

  std::vector<double> left;
  std::vector<double> right;
  Integer product = 0;
};

TEST(ExactSums, SumsAndProductsOfTwoNumbersLoseNothing) {
  const WholeVectors v(1000);
  for (std::size_t i = 0; i < v.left.size(); ++i) {
    const auto a = static_cast<Integer>(v.left[i]);
    const auto b = static_cast<Integer>(v.right[i]);
    EXPECT_TRUE(exactly(twoProduct(v.left[i], v.right[i])) == a * b);
    EXPECT_TRUE(exactly(twoProductBySplitting(v.left[i], v.right[i])) == a * b);
    EXPECT_TRUE(exactly(twoSum(v.left[i], 0x1p40 * v.right[i])) == a + b * (Integer{1} << 40));
    const DoubleDouble gap = twoProduct(v.left[i], v.right[i]) / DoubleDouble{v.right[i], 0} -
                             DoubleDouble{v.left[i], 0};
    EXPECT_LE(std::abs(gap.hi), 1e-30 * std::abs(v.left[i]));
  }
}

TEST(ExactSums, EveryInstructionSetGivesTheExactDotProduct) {
  const WholeVectors v(5003);
  const double* const vectors[] = {v.left.data()};
  const Chunk<double> chunk{vectors, 1, 0, v.left.size()};
  for (const auto set : {InstructionSet::Generic, InstructionSet::Avx2, InstructionSet::Avx512}) {
    if (!isAvailable(set)) continue;
    SCOPED_TRACE(static_cast<int>(set));
    const HostLoops<double> loops = hostLoops<double>(set);
    DoubleDouble doubled{};
    DoubleDouble working{};
    loops.dots(chunk, v.right.data(), Precision::Doubled, nullptr, &doubled);
    loops.dots(chunk, v.right.data(), Precision::Working, nullptr, &working);
    EXPECT_TRUE(exactly(doubled) == v.product);
    EXPECT_FALSE(exactly(working) == v.product);
    EXPECT_NEAR(working.hi / doubled.hi, 1, 1e-12);

    std::vector<double> negated(v.left.size());
    const double weight = -1;
    loops.combine(chunk, &weight, negated.data());
    for (double& value : negated) value = -value;
    EXPECT_EQ(negated, v.left);
  }
}

template <Shape shape>
void expectExactDot() {
  using Exec = Kokkos::DefaultExecutionSpace;
  WholeVectors v(9001);
  const auto onDevice = [](std::vector<double>& values) {
    return Kokkos::create_mirror_view_and_copy(
        Exec::memory_space(),
        Kokkos::View<double*, Kokkos::HostSpace>(values.data(), values.size()));
  };
  const auto left = onDevice(v.left);
  const auto right = onDevice(v.right);
  VectorList<const double> vectors(v.left.size());
  vectors.push(left.data());
  Product product;
  dots<Exec, double, shape>(Exec(), vectors, right.data(), Precision::Doubled, nullptr, &product);
  EXPECT_TRUE(exactly(product.real) == v.product);
}

TEST(ExactSums, BothShapesGiveTheExactDotProduct) {
  expectExactDot<shapeOf<Kokkos::DefaultExecutionSpace>>();
  expectExactDot<Shape::Rows>();
}

}  // namespace
}  // namespace Wing::Details
