// The level of x, where the matrix maps a constant to zero, as it does between closed walls.
#ifndef WING_LEVEL_HPP
#define WING_LEVEL_HPP

#include "details/window/Wing_Slots.hpp"

namespace Wing::Details {

/// z = M r, for one column; empty without a preconditioner.
template <class MV>
using Precondition = std::function<void(const MV& r, MV& z)>;

/// The mean of x. A Krylov solver keeps the mean with the weights M^-1 1, so those are taken where
/// they can be had: for a diagonal preconditioner M. All is collective.
template <class MV>
class Level {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using Exec = typename Kernels::Exec;

  /// To be loaded.
  Level() = default;

  /// Two applications of the preconditioner, in the work vectors.
  Level(Slots<MV>& slots, const Precondition<MV>& precondition)
      : total_(static_cast<double>(slots.map(Side::Solution)->getGlobalNumElements())) {
    if (!precondition) return;
    const Kernels& kernels = slots.kernels();
    const std::size_t rows = kernels.rows();
    const auto r = slots.work(Work::Residual)->getVectorNonConst(0);
    const auto z = slots.workLikeX()->getVectorNonConst(0);
    r->putScalar(1);
    precondition(*r, *z);
    invertRows(Exec(), rows, ReciprocalRow<Scalar>{Kernels::write(*r, 0), Kernels::read(*z, 0)});
    precondition(*r, *z);
    Scalar* const error = Kernels::write(*z, 0);
    shiftRows(Exec(), rows, ShiftRow<Scalar>{error, Kernels::Info::from(-1)});
    std::vector<Products> sums{kernels.localDots({error}, error),
                               {kernels.localSum(Kernels::read(*r, 0))}};
    kernels.reduce(sums);
    const double square = sums[0][0].real.hi;
    const Number total = rounded(sums[1][0]);
    if (!isFinite(square) || square > Kernels::epsilon * total_.real() ||
        !isFinitePositive(std::abs(total))) {
      return;
    }
    total_ = total;
    allocateTogether(kernels.comm(), [&] { weights_.emplace("Wing::Level::weights", rows, 1); });
    kernels.copy(weights_->data(), Kernels::read(*r, 0));
  }

  bool hasWeights() const { return weights_.has_value(); }

  bool isSameAs(const Level& other, const Kernels& kernels) const {
    if (!weights_ || !other.weights_) return !weights_ && !other.weights_;
    const Product gap = kernels.localSquaredDistance(weights_->data(), other.weights_->data());
    return !kernels.holdsOnAnyRank(gap.real.hi > 0);
  }

  /// Shifts x to the level of x0, which is zero for a null x0. One reduction.
  void shift(const Kernels& kernels, Scalar* x, const Scalar* x0) const {
    std::vector<Products> sums{{kernels.localSum(x, x0, weights_ ? weights_->data() : nullptr)}};
    kernels.reduce(sums);
    shiftRows(Exec(), kernels.rows(),
              ShiftRow<Scalar>{x, Kernels::Info::from(-rounded(sums[0][0]) / total_)});
  }

  void transfer(const Archive& archive, const Kernels& kernels) {
    archive.field("total", total_);
    if (!archive.value("hasWeights", weights_.has_value())) return;
    if (!weights_) weights_.emplace("Wing::Level::weights", kernels.rows(), 1);
    kernels.transfer(archive, "weights", Rows::OfX, weights_->data());
  }

 private:
  std::optional<typename MV::dual_view_type::t_dev> weights_;
  Number total_;  // of the weights
};

}  // namespace Wing::Details

#endif
