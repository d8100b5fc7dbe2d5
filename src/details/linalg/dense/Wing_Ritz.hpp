// New bases for a few vectors V that are known by their inner products.
#ifndef WING_RITZ_HPP
#define WING_RITZ_HPP

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

Matrix<Number> adjointTimes(const Matrix<Number>& left, const Matrix<Number>& right);

/// The T for which V T is orthonormal, by Gram-Schmidt. Where less than the share `floor` of a
/// vector is new, its column of T is zero.
Matrix<Number> orthonormalising(const Matrix<Number>& gram, double floor);

struct RitzVectors {
  Matrix<Number> weights;  ///< a column for each vector; zero where V has too few
  double largestValue = 0;
};

/// The `count` orthonormal combinations of V with the least |v^H A v|, from V^H A V and the Gram
/// matrix. Only the Hermitian part of A counts.
RitzVectors slowestModes(const Matrix<Number>& energies, const Matrix<Number>& gram,
                         std::size_t count, ScalarKind scalars, double floor);

}  // namespace Wing::Details

#endif
