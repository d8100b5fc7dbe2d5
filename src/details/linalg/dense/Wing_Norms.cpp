#include "details/linalg/dense/Wing_Norms.hpp"

#include <cmath>

namespace Wing::Details {

bool isFinite(double value) {
  return std::isfinite(value);
}

bool isFinitePositive(double value) {
  return std::isfinite(value) && value > 0;
}

double ratio(double top, double bottom) {
  constexpr double largest = 1e150;  // whose square is still finite
  if (top == bottom && bottom == 0) return 1;
  return std::isfinite(top) && (bottom == 0 || top / largest > bottom) ? largest : top / bottom;
}

double digitsBetween(double from, double to) {
  return from < to ? -std::log10(ratio(to, from)) : std::log10(ratio(from, to));
}

}  // namespace Wing::Details
