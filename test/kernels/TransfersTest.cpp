// The kernels of a deflated iteration, in both shapes and every instruction set, against plain
// loops.
#include <gtest/gtest.h>

#include <vector>

#include "details/linalg/kernels/Wing_MatrixSweeps.hpp"
#include "details/linalg/kernels/Wing_Transfers.hpp"

namespace Wing::Tests {
namespace {

template <class Scalar>
class Transfers : public testing::Test {
 protected:
  using Exec = Kokkos::DefaultHostExecutionSpace;
  using Exact = std::complex<long double>;
  static constexpr std::size_t width = Details::groupSize;
  static constexpr std::size_t rows = 45;

  template <class T>
  static std::vector<T> wavy(std::size_t count, double step) {
    std::vector<T> items;
    items.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
      items.push_back(Details::ScalarInfo<T>::from(std::polar(1.0, step * static_cast<double>(i))));
    }
    return items;
  }

  template <class T>
  static Exact exact(const T& z) {
    return {Details::realPart(z), Details::imagPart(z)};
  }

  /// Two tiles of 38 and 7 rows, whose further segments overlap the first.
  template <Details::Shape shape>
  void check(bool isScrambled) {
    const std::vector<Details::Segment> segments{{0, 0, 38, 2, 0, 0},
                                                 {45, 3, 5, 0, 0, 0},
                                                 {50, 6, 1, 1, 0, 0},
                                                 {38, 38, 7, 1, 0, 0},
                                                 {51, 40, 4, 2, 0, 0}};
    const int tiles[] = {0, 3, 5};
    std::vector<int> list(rows + Details::rowsAhead);
    for (std::size_t i = 0; i < rows; ++i)
      list[i] = static_cast<int>(isScrambled ? 7 * i % rows : i);
    auto values = wavy<Details::Single<Scalar>>(width * 55, 0.7);
    const Details::SegmentedColumns<Details::Single<Scalar>> columns{
        2, tiles, segments.data(), isScrambled ? list.data() : nullptr, values.data()};
    const auto v = wavy<Scalar>(rows, 1.3);
    const auto c = wavy<Details::Double<Scalar>>(3 * width, 2.1);

    std::vector<Exact> dots(width * segments.size());
    std::vector<Exact> image(rows);
    for (std::size_t s = 0; s < segments.size(); ++s) {
      for (std::size_t k = 0; k < width * static_cast<std::size_t>(segments[s].count); ++k) {
        const auto row = static_cast<std::size_t>(list[segments[s].firstRow + k / width]);
        const Exact value = exact(values[width * segments[s].first + k]);
        dots[width * s + k % width] += std::conj(value) * exact(v[row]);
        image[row] +=
            value * exact(c[width * static_cast<std::size_t>(segments[s].group) + k % width]);
      }
    }

    std::vector<Details::Double<Scalar>> sums(2 * dots.size());
    Details::restrictToSegments<Exec, Scalar, shape>(
        Exec(), {{{columns, v.data(), sums.data()}, {columns, v.data(), &sums[dots.size()]}}, 2});
    std::vector<Scalar> added(rows);
    std::vector<Scalar> alone = v;
    Details::prolongFromSegments<Exec, Scalar, shape>(Exec(),
                                                      {columns, c.data(), v.data(), added.data()});
    Details::prolongFromSegments<Exec, Scalar, shape>(Exec(),
                                                      {columns, c.data(), nullptr, alone.data()});
    Exec().fence();
    for (std::size_t i = 0; i < sums.size(); ++i) {
      EXPECT_LE(std::abs(exact(sums[i]) - dots[i % dots.size()]), 1e-13) << i;
    }
    const double bound =
        30.0 * std::numeric_limits<typename Details::ScalarInfo<Scalar>::Real>::epsilon();
    for (std::size_t i = 0; i < rows; ++i) {
      EXPECT_LE(std::abs(exact(alone[i]) - image[i]), bound) << i;
      EXPECT_LE(std::abs(exact(added[i]) - image[i] - exact(v[i])), bound) << i;
    }
  }
};

using TransferScalars =
    testing::Types<float, double, Kokkos::complex<float>, Kokkos::complex<double>>;
TYPED_TEST_SUITE(Transfers, TransferScalars, );

TYPED_TEST(Transfers, AgreeWithPlainLoops) {
  using Details::InstructionSet;
  for (const bool isScrambled : {false, true}) {
    this->template check<Details::Shape::Rows>(isScrambled);
    for (const auto set : {InstructionSet::Generic, InstructionSet::Avx2, InstructionSet::Avx512}) {
      if (!Details::isAvailable(set)) continue;
      const InstructionSet best = std::exchange(Details::instructionSet(), set);
      this->template check<Details::Shape::Chunks>(isScrambled);
      Details::instructionSet() = best;
    }
  }
}

TEST(Checksum, ShowsAnyBitAnExchangeAndTwoSigns) {
  const auto sumOf = [](const std::vector<double>& v) {
    return Details::checksum(Kokkos::DefaultHostExecutionSpace(), v.data(), v.size());
  };
  std::vector<double> v(19, -1);
  v[4] = 4;
  const std::uint64_t first = sumOf(v);
  auto* const bytes = reinterpret_cast<unsigned char*>(v.data());
  for (std::size_t bit = 0; bit < 64 * v.size(); ++bit) {
    bytes[bit / 8] ^= 1U << bit % 8;
    EXPECT_NE(sumOf(v), first) << bit;
    bytes[bit / 8] ^= 1U << bit % 8;
  }
  EXPECT_EQ(sumOf(v), first);
  std::swap(v[4], v[5]);
  EXPECT_NE(sumOf(v), first);
  std::swap(v[4], v[5]);
  v[0] = v[1] = 1;
  EXPECT_NE(sumOf(v), first);
}

}  // namespace
}  // namespace Wing::Tests
