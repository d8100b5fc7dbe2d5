// Whether some rows of the matrix are far larger than others, and hide them in the 2-norm; and
// whether all rows sum to zero.
#ifndef WING_ROWSCALES_HPP
#define WING_ROWSCALES_HPP

#include "details/control/Wing_Constants.hpp"
#include "details/subspace/window/Wing_Window.hpp"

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
                                asProduct(unbalanced)}};
    kernels.reduce(sums);
    std::optional<Level<MV>> level;
    if (sums[0][2].real.hi == 0 && image->getGlobalLength() > 0)
      level.emplace(window.slots(), precondition);
    window.setLevel(level);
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
    kernels.copy(allocatedSizes(window.slots()), sizes);
    return true;
  }

  /// The squared norm of r with each row divided by its size, over this rank's rows.
  Product localSquare(const Scalar* r) const {
    return localSum(sizes_->getLocalLength(), {r, Kernels::read(*sizes_, 0)});
  }

  void transfer(const Archive& archive, const Slots<MV>& slots) {
    if (!archive.value("areUneven", areUneven())) return;
    slots.kernels().transfer(archive, "sizes", Rows::OfB, allocatedSizes(slots));
  }

 private:
  static constexpr std::uint64_t probes = 4;
  /// A row's sum errs by a few epsilons, and by chance its size may come out a hundred times low.
  static constexpr double roundingOfSums = 1000 * Kernels::epsilon;

  static Product localSum(std::size_t rows, const SquaredRatioRow<Scalar>& terms) {
    return asProduct(sumSquaredRatios(Exec(), rows, terms));
  }

  Scalar* allocatedSizes(const Slots<MV>& slots) {
    if (sizes_.is_null()) {
      const typename MV::dual_view_type view("Wing::RowScales::sizes", slots.kernels().rows(), 1);
      sizes_ = Teuchos::rcp(new MV(slots.map(Side::RightHandSide), view));
    }
    return Kernels::write(*sizes_, 0);
  }

  Teuchos::RCP<MV> sizes_;
};

}  // namespace Wing::Details

#endif
