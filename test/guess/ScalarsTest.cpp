// InitialGuess and the coarse space on multivectors of float and of complex numbers. The
// definitions are included, so that Trilinos need not have been built for them.
#include <Teuchos_config.h>
#ifndef HAVE_TEUCHOS_COMPLEX
#define HAVE_TEUCHOS_COMPLEX  // the traits that this switches on live in headers alone
#endif

#include "details/coarse/Wing_Deflator.hpp"
#include "support/Rig.hpp"

// These must follow the declarations.
#include "support/ScalarDefinitions.hpp"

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
  std::vector<typename TestFixture::Entry> sequence(11);
  for (std::size_t k = 0; k < sequence.size(); ++k) sequence[k] = random(k);
  sequence.emplace_back([&](Id i) { return weight * random(8)(i) - random(10)(i); });
  for (const std::string& method : methodNames()) {
    if (method == "Extrapolation") continue;
    EXPECT_LE(this->lastError({method, 4}, sequence), 100 * TestFixture::epsilon) << method;
  }
}

TYPED_TEST(Scalars, ACheckpointKeepsItsPairsAndItsScalar) {
  using Vectors = typename TestFixture::Vectors;
  const ScratchFolder folder;
  const auto random = [this](std::size_t k) {
    return this->make([k](Id i) { return std::complex<double>(noise(i, k), noise(i, k + 9)); });
  };
  const auto saved = createInitialGuess<Vectors>();
  for (std::size_t k = 0; k < 3; ++k) saved->add(random(k + 3), random(k));
  saved->save(folder / "history");
  const auto loaded = createInitialGuess<Vectors>();
  loaded->load(folder / "history");
  Vectors x = random(7);
  loaded->form(random(1), x);
  const Vectors wanted = random(4);
  const auto got = x.getLocalViewHost(Tpetra::Access::ReadOnly);
  const auto expected = wanted.getLocalViewHost(Tpetra::Access::ReadOnly);
  for (std::size_t i = 0; i < got.extent(0); ++i) {
    ASSERT_LE(std::abs(Details::toNumber(got(i, 0) - expected(i, 0))), 100 * TestFixture::epsilon);
  }
  EXPECT_TRUE(mentions(errorOf([&] { createInitialGuess<MV>()->load(folder / "history"); }),
                       {"its scalar is", "that of the history is double"}));
}

/// Conjugate gradients, since Belos needs a BLAS for the scalar. Returns the iterations.
template <class Vectors, class Precondition>
int iterate(const Details::OperatorOf<Vectors>& a, const Precondition& precondition,
            const Vectors& b, Vectors& x, double tolerance) {
  const auto dot = [](const Vectors& u, const Vectors& v) {
    const Details::ColumnKernels<Vectors> kernels(*u.getMap());
    std::vector<Details::Products> sums{
        kernels.localDots({kernels.read(u, 0)}, kernels.read(v, 0))};
    kernels.reduce(sums);
    return sums[0][0].real.hi;
  };
  const auto add = [](Vectors& to, double keep, double weight, const Vectors& from) {
    const Details::ColumnKernels<Vectors> kernels(*to.getMap());
    kernels.combine(kernels.write(to, 0), {kernels.read(to, 0), kernels.read(from, 0)},
                    {keep, weight});
  };
  Vectors r(b.getMap(), 1), z(b.getMap(), 1), p(b.getMap(), 1), image(b.getMap(), 1);
  const auto findResidual = [&] {
    a.apply(x, r);
    add(r, -1, 1, b);
  };
  findResidual();
  int iterations = 0;
  for (double before = 1; dot(r, r) > tolerance * tolerance * dot(b, b) && iterations < 500;
       ++iterations) {
    precondition(r, z);
    const double now = dot(r, z);
    add(p, now / std::exchange(before, now), 1, z);
    a.apply(p, image);
    add(x, 1, now / dot(p, image), p);
    findResidual();
  }
  return iterations;
}

// A Laplacian with a phase on each edge, which is Hermitian and has complex slow modes.
TYPED_TEST(Scalars, DeflationShortensConjugateGradients) {
  using Vectors = typename TestFixture::Vectors;
  const RCP<Matrix> real = Grid(30).matrix({});
  this->map_ = real->getRowMap();
  Tpetra::CrsMatrix<TypeParam> a(real->getCrsGraph());
  const auto from = real->getLocalMatrixHost();
  for (LocalId i = 0; i < from.numRows(); ++i) {
    const auto row = from.rowConst(i);
    for (LocalId k = 0; k < row.length; ++k) {
      const auto apart = static_cast<double>(real->getColMap()->getGlobalElement(row.colidx(k)) -
                                             this->map_->getGlobalElement(i));
      const TypeParam value = TestFixture::Info::from(
          row.value(k) * std::polar(1.0, TestFixture::Info::isComplex ? 0.01 * apart : 0));
      a.replaceLocalValues(i, 1, &value, &row.colidx(k));
    }
  }
  a.fillComplete();
  const Details::RowRange all{0, Details::localSize(*this->map_)};
  for (const auto& [entries, share] : {std::pair{true, 0.45}, {false, 0.8}}) {
    const auto guess = createInitialGuess<Vectors>(GuessChoice{"Galerkin", 8}.toList());
    const auto rightHandSide = [&](std::size_t k) {
      return this->make(
          [k](Id i) { return std::complex<double>(noise(i, 2 * k), noise(i, 2 * k + 1)); });
    };
    int bare = 0;
    for (std::size_t k = 0; k < 8; ++k) {
      Vectors x(this->map_, 1);
      const Vectors b = rightHandSide(k);
      bare = iterate(
          a, [](const Vectors& r, Vectors& z) { z.assign(r); }, b, x, 1e-4);
      guess->add(x, b);
    }
    auto& window = *Details::historyOf(*guess).window();
    Details::CoarseSpace<Vectors> space;
    space.update({{[&](const Vectors& v, Vectors& y) { a.apply(v, y); }, nullptr},
                  {{entries ? &a : nullptr, all, all, true}},
                  nullptr},
                 window);
    EXPECT_GE(space.dimension(), entries ? 40U : 8U);
    Details::Deflator<Vectors> deflator(space, window.scratch());
    Vectors x(this->map_, 1);
    const Vectors b = rightHandSide(8);
    deflator.correct(b, x);
    const auto precondition = [&](const Vectors& r, Vectors& z) { deflator.applyForCg({}, r, z); };
    EXPECT_LE(iterate(a, precondition, b, x, 1e-4), share * bare) << entries;
  }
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
