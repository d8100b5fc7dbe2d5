#include "details/linalg/dense/Wing_Dense.hpp"

#include <algorithm>
#include <cmath>

namespace Wing::Details {

double unitScale(double square) {
  return isFinitePositive(square) ? std::ldexp(1.0, -std::ilogb(square) / 2) : 1.0;
}

bool isFinite(const Numbers& values) {
  return std::all_of(values.begin(), values.end(),
                     [](Number z) { return isFinite(z.real()) && isFinite(z.imag()); });
}

std::vector<DoubleDouble> ScalarKind::expand(const Products& column, std::size_t part) const {
  std::vector<DoubleDouble> values;
  values.reserve(parts_ * column.size());
  for (const Product& z : column) {
    values.push_back(part == 0 ? z.real : -z.imag);
    if (parts_ == Complex) values.push_back(part == 0 ? z.imag : z.real);
  }
  return values;
}

Matrix<double> ScalarKind::expand(const Matrix<Number>& matrix) const {
  Matrix<double> blocks(parts_ * matrix.rows(), parts_ * matrix.columns());
  for (std::size_t j = 0; j < matrix.columns(); ++j) {
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
      blocks(parts_ * i, parts_ * j) = matrix(i, j).real();
      if (parts_ == Real) continue;
      blocks(2 * i + 1, 2 * j) = matrix(i, j).imag();
      blocks(2 * i, 2 * j + 1) = -matrix(i, j).imag();
      blocks(2 * i + 1, 2 * j + 1) = matrix(i, j).real();
    }
  }
  return blocks;
}

std::vector<double> ScalarKind::flatten(const Numbers& numbers) const {
  std::vector<double> values;
  values.reserve(parts_ * numbers.size());
  for (const Number& z : numbers) {
    values.push_back(z.real());
    if (parts_ == Complex) values.push_back(z.imag());
  }
  return values;
}

Numbers ScalarKind::collapse(const std::vector<double>& values) const {
  Numbers numbers(values.size() / parts_);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = {values[parts_ * i], parts_ == Complex ? values[2 * i + 1] : 0.0};
  }
  return numbers;
}

std::vector<double> rounded(const std::vector<DoubleDouble>& values) {
  std::vector<double> leading(values.size());
  std::transform(values.begin(), values.end(), leading.begin(),
                 [](DoubleDouble value) { return value.hi; });
  return leading;
}

}  // namespace Wing::Details
