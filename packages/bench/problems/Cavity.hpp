// Incompressible flow in the unit cube, driven by its lid at z = 1, on a staggered grid.
#ifndef WING_BENCH_CAVITY_HPP
#define WING_BENCH_CAVITY_HPP

#include "bench/fem/Mesh.hpp"

namespace Wing::Bench {

/// Component c lives on the cell faces normal to axis c. Two layers of ghosts surround the cube.
class Flow {
 public:
  using Index = std::array<int, 3>;

  explicit Flow(int cells);

  int cells() const { return cells_; }
  double& at(std::size_t c, const Index& i) { return values_[c][offset(i)]; }
  double at(std::size_t c, const Index& i) const { return values_[c][offset(i)]; }
  /// Sets every face, the ghosts too.
  void set(const std::function<Point(const Point&)>& velocity);

  /// Through Peskin's four-point delta function, at a point inside the cube.
  Point interpolate(const Point& place) const;

  /// One explicit step of Navier-Stokes, and a projection. The lid moves at unit speed along x.
  void advance(double timeStep, double viscosity);
  /// Removes the gradient part.
  void project();
  /// Halfway to `other`.
  Flow midway(const Flow& other) const;

 private:
  std::size_t offset(const Index& i) const {
    const int side = cells_ + 5;
    const int flat = ((i[0] + 2) * side + i[1] + 2) * side + i[2] + 2;
    return static_cast<std::size_t>(flat);
  }
  double acceleration(std::size_t c, const Index& i, double viscosity) const;
  void fillGhosts();

  int cells_;
  std::array<Field, 3> values_;
};

}  // namespace Wing::Bench

#endif
