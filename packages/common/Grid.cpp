#include "common/Grid.hpp"

#include <cmath>

namespace Wing::Tools {

double noise(Id point, std::size_t seed) {
  // The finaliser of SplitMix64.
  std::uint64_t bits =
      (static_cast<std::uint64_t>(point) + (seed << 32U) + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return std::ldexp(static_cast<double>((bits ^ (bits >> 31U)) >> 11U), -52) - 1;
}

double Grid::y(Id point) const {
  const Id line = point / side_;
  return spacing() * static_cast<double>(line + 1);
}

Grid::Row Grid::row(Id point, const Stencil& stencil) const {
  const double shift = stencil.shift + (stencil.reaction ? stencil.reaction(point) : 0);
  Row result{{point}, {shift * spacing() * spacing()}};
  const auto couple = [&](bool inside, Id neighbour, double upwind) {
    if (!inside && stencil.boundary == Boundary::Neumann) return;
    const double weight =
        upwind + (stencil.conductivity ? stencil.conductivity(point, inside ? neighbour : -1) : 1);
    result.values[0] += weight;
    if (!inside) return;
    result.columns.push_back(neighbour);
    result.values.push_back(-weight);
  };
  couple(point % side_ > 0, point - 1, stencil.wind * spacing());
  couple(point % side_ < side_ - 1, point + 1, 0);
  couple(point >= side_, point - side_, 0);
  couple(point < side_ * (side_ - 1), point + side_, 0);
  return result;
}

RCP<Matrix> Grid::matrix(const Stencil& stencil) const {
  RCP<Matrix> result = rcp(new Matrix(map_, 5));
  for (const Id point : ownIds(*map_)) {
    const Row entries = row(point, stencil);
    result->insertGlobalValues(point, entries.columns, entries.values);
  }
  result->fillComplete();
  return result;
}

void Grid::refill(Matrix& matrix, const Stencil& stencil) const {
  matrix.resumeFill();
  for (const Id point : ownIds(*map_)) {
    const Row entries = row(point, stencil);
    matrix.replaceGlobalValues(point, static_cast<LocalId>(entries.values.size()),
                               entries.values.data(), entries.columns.data());
  }
  matrix.fillComplete();
}

double Grid::source(Id point, double time, double width) const {
  const double angle = 2 * std::acos(-1.0) * time;
  const double dx = x(point) - 0.5 - 0.25 * std::cos(angle);
  const double dy = y(point) - 0.5 - 0.25 * std::sin(angle);
  return std::exp(-(dx * dx + dy * dy) / (2 * width * width));
}

}  // namespace Wing::Tools
