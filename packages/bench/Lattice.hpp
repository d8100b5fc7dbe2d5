// Diffusion on a square or a cube with fixed walls.
#ifndef WING_BENCH_LATTICE_HPP
#define WING_BENCH_LATTICE_HPP

#include <functional>

#include "common/Types.hpp"

namespace Wing::Bench {

struct Lattice {
  int dimensions;
  Tools::Id side;
};

/// Five or seven points. An edge has the mean conductivity of its ends.
inline Teuchos::RCP<Tools::Matrix> diffusionOn(
    const Lattice& lattice, const std::function<double(Tools::Id)>& conductivity) {
  using namespace Tools;
  std::vector<Id> strides{1};
  for (int k = 1; k < lattice.dimensions; ++k) strides.push_back(strides.back() * lattice.side);
  RCP<Matrix> a = rcp(new Matrix(evenMap(strides.back() * lattice.side), 2 * strides.size() + 1));
  for (const Id point : ownIds(*a->getRowMap())) {
    std::vector<Id> columns{point};
    std::vector<double> values{0};
    for (const Id stride : strides) {
      for (const Id way : {-1, 1}) {
        const Id place = point / stride % lattice.side + way;
        const Id other = place >= 0 && place < lattice.side ? point + way * stride : point;
        const double edge = (conductivity(point) + conductivity(other)) / 2;
        values[0] += edge;
        if (other == point) continue;
        columns.push_back(other);
        values.push_back(-edge);
      }
    }
    a->insertGlobalValues(point, columns, values);
  }
  a->fillComplete();
  return a;
}

}  // namespace Wing::Bench

#endif
