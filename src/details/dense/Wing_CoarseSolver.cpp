#include "details/dense/Wing_CoarseSolver.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "details/dense/Wing_DoubledLu.hpp"

namespace Wing::Details {
namespace {

void exchange(Matrix<DoubleDouble>& g, std::size_t first, std::size_t second) {
  for (std::size_t i = 0; i < g.rows(); ++i) std::swap(g(i, first), g(i, second));
  for (std::size_t j = 0; j < g.rows(); ++j) std::swap(g(first, j), g(second, j));
}

}  // namespace

CoarseSolver::CoarseSolver(EnergyMatrix matrix, double floor) : positions_(matrix.scales.size()) {
  Matrix<DoubleDouble>& g = matrix.scaled;
  const std::size_t parts = matrix.field.parts();
  std::iota(positions_.begin(), positions_.end(), std::size_t{0});
  const double sign = positions_.empty() || g(0, 0).hi > 0 ? 1 : -1;
  const auto pivot = [&](std::size_t i) { return sign * g(parts * i, parts * i).hi; };
  std::size_t count = 0;
  for (; count < positions_.size(); ++count) {
    std::size_t best = count;
    for (std::size_t i = count; i < positions_.size(); ++i) {
      if (pivot(i) > pivot(best)) best = i;
    }
    if (!(pivot(best) > floor * floor && isFinite(pivot(best)))) break;
    weakest_ = std::sqrt(pivot(best));
    std::swap(positions_[count], positions_[best]);
    for (std::size_t k = 0; k < parts; ++k) exchange(g, parts * count + k, parts * best + k);
    for (std::size_t k = 0; k < parts; ++k) eliminate(g, parts * count + k);
  }
  positions_.resize(count);

  factors_ = Matrix<double>(parts * count, parts * count);
  for (std::size_t j = 0; j < factors_.rows(); ++j) {
    scales_.push_back(matrix.scales[positions_[j / parts]]);
    for (std::size_t i = 0; i < factors_.rows(); ++i) factors_(i, j) = g(i, j).hi;
  }
}

void CoarseSolver::solve(double* v) const {
  const std::size_t n = scales_.size();
  for (std::size_t i = 0; i < n; ++i) v[i] *= scales_[i];
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = k + 1; i < n; ++i) v[i] -= factors_(i, k) * v[k];
  }
  substituteBack(v);
}

std::vector<double> CoarseSolver::evenWeights() const {
  std::vector<double> weights(scales_.size());
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = std::sqrt(std::abs(factors_(i, i)));
  substituteBack(weights.data());
  return weights;
}

void CoarseSolver::substituteBack(double* v) const {
  for (std::size_t k = scales_.size(); k-- > 0;) {
    v[k] /= factors_(k, k);
    for (std::size_t i = 0; i < k; ++i) v[i] -= factors_(i, k) * v[k];
    v[k] *= scales_[k];
  }
}

}  // namespace Wing::Details
