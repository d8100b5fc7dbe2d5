// "WING": Algorithms 1 and 2 of Wells, Knepley and Griffith.
#ifndef WING_PAPERWING_HPP
#define WING_PAPERWING_HPP

#include "details/linalg/dense/Wing_Lapack.hpp"
#include "details/methods/Wing_SlotMatrix.hpp"

namespace Wing::Details {

/// alpha = pinv(B^H B) B^H b. The products of one fit are the Gram matrix's next row.
class PaperWing final : public Method {
 public:
  explicit PaperWing(const MethodSettings& settings)
      : Method(settings, {Side::RightHandSide, Precision::Working, /*exactPairs=*/false,
                          /*idleSolves=*/true}),
        gram_(settings.windowSize) {}

  Fit fit(const Products& products) const override {
    const ScalarKind& scalars = settings_.scalars;
    const DenseSolution alpha =
        solveByPseudoinverse(scalars.expand(gram_.inOrder(order_)), projections(scalars, products),
                             settings_.pseudoinverseTolerance);
    return {scalars.collapse(alpha.values), alpha.rank / scalars.parts(), std::nullopt,
            std::nullopt};
  }

 private:
  bool admit(const NewPair& pair) override {
    gram_.setSpare(order_, pair.products);
    order_.push();
    return true;
  }

  SlotMatrix gram_;
};

}  // namespace Wing::Details

#endif
