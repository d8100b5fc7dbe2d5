// A mapped box of cells, whole on every rank.
#ifndef WING_BENCH_MESH_HPP
#define WING_BENCH_MESH_HPP

#include <functional>

#include "bench/fem/Element.hpp"

namespace Wing::Bench {

/// Values at the nodes, the components of each node together.
using Field = std::vector<double>;
using Counts = std::array<std::size_t, 3>;

/// The basis at one Gauss point of one cell.
struct Sample {
  const std::vector<std::size_t>& nodes;
  const std::vector<double>& values;
  std::vector<Point> gradients;
  double weight;

  /// Of a field with `width` components.
  template <std::size_t width>
  Point value(const Field& field) const {
    Point sum{};
    for (std::size_t a = 0; a < nodes.size(); ++a) {
      for (std::size_t c = 0; c < width; ++c) sum[c] += values[a] * field[width * nodes[a] + c];
    }
    return sum;
  }

  template <std::size_t width>
  Tensor gradient(const Field& field) const {
    Tensor sum{};
    for (std::size_t a = 0; a < nodes.size(); ++a) {
      for (std::size_t c = 0; c < width; ++c) {
        for (std::size_t d = 0; d < 3; ++d)
          sum[c][d] += gradients[a][d] * field[width * nodes[a] + c];
      }
    }
    return sum;
  }

  /// load += the integral of f . v, for each test function v.
  template <std::size_t width>
  void test(const Point& f, Field& load) const {
    for (std::size_t a = 0; a < nodes.size(); ++a) {
      for (std::size_t c = 0; c < width; ++c)
        load[width * nodes[a] + c] += weight * values[a] * f[c];
    }
  }

  /// load += the integral of t : grad v.
  template <std::size_t width>
  void testGradient(const Tensor& t, Field& load) const {
    for (std::size_t a = 0; a < nodes.size(); ++a) {
      for (std::size_t c = 0; c < width; ++c)
        load[width * nodes[a] + c] += weight * dot(t[c], gradients[a]);
    }
  }
};

struct Box {
  Counts cells;
  /// From the unit box to space.
  std::function<Point(const Point&)> map;
  bool closesOnItself = false;  ///< along the first axis
};

struct Mesh {
  Mesh(Element cellType, const Box& box);
  Mesh(const Mesh&) = delete;
  Mesh& operator=(const Mesh&) = delete;
  ~Mesh() = default;

  std::size_t size() const { return inBox.size(); }
  Point position(std::size_t node) const {
    return {positions[3 * node], positions[3 * node + 1], positions[3 * node + 2]};
  }
  /// A second node in the same place, which no cell uses yet.
  std::size_t duplicate(std::size_t node);

  template <std::size_t width, class Function>
  Field interpolate(const Function& function) const {
    Field field;
    for (std::size_t node = 0; node < size(); ++node) {
      const Point value = function(position(node));
      field.insert(field.end(), value.begin(), value.begin() + width);
    }
    return field;
  }

  Element element;
  std::vector<Point> inBox;  ///< each node's place in the unit box
  Field positions;           ///< with three components
  std::vector<std::vector<std::size_t>> cells;
  std::vector<Sample> samples;  ///< cell by cell; they follow changes of a cell's nodes
};

}  // namespace Wing::Bench

#endif
