// "Galerkin", "Precise WING", both of Fischer's methods, and "Rolling QR".
#ifndef WING_GRAMFIT_HPP
#define WING_GRAMFIT_HPP

#include "details/linalg/dense/Wing_DoubledLu.hpp"
#include "details/methods/Wing_Method.hpp"

namespace Wing::Details {

/// What a full window gives up for a new pair.
enum class Leaving {
  MostRedundant,  ///< the oldest, or one that adds little but noise
  Oldest,         ///< Christensen (2017); Austin, Chalmers and Warburton (2021)
  All             ///< Fischer (1998)
};

/// Solves (P^H Y + ridge) c = P^H r, for pairs with y_i = A z_i.
///
/// - With P = Y, c minimises ||r - Y c||^2 + sum |c_i|^2 ||y_i - A z_i||^2: the expected square of
///   the true residual, if the errors of the stored solves are independent.
/// - With P = Z and a definite A, it minimises the error in the energy norm.
///
/// The pairs are nearly dependent, so G = P^H Y is formed and factored in twice the working
/// precision. That errs no more than Gram-Schmidt does, and no vector ever moves.
///
/// Both triangles of Z^H Y are computed even for a symmetric A. Each y_i has a rounding error, and
/// perhaps an older matrix; a mirrored G would belong to no pairs at all, and lose half the digits.
///
/// The published methods, which do not choose the leaving pair, have no ridge above rounding. They
/// store exact pairs, and leave out one that brings no new direction or has no positive energy.
class GramFit final : public Method {
 public:
  /// `probe` is the side of P.
  GramFit(const MethodSettings& settings, Side probe, Leaving leaving);

  Fit fit(const Products& products) const override;
  std::optional<Curvature> oddCurvature() const override;
  void serialize(const Archive& archive, std::size_t lastSlot) override;

 private:
  bool admit(const NewPair& pair) override;
  void readmit(const std::vector<std::size_t>& slots, const std::vector<NewPair>& pairs) override;
  void forget() override;

  bool isEnergy() const { return needs().probe == Side::Solution; }
  bool isPublished() const { return leaving_ != Leaving::MostRedundant; }
  /// Rounding in the vectors, and in the final sum, acts like a relative error of this size.
  double roundingError() const { return (isEnergy() ? 32 : 9) * settings_.epsilon; }

  /// Sets the spare's row and column of G.
  void enter(const NewPair& pair);
  /// The real form of G, oldest pair first and scaled to a diagonal near 1.
  Matrix<DoubleDouble> scaledMatrix() const;
  /// The real form of `products`, as a right-hand side for scaledMatrix() times `scale`.
  DoubledLu::Vector scaledColumn(Products products, double scale) const;
  Numbers unscaled(const std::vector<double>& solution, double scale) const;
  void factor();
  /// What factor() adds to a row of scaledMatrix().
  double ridge(std::size_t row) const;
  /// The rows whose pivot owes more to G than to the ridge.
  std::size_t rank() const;

  /// Scaled: what the stored pairs leave unexplained of the spare's diagonal entry.
  double pivotOfSpare(const NewPair& pair) const;
  /// The trace of diag(weight(row)) G^-1, from the rows of so many pairs.
  template <class Weight>
  double weightedTraceOfInverse(std::size_t samples, const Weight& weight) const;
  std::size_t chooseLeaving(const NewPair& pair);
  /// Where several kinds of b take turns: the position of the oldest pair of the spare's kind.
  std::optional<std::size_t> oldestOfItsKind() const;
  /// Whether the pairs differ by less than the errors that their solves have left.
  bool isLimitedByNoise(const NewPair& pair) const;

  Leaving leaving_;
  Matrix<Product> entries_;     // p_i^H y_j, by slot
  std::vector<double> scales_;  // powers of two, by slot
  std::vector<double> errors_;  // the root of the ridge over the diagonal, by slot
  DoubledLu factors_;
  int thinnedInARow_ = 0;
  std::size_t sinceOldest_ = 0;  // the pairs that have left since the oldest last did
};

}  // namespace Wing::Details

#endif
