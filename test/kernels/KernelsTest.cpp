// Each kernel in both shapes, against plain loops in higher precision. Needs Kokkos alone.
#include <gtest/gtest.h>

#include <limits>
#include <random>

#include "details/linalg/kernels/Wing_Combine.hpp"
#include "details/linalg/kernels/Wing_Dots.hpp"
#include "details/linalg/kernels/Wing_Rows.hpp"

namespace Wing::Details {
namespace {

using Exec = Kokkos::DefaultExecutionSpace;
using Wide = std::complex<long double>;

template <class T, Shape kernelShape>
struct Variant {
  using Scalar = T;
  static constexpr Shape shape = kernelShape;
};

/// Random columns, whose stride is odd and longer than they are.
template <class Scalar>
class RandomColumns {
 public:
  using Info = ScalarInfo<Scalar>;

  RandomColumns(std::size_t rows, int count)
      : rows_(rows),
        device_("Wing::Test::columns", (rows + 2) | 1U, static_cast<std::size_t>(count)),
        host_(Kokkos::create_mirror(device_)) {
    std::mt19937 engine(static_cast<unsigned>(rows));
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (std::size_t k = 0; k < host_.span(); ++k) {
      host_.data()[k] = Info::from({uniform(engine), uniform(engine)});
    }
    Kokkos::deep_copy(device_, host_);
  }

  static Wide widen(Scalar value) {
    if constexpr (Info::isComplex) {
      return {static_cast<long double>(value.real()), static_cast<long double>(value.imag())};
    } else {
      return static_cast<long double>(value);
    }
  }

  Scalar* column(int j) const {
    return device_.data() + static_cast<std::size_t>(j) * device_.stride(1);
  }
  Wide before(std::size_t i, int j) const { return widen(host_(i, j)); }

  template <class Entry>
  VectorList<Entry> leading(int count) const {
    VectorList<Entry> list(rows_);
    for (int j = 0; j < count; ++j) list.push(column(j));
    return list;
  }

  /// The largest error of column j. Its padding must be as it was.
  template <class Expected>
  long double error(int j, const Expected& expected) const {
    const auto now = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), device_);
    long double largest = 0;
    for (std::size_t i = 0; i < now.extent(0); ++i) {
      const long double gap = std::abs(widen(now(i, j)) - (i < rows_ ? expected(i) : before(i, j)));
      if (!(gap <= largest)) largest = gap;
    }
    return largest;
  }

 private:
  using View = Kokkos::View<Scalar**, Kokkos::LayoutLeft, Exec>;
  std::size_t rows_;
  View device_;
  decltype(Kokkos::create_mirror(std::declval<View>())) host_;
};

template <class V>
class Kernels : public testing::Test {
 protected:
  static constexpr auto epsilon = static_cast<long double>(
      std::numeric_limits<typename ScalarInfo<typename V::Scalar>::Real>::epsilon());

  template <class Check>
  static void forAwkwardSizes(const Check& check) {
    for (const std::size_t rows : {0U, 1U, 7U, 33U, 513U, 4099U}) {
      for (const int count : {1, 2, 9, 10, 65}) {
        SCOPED_TRACE(std::to_string(rows) + " rows, " + std::to_string(count) + " vectors");
        check(RandomColumns<typename V::Scalar>(rows, count + 2), rows, count);
      }
    }
  }
};

// On a device the native shape is Rows too.
using Variants = testing::Types<
    Variant<double, shapeOf<Exec>>, Variant<double, Shape::Rows>, Variant<float, shapeOf<Exec>>,
    Variant<float, Shape::Rows>, Variant<Kokkos::complex<double>, shapeOf<Exec>>,
    Variant<Kokkos::complex<double>, Shape::Rows>, Variant<Kokkos::complex<float>, shapeOf<Exec>>,
    Variant<Kokkos::complex<float>, Shape::Rows>>;
TYPED_TEST_SUITE(Kernels, Variants, );

