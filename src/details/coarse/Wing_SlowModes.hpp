// The slowest modes of the matrix that the solves have shown, cut into the pieces of the basis.
#ifndef WING_SLOWMODES_HPP
#define WING_SLOWMODES_HPP

#include "details/coarse/Wing_CoarseBasis.hpp"
#include "details/window/Wing_Window.hpp"

namespace Wing::Details {

/// The vectors that new modes are drawn from, besides the old modes.
template <class Scalar>
struct Candidates {
  std::vector<const Scalar*> corrections;
  bool hasOnes;
  const Scalar* weights;  ///< D; see Wing_BasisRows.hpp
};

/// The modes take no memory of their own: they are B times a coarse vector each.
template <class MV>
class SlowModes {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using Exec = typename Kernels::Exec;
  using Basis = CoarseBasis<Scalar, typename MV::device_type>;

  bool areKnown() const { return !modes_.empty(); }
  /// The size of A B, roughly.
  double imageScale() const { return imageScale_; }

  /// Keeps the combinations z with the least z^H A z / z^H D z, and makes them D-orthonormal within
  /// each piece. One application for each vector, and two reductions. It overwrites the
  /// images. Collective.
  void learn(Basis& basis, const Candidates<Scalar>& candidates, const Apply<MV>& a,
             Scratch<MV>& scratch) {
    const Span span{basis, modes_, candidates, scratch.kernels()};
    std::vector<Products> sums;
    for (std::size_t j = 0; j < span.size(); ++j) {
      Numbers unit(span.size());
      unit[j] = 1;
      span.form(unit, scratch.v(0));
      Scalar* const image = scratch.apply(a);
      span.maskAndShift(image, 0);
      sums.push_back(span.localProducts(image));
      multiplyByWeights(Exec(), basis.rows(), scratch.v(0), candidates.weights);
      sums.push_back(span.localProducts(scratch.v(0)));
    }
    const auto logs = sumLogWeights(Exec(), basis.rows(), candidates.weights);
    sums.push_back({asProduct(logs.at[0]), asProduct(logs.at[1])});
    scratch.kernels().reduce(sums);

    // In units of the geometric mean the modes fit single precision, whatever the units of A.
    const double meanWeight =
        std::exp(sums.back()[0].real.hi / std::max(sums.back()[1].real.hi, 1.0));
    if (!isFinitePositive(meanWeight)) return;
    const RitzVectors ritz =
        slowestModes(matrixOf(sums, 0, meanWeight), matrixOf(sums, 1, meanWeight), basis.modes(),
                     Kernels::scalarKind(), leastNewShare);
    if (!isFinitePositive(ritz.largestValue)) return;
    for (std::size_t k = 0; k < basis.modes(); ++k) {
      span.form({&ritz.weights(0, k), &ritz.weights(0, k) + span.size()}, scratch.v(0));
      writeColumn(Exec(), basis.rows(), basis.column(Columns::Images, k), scratch.v(0));
    }
    std::vector<double> grams = basis.stagedGrams(candidates.weights);
    scratch.kernels().reduce(grams);
    cutIntoPieces(basis, grams, meanWeight);
    imageScale_ = meanWeight * ritz.largestValue;
  }

  void serialize(const Archive& archive, const Basis& basis) {
    archive.field("modes", modes_, imageScale_);
    archive.require(modes_.empty() || modes_.size() == basis.modes(), "modes");
    for (const Numbers& mode : modes_)
      archive.require(mode.size() == groupSize * basis.groups(), "modes");
  }

 private:
  /// Of a vector beside the others. The Gram matrix squares it, and must keep a few digits.
  static constexpr double leastNewShare = std::max(1e-6, 100 * Kernels::epsilon);
  /// The same within a piece, where the modes have been rounded to single precision.
  static constexpr double leastLocalShare = 1e-5;

  /// The old modes, the corrections and the ones, each zero in the rows without weight.
  struct Span {
    std::size_t size() const {
      return modes.size() + candidates.corrections.size() + (candidates.hasOnes ? 1 : 0);
    }

