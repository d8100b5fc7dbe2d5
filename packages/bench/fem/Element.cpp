#include "bench/fem/Element.hpp"

#include <Intrepid2_DefaultCubatureFactory.hpp>
#include <Intrepid2_HGRAD_HEX_C1_FEM.hpp>
#include <Intrepid2_HGRAD_HEX_C2_FEM.hpp>
#include <Intrepid2_HGRAD_QUAD_C1_FEM.hpp>
#include <Intrepid2_HGRAD_QUAD_C2_FEM.hpp>
#include <memory>

namespace Wing::Bench {
namespace {

using Host = Kokkos::DefaultHostExecutionSpace::device_type;
using Table = Kokkos::DynRankView<double, Host>;

std::unique_ptr<Intrepid2::Basis<Host>> basisOf(Cell cell) {
  switch (cell) {
    case Cell::Quad4: return std::make_unique<Intrepid2::Basis_HGRAD_QUAD_C1_FEM<Host>>();
    case Cell::Quad9: return std::make_unique<Intrepid2::Basis_HGRAD_QUAD_C2_FEM<Host>>();
    case Cell::Hex8: return std::make_unique<Intrepid2::Basis_HGRAD_HEX_C1_FEM<Host>>();
    default: return std::make_unique<Intrepid2::Basis_HGRAD_HEX_C2_FEM<Host>>();
  }
}

}  // namespace

Tensor cofactors(const Tensor& t) {
  Tensor c{};
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) {
      c[i][j] = t[(i + 1) % 3][(j + 1) % 3] * t[(i + 2) % 3][(j + 2) % 3] -
                t[(i + 1) % 3][(j + 2) % 3] * t[(i + 2) % 3][(j + 1) % 3];
    }
  }
  return c;
}

Element::Element(Cell cell, int gaussPoints) {
  const auto basis = basisOf(cell);
  const auto rule = Intrepid2::DefaultCubatureFactory::create<Host>(basis->getBaseCellTopology(),
                                                                    2 * gaussPoints - 1);
  dimension = basis->getBaseCellTopology().getDimension();
  degree = static_cast<std::size_t>(basis->getDegree());
  const auto count = static_cast<std::size_t>(basis->getCardinality());
  const auto points = static_cast<std::size_t>(rule->getNumPoints());
  const Table places("Wing::Element::nodes", count, dimension);
  const Table gauss("Wing::Element::points", points, dimension);
  const Table gaussWeights("Wing::Element::weights", points);
  const Table shapes("Wing::Element::values", count, points);
  const Table slopes("Wing::Element::gradients", count, points, dimension);
  basis->getDofCoords(places);
  rule->getCubature(gauss, gaussWeights);
  basis->getValues(shapes, gauss, Intrepid2::OPERATOR_VALUE);
  basis->getValues(slopes, gauss, Intrepid2::OPERATOR_GRAD);

  nodes.resize(count);
  values.assign(points, std::vector<double>(count));
  gradients.assign(points, std::vector<Point>(count));
  for (std::size_t q = 0; q < points; ++q) {
    weights.push_back(gaussWeights(q));
    for (std::size_t a = 0; a < count; ++a) {
      values[q][a] = shapes(a, q);
      for (std::size_t d = 0; d < dimension; ++d) {
        nodes[a][d] = places(a, d);
        gradients[q][a][d] = slopes(a, q, d);
      }
    }
  }
}

}  // namespace Wing::Bench
