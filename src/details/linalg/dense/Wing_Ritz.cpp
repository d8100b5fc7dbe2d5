#include "details/linalg/dense/Wing_Ritz.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "details/linalg/dense/Wing_Lapack.hpp"

namespace Wing::Details {
namespace {

Matrix<Number> times(const Matrix<Number>& left, const Matrix<Number>& right) {
  Matrix<Number> product(left.rows(), right.columns());
  for (std::size_t j = 0; j < right.columns(); ++j) {
    for (std::size_t k = 0; k < right.rows(); ++k) {
      for (std::size_t i = 0; i < left.rows(); ++i) product(i, j) += left(i, k) * right(k, j);
    }
  }
  return product;
}

/// The first columns that are not zero, and `count` at most.
Matrix<Number> leadingColumns(const Matrix<Number>& matrix, std::size_t count) {
  std::vector<std::size_t> kept;
  for (std::size_t j = 0; j < matrix.columns() && kept.size() < count; ++j) {
    const Number* const column = &matrix(0, j);
    if (std::any_of(column, column + matrix.rows(), [](Number z) { return z != 0.0; })) {
      kept.push_back(j);
    }
  }
  Matrix<Number> columns(matrix.rows(), kept.size());
  for (std::size_t j = 0; j < kept.size(); ++j) {
    std::copy_n(&matrix(0, kept[j]), matrix.rows(), &columns(0, j));
  }
  return columns;
}

}  // namespace

Matrix<Number> adjointTimes(const Matrix<Number>& left, const Matrix<Number>& right) {
  Matrix<Number> product(left.columns(), right.columns());
  for (std::size_t j = 0; j < right.columns(); ++j) {
    for (std::size_t i = 0; i < left.columns(); ++i) {
      for (std::size_t k = 0; k < left.rows(); ++k) {
        product(i, j) += std::conj(left(k, i)) * right(k, j);
      }
    }
  }
  return product;
}

Matrix<Number> orthonormalising(const Matrix<Number>& gram, double floor) {
  const std::size_t n = gram.rows();
  Matrix<Number> t(n, n);
  Matrix<Number> r(n, n);  // Cholesky's factor
  for (std::size_t j = 0; j < n; ++j) {
    double rest = gram(j, j).real();
    for (std::size_t i = 0; i < j; ++i) {
      if (r(i, i) == 0.0) continue;
      Number sum = (gram(i, j) + std::conj(gram(j, i))) / 2.0;
      for (std::size_t k = 0; k < i; ++k) sum -= std::conj(r(k, i)) * r(k, j);
      r(i, j) = sum / r(i, i).real();
      rest -= std::norm(r(i, j));
    }
    if (!isFinitePositive(rest) || rest <= floor * floor * gram(j, j).real()) continue;
    r(j, j) = std::sqrt(rest);
    t(j, j) = 1;
    for (std::size_t i = 0; i < j; ++i) {
      for (std::size_t k = 0; k <= i; ++k) t(k, j) -= t(k, i) * r(i, j);
    }
    for (std::size_t k = 0; k <= j; ++k) t(k, j) /= r(j, j).real();
  }
  return t;
}

RitzVectors slowestModes(const Matrix<Number>& energies, const Matrix<Number>& gram,
                         std::size_t count, ScalarKind scalars, double floor) {
  RitzVectors modes{Matrix<Number>(gram.rows(), count)};
  const Matrix<Number> basis = leadingColumns(orthonormalising(gram, floor), gram.rows());
  const std::size_t n = basis.columns();
  Matrix<Number> reduced = adjointTimes(basis, times(energies, basis));
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t i = 0; i <= j; ++i) {
      reduced(i, j) = (reduced(i, j) + std::conj(reduced(j, i))) / 2.0;
      reduced(j, i) = std::conj(reduced(i, j));
      if (!isFinite(std::abs(reduced(i, j)))) return modes;
    }
  }
  const Eigensystem system = symmetricEigensystem(scalars.expand(reduced));
  std::vector<std::size_t> order(system.values.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::stable_sort(order.begin(), order.end(), [&](std::size_t i, std::size_t j) {
    return std::abs(system.values[i]) < std::abs(system.values[j]);
  });
  if (order.empty()) return modes;
  modes.largestValue = std::abs(system.values[order.back()]);

  // The real form has each complex eigenvector twice, as v and i v.
  Matrix<Number> vectors(n, std::min(order.size(), scalars.parts() * count));
  for (std::size_t j = 0; j < vectors.columns(); ++j) {
    const double* const column = &system.vectors(0, order[j]);
    const Numbers vector = scalars.collapse({column, column + order.size()});
    std::copy(vector.begin(), vector.end(), &vectors(0, j));
  }
  constexpr double clearlyNew = 0.1;
  const Matrix<Number> distinct = orthonormalising(adjointTimes(vectors, vectors), clearlyNew);
  const Matrix<Number> weights = times(basis, times(vectors, leadingColumns(distinct, count)));
  std::copy_n(&weights(0, 0), weights.rows() * weights.columns(), modes.weights.data());
  return modes;
}

}  // namespace Wing::Details
