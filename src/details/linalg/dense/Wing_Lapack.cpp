#include "details/linalg/dense/Wing_Lapack.hpp"

#include <Teuchos_BLAS.hpp>
#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>
#include <utility>

namespace Wing::Details {
namespace {

using Lapack = Teuchos::LAPACK<int, double>;
using Teuchos::NO_TRANS;
using Teuchos::TRANS;

int order(std::size_t size) {
  return static_cast<int>(size);
}

enum class Unit { VtV, VtCV };

/// The eigenvectors V whose eigenvalues pass the cut-off, scaled so that V^T V or V^T C V is the
/// identity. A Gram matrix C has negative eigenvalues through rounding alone.
Matrix<double> leadingModes(Matrix<double> symmetric, double tolerance, Unit unit) {
  const std::size_t n = symmetric.rows();
  const auto [values, vectors] = symmetricEigensystem(std::move(symmetric));
  if (values.empty()) return {n, 0};
  const double cutoff = std::max(tolerance * values.back(), 0.0);
  const auto first = static_cast<std::size_t>(
      std::upper_bound(values.begin(), values.end(), cutoff) - values.begin());
  Matrix<double> modes(n, n - first);
  for (std::size_t j = first; j < n; ++j) {
    const double scale = unit == Unit::VtV ? 1 : 1 / std::sqrt(values[j]);
    for (std::size_t i = 0; i < n; ++i) modes(i, j - first) = scale * vectors(i, j);
  }
  return modes;
}

std::vector<double> times(Teuchos::ETransp transpose, Matrix<double>& a,
                          const std::vector<double>& x) {
  std::vector<double> y(transpose == TRANS ? a.columns() : a.rows());
  Teuchos::BLAS<int, double>().GEMV(transpose, order(a.rows()), order(a.columns()), 1.0, a.data(),
                                    order(a.rows()), x.data(), 1, 0.0, y.data(), 1);
  return y;
}

Matrix<double> times(Teuchos::ETransp transpose, Matrix<double>& a, Matrix<double>& b) {
  Matrix<double> c(transpose == TRANS ? a.columns() : a.rows(), b.columns());
  Teuchos::BLAS<int, double>().GEMM(transpose, NO_TRANS, order(c.rows()), order(c.columns()),
                                    order(b.rows()), 1.0, a.data(), order(a.rows()), b.data(),
                                    order(b.rows()), 0.0, c.data(), order(c.rows()));
  return c;
}

}  // namespace

Eigensystem symmetricEigensystem(Matrix<double> symmetric) {
  const std::size_t n = symmetric.rows();
  if (n == 0) return {};
  std::vector<double> values(n);
  std::vector<double> work(34 * n);
  int info = 0;
  Lapack().SYEV('V', 'L', order(n), symmetric.data(), order(n), values.data(), work.data(),
                order(work.size()), &info);
  if (info != 0) return {};
  return {std::move(values), std::move(symmetric)};
}

DenseSolution solveByPseudoinverse(Matrix<double> gram, const std::vector<double>& right,
                                   double tolerance) {
  Matrix<double> modes = leadingModes(std::move(gram), tolerance, Unit::VtCV);
  if (modes.columns() == 0) return {};
  return {times(NO_TRANS, modes, times(TRANS, modes, right)), modes.columns()};
}

DenseSolution solveOnLeadingModes(Matrix<double> correlation, Matrix<double> gram,
                                  const std::vector<double>& right, double tolerance) {
  Matrix<double> modes = leadingModes(std::move(correlation), tolerance, Unit::VtV);
  if (modes.columns() == 0) return {};
  Matrix<double> images = times(NO_TRANS, gram, modes);
  const DenseSolution reduced =
      solveByPseudoinverse(times(TRANS, modes, images), times(TRANS, modes, right), tolerance);
  if (reduced.rank == 0) return {};
  return {times(NO_TRANS, modes, reduced.values), reduced.rank};
}

std::vector<double> extrapolationWeights(std::size_t count, std::size_t degree) {
  // The shortest w with sum_i w_i T_k(t_i) = T_k(t_next) for every Chebyshev polynomial T_k up to
  // the degree. The times are scaled so that the oldest is -1 and the next is 1, where T_k = 1.
  Matrix<double> basis(degree + 1, count);
  std::vector<double> weights(count);
  for (std::size_t k = 0; k <= degree; ++k) {
    weights[k] = 1;
    for (std::size_t i = 0; i < count; ++i) {
      const double time = 2 * static_cast<double>(i) / static_cast<double>(count) - 1;
      basis(k, i) = std::cos(static_cast<double>(k) * std::acos(time));
    }
  }
  std::vector<double> work(34 * count);
  int info = 0;
  Lapack().GELS('N', order(degree + 1), order(count), 1, basis.data(), order(degree + 1),
                weights.data(), order(count), work.data(), order(work.size()), &info);
  return weights;
}

}  // namespace Wing::Details
