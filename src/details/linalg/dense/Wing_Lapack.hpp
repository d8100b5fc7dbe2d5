// The small problems that LAPACK solves in working precision.
#ifndef WING_LAPACK_HPP
#define WING_LAPACK_HPP

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

/// A rank of zero means that there is no usable solution.
struct DenseSolution {
  std::vector<double> values;
  std::size_t rank = 0;
};

/// Empty where LAPACK fails.
struct Eigensystem {
  std::vector<double> values;  ///< in rising order
  Matrix<double> vectors;
};

Eigensystem symmetricEigensystem(Matrix<double> symmetric);

/// pinv(C) c for a symmetric C, without the singular values at or below `tolerance` times the
/// largest.
DenseSolution solveByPseudoinverse(Matrix<double> gram, const std::vector<double>& right,
                                   double tolerance);

/// V pinv(V^T C V) V^T c, where V holds the eigenvectors of the symmetric `correlation` whose
/// eigenvalues lie above `tolerance` times the largest.
DenseSolution solveOnLeadingModes(Matrix<double> correlation, Matrix<double> gram,
                                  const std::vector<double>& right, double tolerance);

/// The weights that take `count` equally spaced values, oldest first, to the next value of their
/// least-squares polynomial of the given degree, which is below `count`.
std::vector<double> extrapolationWeights(std::size_t count, std::size_t degree);

}  // namespace Wing::Details

#endif
