// "POD": a reduced model from the proper orthogonal decomposition of the stored solutions.
#ifndef WING_POD_HPP
#define WING_POD_HPP

#include "dense/Wing_Lapack.hpp"
#include "guess/methods/Wing_SlotMatrix.hpp"

namespace Wing::Details {

/// The leading left singular vectors U of X come from X^H X. The guess is the Galerkin solution
/// U (U^H A U)^-1 U^H b, with B standing for A X.
class Pod final : public Method {
 public:
  explicit Pod(const MethodSettings& settings)
      : Method(settings, {Side::Solution, Precision::Working, /*exactPairs=*/true,
                          /*idleSolves=*/true}),
        correlation_(settings.windowSize),
        galerkin_(settings.windowSize) {}

  Fit fit(const Products& products) const override {
    const Field& field = settings_.field;
    const DenseSolution alpha = solveOnLeadingModes(
        field.expand(correlation_.inOrder(ring_)), field.expand(galerkin_.inOrder(ring_)),
        projections(field, products), settings_.epsilon / 2);
    return {field.collapse(alpha.values), alpha.rank / field.parts(), std::nullopt};
  }

 private:
  bool admit(PairVectors& vectors, const NewPair& pair) override {
    const Stored x{Side::Solution, ring_.spare()};
    const std::vector<Products> withX = vectors.dots(
        {{withSpare(Side::Solution), x}, {withSpare(Side::RightHandSide), x}}, Precision::Working);
    Products withB = pair.products;
    withB.back() = conjugate(withX[1].back());
    correlation_.setSpare(ring_, withX[0], withX[0]);
    galerkin_.setSpare(ring_, withB, withX[1]);
    ring_.push();
    return true;
  }

  SlotMatrix correlation_;  // X^H X
  SlotMatrix galerkin_;     // X^H B
};

}  // namespace Wing::Details

#endif
