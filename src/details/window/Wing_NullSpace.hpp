// The directions that the matrix is known to map to zero.
#ifndef WING_NULLSPACE_HPP
#define WING_NULLSPACE_HPP

#include "details/window/Wing_Level.hpp"

namespace Wing::Details {

/// The constant, and a few vectors that refused guesses have shown. Those are orthonormal, and have
/// a level of zero. They serve all columns. All that takes a vector is collective.
template <class MV>
class NullSpace {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;

  bool isEmpty() const { return !level_ && vectors_.empty(); }
  /// Empty where the matrix determines it.
  const std::optional<Level<MV>>& level() const { return level_; }
  void setLevel(std::optional<Level<MV>> level) { level_ = std::move(level); }

  /// Moves x within this space until x - x0 has no part in it. A null x0 stands for zero. One
  /// reduction for the level, and one for the vectors.
  void removeFrom(const Kernels& kernels, Scalar* x, const Scalar* x0 = nullptr) const {
    if (level_) level_->shift(kernels, x, x0);
    if (vectors_.empty()) return;
    typename Kernels::Sources terms;
    for (const Vector& v : vectors_) terms.push_back(v.entries.data());
    std::vector<Products> sums{kernels.localDots(terms, x), x0 != nullptr
                                                                ? kernels.localDots(terms, x0)
                                                                : Products(terms.size())};
    kernels.reduce(sums);
    Numbers weights;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      weights.push_back(rounded(sums[1][i]) - rounded(sums[0][i]));
    }
    terms.push_back(x);
    weights.emplace_back(1);
    kernels.combine(x, terms, weights);
  }

  /// Takes in the direction of the vector in column j of the second work vector, unless A leaves
  /// more than `mostImage` of its length. One application.
  void offer(Slots<MV>& slots, std::size_t j, const Multiply<MV>& multiply, double mostImage) {
    if (vectors_.size() == mostVectors) return;
    const Kernels& kernels = slots.kernels();
    removeFrom(kernels, Kernels::write(*slots.workLikeX(), j));
    const auto [length, image] = lengths(slots, j, multiply);
    if (!isFinitePositive(length) || !isFinite(image) || image > mostImage * length) return;
    Storage v;
    try {
      allocateTogether(kernels.comm(),
                       [&] { v = Storage("Wing::NullSpace::vector", kernels.rows(), 1); });
    } catch (const OutOfMemory&) {
      return;  // later guesses with this direction are refused as this one was
    }
    kernels.combine(v.data(), {Kernels::read(*slots.workLikeX(), j)}, {1 / length});
    vectors_.push_back({v, mostImage});
  }

  /// Drops the vectors, and returns false, if the matrix has come to see one. An application each,
  /// in the work vectors.
  bool recheck(Slots<MV>& slots, const Multiply<MV>& multiply) {
    const auto isSeen = [&](const Vector& v) {
      slots.kernels().copy(Kernels::write(*slots.workLikeX(), 0), v.entries.data());
      const double image = lengths(slots, 0, multiply).second;
      return !isFinite(image) || image > v.mostImage;
    };
    if (std::none_of(vectors_.begin(), vectors_.end(), isSeen)) return true;
    vectors_.clear();
    return false;
  }

  void transfer(const Archive& archive, const Kernels& kernels) {
    if (Level<MV>* const level = archive.optional("hasLevel", level_)) {
      level->transfer(archive.part("level"), kernels);
    }
    const std::size_t count = archive.value("vectors", vectors_.size());
    archive.require(count <= mostVectors, "vectors");
    for (std::size_t k = 0; k < count; ++k) {
      if (archive.isLoading())
        vectors_.push_back({Storage("Wing::NullSpace::vector", kernels.rows(), 1), 0});
      const Archive part = archive.part(std::to_string(k));
      part.field("mostImage", vectors_[k].mostImage);
      kernels.transfer(part, "entries", Rows::OfX, vectors_[k].entries.data());
    }
  }

 private:
  using Storage = typename MV::dual_view_type::t_dev;

  struct Vector {
    Storage entries;  ///< of length 1
    double mostImage;
  };

  /// An error in b that keeps its shape excites one direction, however large the null space is.
  static constexpr std::size_t mostVectors = 4;

  /// Of column j of the second work vector, and of its image.
  static std::pair<double, double> lengths(Slots<MV>& slots, std::size_t j,
                                           const Multiply<MV>& multiply) {
    const auto v = slots.workLikeX()->getVectorNonConst(j);
    const auto image = slots.work(Work::Residual)->getVectorNonConst(j);
    multiply.apply(*v, *image);
    std::vector<Products> squares;
    for (const Scalar* entries : {Kernels::read(*v, 0), Kernels::read(*image, 0)}) {
      squares.push_back(slots.kernels().localDots({entries}, entries));
    }
    slots.kernels().reduce(squares);
    return {std::sqrt(squares[0][0].real.hi), std::sqrt(squares[1][0].real.hi)};
  }

  std::optional<Level<MV>> level_;
  std::vector<Vector> vectors_;
};

}  // namespace Wing::Details

#endif
