// Lagrange elements on [-1, 1]^d, tabulated by Intrepid2 at Gauss points.
#ifndef WING_BENCH_ELEMENT_HPP
#define WING_BENCH_ELEMENT_HPP

#include <array>
#include <vector>

namespace Wing::Bench {

/// The third component is zero in two dimensions.
using Point = std::array<double, 3>;
using Tensor = std::array<Point, 3>;

inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// Entry (i, j) is the derivative of the determinant by t(i, j).
Tensor cofactors(const Tensor& t);

enum class Cell { Quad4, Quad9, Hex8, Hex27 };

struct Element {
  /// `gaussPoints` along each axis.
  Element(Cell cell, int gaussPoints);

  std::size_t dimension;
  std::size_t degree;
  std::vector<Point> nodes;
  std::vector<double> weights;
  std::vector<std::vector<double>> values;    ///< by Gauss point, then by node
  std::vector<std::vector<Point>> gradients;  ///< the same
};

}  // namespace Wing::Bench

#endif
