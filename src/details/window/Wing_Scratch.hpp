// The vectors that Wing hands to the caller's operators.
#ifndef WING_SCRATCH_HPP
#define WING_SCRATCH_HPP

#include <array>

#include "details/window/Wing_Distribution.hpp"
#include "details/window/Wing_Operators.hpp"

namespace Wing::Details {

/// A vector v like x, and its image, with as many columns as b. Whoever is handed them may
/// overwrite both. The first use of each allocates it, and is collective.
template <class MV>
class Scratch {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;

  Scratch(const Distribution<typename MV::map_type>& maps, const Kernels& kernels,
          std::size_t columns)
      : maps_(maps), kernels_(kernels), columns_(columns) {}

  const Kernels& kernels() const { return kernels_; }

  MV& v() {
    if (v_.is_null()) v_ = vLikeB().offsetViewNonConst(maps_.map(Side::Solution), 0);
    return *v_;
  }
  /// The same memory.
  MV& vLikeB() { return allocated(likeB_[0]); }
  MV& image() { return allocated(likeB_[1]); }
  /// One more, for a manager that does not share the residual of the caller's x. It is no scratch
  /// during that solve.
  MV& callersResidual() { return allocated(likeB_[2]); }

  Scalar* v(std::size_t j) { return Kernels::write(v(), j); }
  Scalar* image(std::size_t j) { return Kernels::write(image(), j); }

  /// image = A v, in column j.
  Scalar* apply(const Apply<MV>& a, std::size_t j = 0) {
    a(*v().getVector(j), *image().getVectorNonConst(j));
    return image(j);
  }

  /// The same for a v of noise, or of ones.
  Scalar* applyToNoise(const Apply<MV>& a, Noise noise) {
    Kernels::fillWithNoise(v(), 0, noise);
    return apply(a);
  }
  Scalar* applyToOnes(const Apply<MV>& a) {
    kernels_.fill(v(0), 1);
    return apply(a);
  }

  /// v = M image, in the first column.
  Scalar* precondition(const Apply<MV>& m) {
    kernels_.fill(v(0), 0);
    m(*image().getVector(0), *v().getVectorNonConst(0));
    return v(0);
  }

  /// Zeros for a rare task, which frees them when it ends. Collective, and so is OutOfMemory.
  Teuchos::RCP<MV> newVector(Side side, std::size_t columns = 1) const {
    typename MV::dual_view_type view;
    allocateTogether(kernels_.comm(), [&] {
      view = decltype(view)("Wing::Scratch::vector", kernels_.rows(), columns);
    });
    return Teuchos::rcp(new MV(maps_.map(side), view));
  }

  /// After the maps have been replaced by ones with the same rows.
  void follow() {
    v_.reset();
    for (Teuchos::RCP<MV>& each : likeB_) {
      if (!each.is_null()) each = each->offsetViewNonConst(maps_.map(Side::RightHandSide), 0);
    }
  }

 private:
  MV& allocated(Teuchos::RCP<MV>& vector) {
    if (vector.is_null()) vector = newVector(Side::RightHandSide, columns_);
    return *vector;
  }

  const Distribution<typename MV::map_type>& maps_;
  const Kernels& kernels_;
  std::size_t columns_;
  std::array<Teuchos::RCP<MV>, 3> likeB_;
  Teuchos::RCP<MV> v_;
};

}  // namespace Wing::Details

#endif
