// Whether some rows of the matrix are far larger than others, and hide them in the 2-norm; and
// whether all rows sum to zero.
#ifndef WING_ROWSCALES_HPP
#define WING_ROWSCALES_HPP

#include "details/control/Wing_Constants.hpp"
#include "details/window/Wing_Window.hpp"

namespace Wing::Details {

/// Knows the operator only by its products with single columns.
template <class MV>
class RowScales {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using Exec = typename Kernels::Exec;

  bool areUneven() const { return !sizes_.is_null(); }

  /// Null unless they are uneven.
  const Scalar* sizes() const { return areUneven() ? Kernels::read(*sizes_, 0) : nullptr; }

  /// Five applications and one reduction. It overwrites the work vectors, and the b in the spare
  /// slot, and brings the window's null space up to date. False for a matrix that is not finite.
  /// Collective.
  bool probe(Window<MV>& window, const Multiply<MV>& multiply,
             const Precondition<MV>& precondition) {
    const Kernels& kernels = window.kernels();
    const std::size_t rows = kernels.rows();
    const auto noise = window.slots().workLikeX()->getVectorNonConst(0);
    const auto image = window.slots().work(Work::Residual)->getVectorNonConst(0);
    Scalar* const sizes = window.slots().column(0).at(window.spare(0, Side::RightHandSide));
    const auto last = std::exchange(window.previous(0).last, std::nullopt);  // in case of a throw
    for (std::uint64_t k = 0; k < probes; ++k) {
      Kernels::fillWithNoise(*noise, k);
      multiply.apply(*noise, *image);
      addSizes(Exec(), rows, AddSizeRow<Scalar>{sizes, Kernels::read(*image, 0), k == 0});
    }
    noise->putScalar(1);
    multiply.apply(*noise, *image);
    window.previous(0).last = last;

    const double unbalanced = countUnbalancedRows(
        Exec(), rows, UnbalancedRow<Scalar>{Kernels::read(*image, 0), sizes, roundingOfSums});
    std::vector<Products> sums{{localSum(rows, {sizes, nullptr}), localSum(rows, {nullptr, sizes}),
                                asProduct(unbalanced),
                                localSum(rows, {Kernels::read(*image, 0), nullptr})}};
    kernels.reduce(sums);
    std::optional<Level<MV>> level;
    if (sums[0][2].real.hi == 0 && image->getGlobalLength() > 0)
      level.emplace(window.slots(), precondition);
    window.setLevel(level);
    vanishingImage_ = roundingOfSums * std::sqrt(sums[0][0].real.hi);
    // Beside far larger rows, or rows of zeros, the norm may be that small without a null vector.
    if (!level) vanishingImage_ = std::min(*vanishingImage_, 1e-3 * std::sqrt(sums[0][3].real.hi));
    window.nullSpace().recheck(window.slots(), multiply);
    // The mean square times the mean inverse square is 2 for equal rows, and f^2 / 2 for two fields
    // a factor f apart.
    const auto count = std::max(static_cast<double>(image->getGlobalLength()), 1.0);
    const double spread = sums[0][0].real.hi / count * (sums[0][1].real.hi / count);
    if (!isFinite(spread)) return false;
    // Without a preconditioner the bare solver neglects the small rows too.
    if (spread < Constants::spreadOfUnevenRows || !precondition) {
      sizes_.reset();
      return true;
    }
    if (sizes_.is_null()) {
      Teuchos::RCP<MV> room;
      allocateTogether(kernels.comm(), [&] { room = newSizes(window.slots()); });
      sizes_ = room;
    }
    kernels.copy(Kernels::write(*sizes_, 0), sizes);
    return true;
  }

  /// False where the matrix may have gained or lost a null vector since the last probe. One
  /// application and one reduction, in the work vectors, and as many for each known vector.
  /// Otherwise a level gets the weights of the present preconditioner.
  bool confirmsNullSpace(Window<MV>& window, const Multiply<MV>& multiply,
                         const Precondition<MV>& precondition) {
    Slots<MV>& slots = window.slots();
    if (!vanishingImage_) {  // after a restart
      vanishingImage_ = probes * roundingOfSums *
                        normOfImage(slots, multiply, [](MV& v) { Kernels::fillWithNoise(v, 0); });
    }
    const double image = normOfImage(slots, multiply, [](MV& v) { v.putScalar(1); });
    NullSpace<MV>& known = window.nullSpace();
    if ((image < *vanishingImage_) != known.level().has_value() ||
        !known.recheck(slots, multiply)) {
      return false;
    }
    if (known.level() && known.level()->hasWeights())
      known.setLevel(Level<MV>(slots, precondition));
    return true;
  }

  /// The squared norm of r with each row divided by its size, over this rank's rows.
  Product localSquare(const Scalar* r) const {
    return localSum(sizes_->getLocalLength(), {r, Kernels::read(*sizes_, 0)});
  }

  void transfer(const Archive& archive, const Slots<MV>& slots) {
    if (!archive.value("areUneven", areUneven())) return;
    if (sizes_.is_null()) sizes_ = newSizes(slots);
    slots.kernels().transfer(archive, "sizes", Rows::OfB, Kernels::write(*sizes_, 0));
  }

 private:
  static constexpr std::uint64_t probes = 4;
  /// A row's sum errs by a few epsilons, and by chance its size may come out a hundred times low.
  static constexpr double roundingOfSums = 1000 * Kernels::epsilon;

  static Product localSum(std::size_t rows, const SquaredRatioRow<Scalar>& terms) {
    return asProduct(sumSquaredRatios(Exec(), rows, terms));
  }

  static Teuchos::RCP<MV> newSizes(const Slots<MV>& slots) {
    const typename MV::dual_view_type view("Wing::RowScales::sizes", slots.kernels().rows(), 1);
    return Teuchos::rcp(new MV(slots.map(Side::RightHandSide), view));
  }

  /// Of the vector that fill() writes, after one application. It overwrites the work vectors.
  template <class Fill>
  static double normOfImage(Slots<MV>& slots, const Multiply<MV>& multiply, const Fill& fill) {
    const auto v = slots.workLikeX()->getVectorNonConst(0);
    const auto image = slots.work(Work::Residual)->getVectorNonConst(0);
    fill(*v);
    multiply.apply(*v, *image);
    const Scalar* const y = Kernels::read(*image, 0);
    return slots.kernels().rootsOfSums({slots.kernels().localDots({y}, y)})[0];
  }

  /// The ||A 1|| below which the constant is taken to be a null vector, until a probe says more.
  std::optional<double> vanishingImage_;
  Teuchos::RCP<MV> sizes_;
};

}  // namespace Wing::Details

#endif
