// "Galerkin": the guess whose residual is orthogonal to the window.
#ifndef WING_GALERKIN_HPP
#define WING_GALERKIN_HPP

#include "details/linalg/dense/Wing_DoubledLu.hpp"
#include "details/methods/Wing_Method.hpp"

namespace Wing::Details {

/// Solves (Z^H Y) c = Z^H r, for pairs with y_i = A z_i. For a definite A this minimises the error
/// in the energy norm. The z_i are nearly dependent, so G = Z^H Y is formed and factored in twice
/// the working precision, and no vector ever moves.
///
/// Both triangles of G are computed even for a symmetric A. Each y_i has a rounding error, and
/// perhaps an older matrix; a mirrored G would belong to no pairs at all, and lose half the digits.
class Galerkin final : public Method {
 public:
  explicit Galerkin(const MethodSettings& settings);

  Fit fit(const Products& products) const override;
  std::optional<Curvature> oddCurvature() const override;

 private:
  bool admit(SlotOperations& vectors, const NewPair& pair) override;
  void readmit(SlotOperations& vectors, const std::vector<std::size_t>& slots,
               const std::vector<NewPair>& pairs) override;
  void forget() override {
    thinning_ = {};
    sinceOldest_ = 0;
  }
  void transferState(const Archive& archive) override;

  /// Sets the spare's row and column of G.
  void enter(const NewPair& pair);
  /// The real form of G, oldest pair first and scaled to a diagonal near 1.
  Matrix<DoubleDouble> scaledMatrix() const;
  /// The real form of `products`, as a right-hand side for scaledMatrix() times `scale`.
  DoubledLu::Vector scaledColumn(Products products, double scale) const;
  Numbers unscaled(const std::vector<double>& solution, double scale) const;
  void factor();
  /// Where several kinds of b take turns: the position of the oldest pair of the spare's kind.
  std::optional<std::size_t> oldestOfItsKind() const;
  /// Whether the pairs differ by less than the error that the solve of `pair` has left.
  bool isLimitedByNoise(const NewPair& pair) const;

  Matrix<Product> entries_;     // z_i^H y_j, by slot
  std::vector<double> scales_;  // powers of two, by slot
  DoubledLu factors_;
  Thinning thinning_;
  std::size_t sinceOldest_ = 0;  // the pairs that have left since the oldest last did
};

}  // namespace Wing::Details

#endif