    void maskAndShift(Scalar* v, Number shift) const {
      if (candidates.weights == nullptr && shift == 0.0) return;
      shiftAndMask(Exec(), basis.rows(), v, candidates.weights, Kernels::Info::from(shift));
    }

    void form(const Numbers& weights, Scalar* v) const {
      typename Kernels::Sources terms;
      Numbers factors;
      for (std::size_t i = 0; i < candidates.corrections.size(); ++i) {
        if (weights[modes.size() + i] == 0.0) continue;
        terms.push_back(candidates.corrections[i]);
        factors.push_back(weights[modes.size() + i]);
      }
      kernels.combine(v, terms, factors);
      Numbers c(groupSize * basis.groups());
      for (std::size_t k = 0; k < modes.size(); ++k) {
        for (std::size_t i = 0; i < c.size() && weights[k] != 0.0; ++i) {
          c[i] += weights[k] * modes[k][i];
        }
      }
      if (std::any_of(c.begin(), c.end(), [](Number z) { return z != 0.0; })) {
        basis.prolong(Columns::Basis, Kernels::scalarKind().flatten(c).data(), 1, v, v);
      }
      maskAndShift(v, candidates.hasOnes ? weights.back() : 0.0);
    }

    /// With a w that is zero in the rows without weight.
    Products localProducts(const Scalar* w) const {
      std::vector<double> parts(basis.width());
      if (!modes.empty()) basis.addRestriction(w, 1, parts.data());
      const Numbers c = Kernels::scalarKind().collapse(parts);
      Products products;
      for (const Numbers& mode : modes) {
        Number sum = 0;
        for (std::size_t i = 0; i < c.size(); ++i) sum += std::conj(mode[i]) * c[i];
        products.push_back({{sum.real(), 0}, {sum.imag(), 0}});
      }
      if (!candidates.corrections.empty()) {
        const Products more = kernels.localDots(candidates.corrections, w);
        products.insert(products.end(), more.begin(), more.end());
      }
      if (candidates.hasOnes) products.push_back(kernels.localSum(w));
      return products;
    }

    Basis& basis;
    const std::vector<Numbers>& modes;
    const Candidates<Scalar>& candidates;
    const Kernels& kernels;
  };

  /// The columns of the two matrices take turns in `sums`.
  static Matrix<Number> matrixOf(const std::vector<Products>& sums, std::size_t which,
                                 double unit) {
    Matrix<Number> matrix(sums.size() / 2, sums.size() / 2);
    for (std::size_t j = 0; j < matrix.rows(); ++j) {
      for (std::size_t i = 0; i < matrix.rows(); ++i) {
        matrix(i, j) = rounded(sums[2 * j + which][i]) / unit;
      }
    }
    return matrix;
  }

  void cutIntoPieces(Basis& basis, const std::vector<double>& grams, double unit) {
    const Numbers entries = Kernels::scalarKind().collapse(grams);
    const std::size_t layers = basis.modes() / groupSize;
    std::vector<Matrix<Number>> transforms;
    modes_.assign(basis.modes(), Numbers(groupSize * basis.groups()));
    for (std::size_t group = 0; group < basis.groups(); ++group) {
      Matrix<Number> gram(groupSize, groupSize);
      const Number* const first = &entries[groupSize * groupSize * group];
      std::transform(first, first + groupSize * groupSize, gram.data(),
                     [unit](Number z) { return z / unit; });
      transforms.push_back(orthonormalising(gram, leastLocalShare));
      const Matrix<Number> weights = adjointTimes(transforms.back(), gram);
      for (std::size_t k = 0; k < groupSize; ++k) {
        std::copy_n(&weights(0, k), groupSize,
                    &modes_[group % layers * groupSize + k][groupSize * group]);
      }
    }
    basis.adoptStaged(transforms);
  }

  std::vector<Numbers> modes_;
  double imageScale_ = 1;
};

}  // namespace Wing::Details

#endif
