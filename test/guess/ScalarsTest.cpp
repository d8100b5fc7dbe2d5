// InitialGuess on multivectors of float and of complex numbers. The definitions are included, so
// that Trilinos need not have been built for them.
#include <Teuchos_config.h>
#ifndef HAVE_TEUCHOS_COMPLEX
#define HAVE_TEUCHOS_COMPLEX  // the traits that this switches on live in headers alone
#endif

#include "details/window/Wing_Deflator.hpp"
#include "support/Rig.hpp"

// These must follow the declarations.
#include <Tpetra_DistObject_def.hpp>
#include <Tpetra_MultiVector_def.hpp>
#include <Tpetra_Vector_def.hpp>

namespace Wing::Tests {
namespace {

template <class Scalar>
class Scalars : public testing::Test {
 protected:
  using Vectors = Tpetra::MultiVector<Scalar>;
  using Info = Details::ScalarInfo<typename Vectors::impl_scalar_type>;
  using Entry = std::function<std::complex<double>(Id)>;
  static constexpr double epsilon = Details::ColumnKernels<Vectors>::epsilon;

  Vectors make(const Entry& entry) const {
    Vectors v(map_, 1);
    const auto view = v.getLocalViewHost(Tpetra::Access::OverwriteAll);
    const std::vector<Id> ids = ownIds(*map_);
    for (std::size_t i = 0; i < ids.size(); ++i) view(i, 0) = Info::from(entry(ids[i]));
    return v;
  }

  /// Solves diag(1, 2, 3, 1, ...) x = b for each b in turn. Returns the largest error in the guess
  /// for the last.
  double lastError(const GuessChoice& choice, const std::vector<Entry>& sequence) const {
    const auto guess = createInitialGuess<Vectors>(choice.toList());
    double error = 0;
    for (const Entry& b : sequence) {
      const Vectors exact = make([&](Id i) { return b(i) / static_cast<double>(1 + i % 3); });
      Vectors x(map_, 1);
      guess->form(make(b), x);
      guess->update(exact);
      const auto got = x.getLocalViewHost(Tpetra::Access::ReadOnly);
      const auto wanted = exact.getLocalViewHost(Tpetra::Access::ReadOnly);
      error = 0;
      for (std::size_t i = 0; i < got.extent(0); ++i) {
        const double gap = std::abs(Details::toNumber(got(i, 0) - wanted(i, 0)));
        if (std::isnan(gap) || gap > error) error = gap;
      }
    }
    return error;
  }

  RCP<const Map> map_ = evenMap(1500);
};

using ScalarTypes = testing::Types<float, std::complex<double>, std::complex<float>>;
TYPED_TEST_SUITE(Scalars, ScalarTypes, );

TYPED_TEST(Scalars, ABInTheSpanGivesBackItsX) {
  const auto random = [](std::size_t k) -> typename TestFixture::Entry {
    return [k](Id i) { return std::complex<double>(noise(i, 2 * k), noise(i, 2 * k + 1)); };
  };
  const bool isComplex = TestFixture::Info::isComplex;
  const std::complex<double> weight(0.5, isComplex ? -2 : 0);
  std::vector<typename TestFixture::Entry> sequence;
  for (std::size_t k = 0; k < 11; ++k) sequence.push_back(random(k));
  sequence.emplace_back([&](Id i) { return weight * random(8)(i) - random(10)(i); });
  for (const std::string& method : methodNames()) {
    if (method == "Extrapolation") continue;
    EXPECT_LE(this->lastError({method, 4}, sequence), 100 * TestFixture::epsilon) << method;
  }
}

TYPED_TEST(Scalars, DeflationInvertsTheMatrixOnTheWindow) {
  using Vectors = typename TestFixture::Vectors;
  const auto z = [](Id i, std::size_t k) {
    return std::complex<double>(noise(i, 2 * k), noise(i, 2 * k + 1));
  };
  const auto diagonal = [](Id i) { return static_cast<double>(1 + i % 3); };
  const auto guess = createInitialGuess<Vectors>(GuessChoice{"Galerkin", 4}.toList());
  for (const std::size_t k : {0U, 1U, 1U, 2U}) {
    guess->add(this->make([&](Id i) { return z(i, k); }),
               this->make([&](Id i) { return diagonal(i) * z(i, k); }));
  }
  Details::Deflator<Vectors> deflator(*Details::GuessAccess::history(*guess).window());
  deflator.select(0, 1e4 * TestFixture::epsilon);
  const std::complex<double> weight(0.5, TestFixture::Info::isComplex ? -2 : 0);
  const auto exact = [&](Id i) { return weight * z(i, 0) - z(i, 2); };
  const Vectors r = this->make([&](Id i) { return diagonal(i) * exact(i); });
  const auto errorOf = [&](const Vectors& v) {
    const auto got = v.getLocalViewHost(Tpetra::Access::ReadOnly);
    const Vectors wanted = this->make(exact);
    double sum = 0;
    for (std::size_t i = 0; i < got.extent(0); ++i) {
      sum += std::abs(
          Details::toNumber(got(i, 0) - wanted.getLocalViewHost(Tpetra::Access::ReadOnly)(i, 0)));
    }
    return sum / 1500;
  };
  Vectors v(this->map_, 1);
  deflator.applyForGmres({}, r, v, {0});
  EXPECT_LE(errorOf(v), 100 * TestFixture::epsilon);
  // For CG it replaces whatever the preconditioner has put into the span of the window.
  deflator.applyForCg(
      [&](const Vectors&, Vectors& u) { u = this->make([&](Id i) { return weight * z(i, 1); }); },
      r, v, {0});
  EXPECT_LE(errorOf(v), 100 * TestFixture::epsilon);
}

TYPED_TEST(Scalars, PreciseWingGoesBelowThePapersFloor) {
  std::vector<typename TestFixture::Entry> sequence(20);
  for (std::size_t k = 0; k < sequence.size(); ++k) {
    const double time = 0.02 * static_cast<double>(k);
    sequence[k] = [time](Id i) { return std::polar(1.0, time * noise(i, 1) + 3 * noise(i, 2)); };
  }
  const double precise = this->lastError({"Precise WING"}, sequence);
  EXPECT_LE(precise, 1000 * TestFixture::epsilon);
  EXPECT_LE(precise, this->lastError({"WING"}, sequence) / 10);
  EXPECT_LE(this->lastError({"Extrapolation"}, sequence), 1e-4 + std::sqrt(TestFixture::epsilon));
}

}  // namespace
}  // namespace Wing::Tests
