// Gaussian elimination in double-double.
#ifndef WING_DOUBLEDLU_HPP
#define WING_DOUBLEDLU_HPP

#include <optional>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

/// G = L U, without exchanging rows. That is stable where the symmetric part of G is definite, and
/// elsewhere the sixteen spare digits absorb the growth. A zero pivot gives results that are not
/// finite.
class DoubledLu {
 public:
  using Vector = std::vector<DoubleDouble>;

  DoubledLu() = default;
  explicit DoubledLu(Matrix<DoubleDouble> matrix);

  std::size_t size() const { return factors_.rows(); }
  double pivot(std::size_t i) const { return factors_(i, i).hi; }

  /// v = G^-1 v, for the leading block of G that is as long as v.
  void solve(Vector& v) const;

  /// For a symmetric G: a v for which v^T G v and G(0, 0) have opposite signs, if there is one.
  std::optional<std::vector<double>> opposingDirection() const;

 private:
  void substituteBack(Vector& v) const;

  Matrix<DoubleDouble> factors_;
  Vector reciprocals_;  // of the pivots
};

}  // namespace Wing::Details

#endif
