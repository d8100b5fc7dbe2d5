// "POD": a reduced model from the proper orthogonal decomposition of the stored solutions.
#ifndef WING_POD_HPP
#define WING_POD_HPP

#include "details/linalg/dense/Wing_Lapack.hpp"
#include "details/methods/Wing_SlotMatrix.hpp"

namespace Wing::Details {

/// The leading left singular vectors U of X come from X^H X. The guess is the U a that minimises
/// ||b - A U a||, with B standing for A X. The Galerkin condition U^H (b - A U a) = 0 would barely
/// see the pressure of a Stokes system, and lets its constant grow by many orders.
class Pod final : public Method {
 public:
  explicit Pod(const MethodSettings& settings)
      : Method(settings, {Side::RightHandSide, Precision::Working, /*exactPairs=*/true,
                          /*idleSolves=*/true, /*adjoint=*/Side::Solution}),
        correlation_(settings.windowSize),
        gram_(settings.windowSize) {}

  Fit fit(const Products& products) const override {
    const ScalarKind& scalars = settings_.scalars;
    const DenseSolution alpha = solveOnLeadingModes(
        scalars.expand(correlation_.inOrder(order_)), scalars.expand(gram_.inOrder(order_)),
        projections(scalars, products), settings_.epsilon / 2);
    return {scalars.collapse(alpha.values), alpha.rank / scalars.parts(), std::nullopt,
            std::nullopt};
  }

 private:
  bool admit(const NewPair& pair) override {
    correlation_.setSpare(order_, pair.adjoint);
    gram_.setSpare(order_, pair.products);
    order_.push();
    return true;
  }

  SlotMatrix correlation_;  // X^H X
  SlotMatrix gram_;         // B^H B
};

}  // namespace Wing::Details

#endif
