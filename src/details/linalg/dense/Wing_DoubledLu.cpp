#include "details/linalg/dense/Wing_DoubledLu.hpp"

#include <utility>

namespace Wing::Details {
namespace {

/// y -= factor v
void subtract(std::size_t count, DoubleDouble factor, const DoubleDouble* v, DoubleDouble* y) {
  for (std::size_t i = 0; i < count; ++i) y[i] = y[i] - v[i] * factor;
}

/// Step k of the elimination, in place. Returns the reciprocal of its pivot.
DoubleDouble eliminate(Matrix<DoubleDouble>& g, std::size_t k) {
  const std::size_t n = g.rows();
  // A direction without energy gets a weight of zero.
  const DoubleDouble reciprocal = g(k, k).hi == 0 ? DoubleDouble{} : DoubleDouble{1, 0} / g(k, k);
  for (std::size_t i = k + 1; i < n; ++i) g(i, k) = g(i, k) * reciprocal;
  for (std::size_t j = k + 1; j < n; ++j) subtract(n - k - 1, g(k, j), &g(k + 1, k), &g(k + 1, j));
  return reciprocal;
}

}  // namespace

DoubledLu::DoubledLu(Matrix<DoubleDouble> matrix) : factors_(std::move(matrix)) {
  for (std::size_t k = 0; k < size(); ++k) reciprocals_.push_back(eliminate(factors_, k));
}

void DoubledLu::solve(Vector& v) const {
  for (std::size_t k = 0; k + 1 < v.size(); ++k) {
    subtract(v.size() - k - 1, v[k], &factors_(k + 1, k), &v[k + 1]);
  }
  substituteBack(v);
}

void DoubledLu::substituteBack(Vector& v) const {
  for (std::size_t k = v.size(); k-- > 0;) {
    v[k] = v[k] * reciprocals_[k];
    subtract(k, v[k], &factors_(0, k), v.data());
  }
}

std::optional<std::vector<double>> DoubledLu::opposingDirection() const {
  for (std::size_t k = 1; k < size(); ++k) {
    if (!(pivot(k) * pivot(0) < 0)) continue;
    // With U = D L^T, the v that has L^T v = e_k has v^T G v = d_k.
    Vector v(k + 1);
    v[k] = factors_(k, k);
    substituteBack(v);
    v.resize(size());
    return rounded(v);
  }
  return std::nullopt;
}

}  // namespace Wing::Details