TYPED_TEST(Kernels, DotsConjugateTheLeftAndCopyTheRight) {
  using Scalar = typename TypeParam::Scalar;
  this->forAwkwardSizes([](const RandomColumns<Scalar>& columns, std::size_t rows, int count) {
    for (const Precision precision : {Precision::Working, Precision::Doubled}) {
      Product products[maxVectors];
      dots<Exec, Scalar, TypeParam::shape>(Exec(), columns.template leading<const Scalar>(count),
                                           columns.column(count), precision,
                                           columns.column(count + 1), products);
      for (int j = 0; j < count; ++j) {
        Wide expected;
        for (std::size_t i = 0; i < rows; ++i) {
          expected += std::conj(columns.before(i, j)) * columns.before(i, count);
        }
        const Wide got(static_cast<long double>(products[j].real.hi),
                       static_cast<long double>(products[j].imag.hi));
        EXPECT_LE(std::abs(got - expected), 4e-16L * static_cast<long double>(rows));
      }
    }
    EXPECT_EQ(columns.error(count + 1, [&](std::size_t i) { return columns.before(i, count); }), 0);
  });
}

TYPED_TEST(Kernels, CombineSumsInPlace) {
  using Scalar = typename TypeParam::Scalar;
  this->forAwkwardSizes([](const RandomColumns<Scalar>& columns, std::size_t /*rows*/, int count) {
    ShortList<Scalar> weights;
    for (int j = 0; j < count; ++j)
      weights.push(ScalarInfo<Scalar>::from(std::polar(1.0, j + 1.0)));
    combine<Exec, Scalar, TypeParam::shape>(Exec(), columns.template leading<const Scalar>(count),
                                            weights, columns.column(0));
    const auto sum = [&](std::size_t i) {
      Wide total;
      for (int j = 0; j < count; ++j)
        total += columns.widen(weights.items[j]) * columns.before(i, j);
      return total;
    };
    EXPECT_LE(columns.error(0, sum), 4 * count * TestFixture::epsilon);
  });
}

TYPED_TEST(Kernels, AStepHasItsLengthAndShowsASuspectRowAnywhere) {
  using Scalar = typename TypeParam::Scalar;
  for (const std::size_t rows : {0U, 1U, 7U, 33U, 4099U}) {
    const RandomColumns<Scalar> columns(rows, 5);
    const Step<Scalar> v{columns.column(0), columns.column(1), columns.column(2), columns.column(3),
                         columns.column(4)};
    const auto measure = [&](StepMeasures::Sum sum) {
      return measureStep(Exec(), rows, v).at[sum];
    };
    long double square = 0;
    for (std::size_t i = 0; i < rows; ++i)
      square += std::norm(columns.before(i, 0) - columns.before(i, 2));
    EXPECT_LE(std::abs(static_cast<long double>(measure(StepMeasures::Square)) - square),
              100 * TestFixture::epsilon * square);
    std::complex<long double> image = 0;
    for (std::size_t i = 0; i < rows; ++i) image += columns.before(i, 3) - columns.before(i, 1);
    EXPECT_LE(std::abs(static_cast<long double>(measure(StepMeasures::SumOfImage)) - image.real() -
                       image.imag()),
              10 * TestFixture::epsilon * static_cast<long double>(rows));
    EXPECT_EQ(measure(StepMeasures::Suspects), 0);
    // Both residuals become b, first in the last row alone.
    for (std::size_t count = 1; count <= rows; count += rows / 2 + 1) {
      for (const int residual : {1, 3}) {
        VectorList<const Scalar> b(count);
        b.push(v.b + rows - count);
        ShortList<Scalar> one;
        one.push(ScalarInfo<Scalar>::from(1));
        combine<Exec, Scalar>(Exec(), b, one, columns.column(residual) + rows - count);
      }
      EXPECT_EQ(measure(StepMeasures::Suspects), static_cast<double>(count));
    }
  }
}

}  // namespace
}  // namespace Wing::Details
