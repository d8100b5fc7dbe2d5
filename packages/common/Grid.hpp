// Five-point operators and a moving source on the unit square.
#ifndef WING_COMMON_GRID_HPP
#define WING_COMMON_GRID_HPP

#include <functional>

#include "common/Types.hpp"

namespace Wing::Tools {

enum class Boundary { Dirichlet, Neumann };

/// shift u - div(conductivity grad u) + wind du/dx, times the square of the spacing.
struct Stencil {
  double shift = 0;
  double wind = 0;
  Boundary boundary = Boundary::Dirichlet;
  /// On the edge from a point to a neighbour, whose id is -1 beyond the boundary. 1 if empty.
  std::function<double(Id point, Id neighbour)> conductivity = nullptr;
  /// Added to the shift at a point of this rank.
  std::function<double(Id point)> reaction = nullptr;
};

/// In [-1, 1), and the same on any number of ranks.
double noise(Id point, std::size_t seed);

/// Hermitian, for a complex matrix: u^H A v = (A u)^H v for two vectors of noise. Collective.
template <class Scalar>
bool isSymmetric(const MatrixOf<Scalar>& a) {
  MVOf<Scalar> v(a.getDomainMap(), 2);
  MVOf<Scalar> image(a.getRangeMap(), 2);
  fill(v, noise);
  a.apply(v, image);
  const Scalar gap =
      v.getVector(0)->dot(*image.getVector(1)) - image.getVector(0)->dot(*v.getVector(1));
  return std::abs(gap) <= 1e-10 * norms(image)[0];
}

class Grid {
 public:
  /// side x side inner points, numbered row by row.
  explicit Grid(Id side) : Grid(side, evenMap(side * side)) {}
  Grid(Id side, RCP<const Map> map) : side_(side), map_(std::move(map)) {}

  const RCP<const Map>& map() const { return map_; }
  double spacing() const { return 1.0 / static_cast<double>(side_ + 1); }
  double x(Id point) const { return spacing() * static_cast<double>(point % side_ + 1); }
  double y(Id point) const;
  RCP<MV> vector(std::size_t columns = 1) const { return rcp(new MV(map_, columns)); }

  RCP<Matrix> matrix(const Stencil& stencil) const;
  /// Changes the values of a matrix of this grid in place.
  void refill(Matrix& matrix, const Stencil& stencil) const;

  /// A Gaussian of height 1 that circles the centre once in unit time.
  double source(Id point, double time, double width = 0.1) const;

 private:
  struct Row {
    std::vector<Id> columns;
    std::vector<double> values;
  };
  Row row(Id point, const Stencil& stencil) const;

  Id side_;
  RCP<const Map> map_;
};

}  // namespace Wing::Tools

#endif
