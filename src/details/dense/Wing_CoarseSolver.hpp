// The small system of the deflation, which is solved once in each iteration.
#ifndef WING_COARSESOLVER_HPP
#define WING_COARSESOLVER_HPP

#include "details/dense/Wing_Dense.hpp"

namespace Wing::Details {

/// G = Z^H A Z in its real form, with row and column i multiplied by scales[i] so that the diagonal
/// is near 1.
struct EnergyMatrix {
  Matrix<DoubleDouble> scaled;
  std::vector<double> scales;
  Field field;
};

/// Picks the vectors of Z that stand out from the span of the others, and factors their part of G
/// in double-double. With this pivoting the rounded factors lose no more than the dot products do.
class CoarseSolver {
 public:
  /// Takes a vector if the share `floor` of it, in the energy norm, is new.
  CoarseSolver(EnergyMatrix matrix, double floor);

  /// The chosen vectors. Numbers below come in this order, in real form.
  const std::vector<std::size_t>& positions() const { return positions_; }
  /// The new share of the last one.
  double weakest() const { return weakest_; }

  /// v = G^-1 v. It allocates nothing.
  void solve(double* v) const;
  /// The weights of a sum in which each new direction has the same energy, the weak ones too.
  std::vector<double> evenWeights() const;

 private:
  void substituteBack(double* v) const;

  std::vector<std::size_t> positions_;
  std::vector<double> scales_;
  Matrix<double> factors_;
  double weakest_ = 1;
};

}  // namespace Wing::Details

#endif
