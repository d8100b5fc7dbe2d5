// The small matrices and vectors that live on the host.
#ifndef WING_DENSE_HPP
#define WING_DENSE_HPP

#include <complex>
#include <cstddef>
#include <vector>

#include "details/linalg/dense/Wing_Norms.hpp"
#include "details/linalg/kernels/Wing_TwoWord.hpp"

namespace Wing::Details {

/// Host arithmetic is complex `double` whatever the vectors hold.
using Number = std::complex<double>;
using Numbers = std::vector<Number>;
using Products = std::vector<Product>;

/// Column-major, as LAPACK wants it. Teuchos's takes no double-double, and complex numbers only
/// where it was built with them.
template <class T>
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), entries_(rows * columns) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  T* data() { return entries_.data(); }
  T& operator()(std::size_t i, std::size_t j) { return entries_[i + j * rows_]; }
  const T& operator()(std::size_t i, std::size_t j) const { return entries_[i + j * rows_]; }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<T> entries_;
};

inline Number rounded(const Product& product) {
  return {product.real.hi, product.imag.hi};
}

/// Of a square.
inline double rootOf(const Product& square) {
  return std::sqrt(square.real.hi);
}

/// So that a plain sum can join a reduction of products.
inline Product asProduct(double value) {
  return {{value, 0}, {}};
}

/// Exact for a power of two.
inline Product scaled(const Product& z, double factor) {
  return {{z.real.hi * factor, z.real.lo * factor}, {z.imag.hi * factor, z.imag.lo * factor}};
}

/// The power of two that takes a vector with this squared norm to about unit length. Without it the
/// low words of a factorisation would underflow for small vectors, and products overflow for large.
double unitScale(double square);

bool isFinite(const Numbers& values);

/// A complex problem of order n is solved as a real one of order 2 n, in which each entry z is the
/// block [Re z, -Im z; Im z, Re z]. Trilinos is often built without complex LAPACK.
class ScalarKind {
 public:
  enum Kind { Real = 1, Complex = 2 };

  explicit ScalarKind(Kind kind) : parts_(kind) {}

  /// Real unknowns for each number.
  std::size_t parts() const { return parts_; }

  /// Column `part` of the real blocks of `column`.
  std::vector<DoubleDouble> expand(const Products& column, std::size_t part = 0) const;
  Matrix<double> expand(const Matrix<Number>& matrix) const;
  Numbers collapse(const std::vector<double>& values) const;
  /// The inverse of collapse().
  std::vector<double> flatten(const Numbers& numbers) const;

 private:
  std::size_t parts_;
};

/// The leading words.
std::vector<double> rounded(const std::vector<DoubleDouble>& values);

}  // namespace Wing::Details

#endif
