#include "bench/fem/Mesh.hpp"

#include <cmath>

namespace Wing::Bench {
namespace {

/// Calls visit(index) for each point of a lattice, the first axis slowest.
template <class Visit>
void forLattice(const Counts& counts, const Visit& visit) {
  for (std::size_t k = 0; k < counts[0] * counts[1] * counts[2]; ++k) {
    visit(Counts{k / (counts[1] * counts[2]), k / counts[2] % counts[1], k % counts[2]});
  }
}

Sample sampleOf(const Mesh& mesh, const std::vector<std::size_t>& cell, std::size_t q) {
  const Element& element = mesh.element;
  Sample sample{cell, element.values[q], element.gradients[q], 0};
  Tensor jacobian = sample.gradient<3>(mesh.positions);
  if (element.dimension == 2) jacobian[2][2] = 1;
  const Tensor adjugate = cofactors(jacobian);
  const double determinant = dot(jacobian[0], adjugate[0]);
  sample.weight = element.weights[q] * std::abs(determinant);
  for (Point& gradient : sample.gradients) {
    gradient = {dot(adjugate[0], gradient) / determinant, dot(adjugate[1], gradient) / determinant,
                dot(adjugate[2], gradient) / determinant};
  }
  return sample;
}

}  // namespace

Mesh::Mesh(Element cellType, const Box& box) : element(std::move(cellType)) {
  Counts lattice{1, 1, 1};
  for (std::size_t d = 0; d < element.dimension; ++d)
    lattice[d] = element.degree * box.cells[d] + 1;
  if (box.closesOnItself) --lattice[0];
  forLattice(lattice, [&](const Counts& index) {
    Point place{};
    for (std::size_t d = 0; d < element.dimension; ++d) {
      place[d] = static_cast<double>(index[d]) / static_cast<double>(element.degree * box.cells[d]);
    }
    inBox.push_back(place);
    const Point mapped = box.map(place);
    positions.insert(positions.end(), mapped.begin(), mapped.end());
  });
  forLattice(box.cells, [&](const Counts& index) {
    std::vector<std::size_t>& cell = cells.emplace_back();
    for (const Point& corner : element.nodes) {
      std::size_t node = 0;
      for (std::size_t d = 0; d < element.dimension; ++d) {
        const auto offset = static_cast<std::size_t>(
            std::lround((corner[d] + 1) / 2 * static_cast<double>(element.degree)));
        node = node * lattice[d] + (element.degree * index[d] + offset) % lattice[d];
      }
      cell.push_back(node);
    }
  });
  for (const auto& cell : cells) {
    for (std::size_t q = 0; q < element.weights.size(); ++q)
      samples.push_back(sampleOf(*this, cell, q));
  }
}

std::size_t Mesh::duplicate(std::size_t node) {
  const Point place = position(node);
  positions.insert(positions.end(), place.begin(), place.end());
  inBox.push_back(Point(inBox[node]));
  return size() - 1;
}

}  // namespace Wing::Bench
