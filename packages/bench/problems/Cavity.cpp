#include "bench/problems/Cavity.hpp"

#include <algorithm>
#include <cmath>

namespace Wing::Bench {
namespace {

using Index = Flow::Index;

Index moved(Index i, std::size_t axis, int by) {
  i[axis] += by;
  return i;
}

template <class Visit>
void forCube(int first, int end, const Visit& visit) {
  for (int i = first; i < end; ++i) {
    for (int j = first; j < end; ++j) {
      for (int k = first; k < end; ++k) visit(Index{i, j, k});
    }
  }
}

/// The orthonormal cosine transform along each axis, or its inverse. It diagonalises the Laplacian
/// with Neumann walls.
Field cosineTransform(Field values, std::size_t n, bool inverse) {
  const auto size = static_cast<double>(n);
  Field matrix(n * n);
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = 0; i < n; ++i) {
      matrix[inverse ? k * n + i : i * n + k] =
          std::sqrt((k == 0 ? 1 : 2) / size) * std::cos(std::acos(-1.0) * static_cast<double>(k) *
                                                        (static_cast<double>(i) + 0.5) / size);
    }
  }
  for (int axis = 0; axis < 3; ++axis) {  // each pass moves the first axis to the end
    Field turned(values.size());
    for (std::size_t line = 0; line < n * n; ++line) {
      for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t k = 0; k < n; ++k)
          turned[line * n + k] += matrix[i * n + k] * values[i * n * n + line];
      }
    }
    values.swap(turned);
  }
  return values;
}

}  // namespace

Flow::Flow(int cells) : cells_(cells) {
  values_.fill(Field(offset({cells + 2, cells + 2, cells + 2}) + 1));
  fillGhosts();
}

void Flow::set(const std::function<Point(const Point&)>& velocity) {
  for (std::size_t c = 0; c < 3; ++c) {
    forCube(-2, cells_ + 3, [&](const Index& i) {
      Point place{};
      for (std::size_t d = 0; d < 3; ++d) place[d] = (i[d] + (d == c ? 0 : 0.5)) / cells_;
      at(c, i) = velocity(place)[c];
    });
  }
}

Point Flow::interpolate(const Point& place) const {
  // For each axis, on faces and on cell centres: the first of four points, and their weights.
  int first[3][2];
  std::array<double, 4> weights[3][2];
  for (std::size_t d = 0; d < 3; ++d) {
    for (const int centred : {0, 1}) {
      const double s = std::clamp(place[d], 0.0, 1.0) * cells_ - 0.5 * centred;
      const double r = s - std::floor(s);
      const double root = std::sqrt(1 + 4 * r * (1 - r));
      first[d][centred] = static_cast<int>(std::floor(s)) - 1;
      weights[d][centred] = {(3 - 2 * r - root) / 8, (3 - 2 * r + root) / 8, (1 + 2 * r + root) / 8,
                             (1 + 2 * r - root) / 8};
    }
  }
  Point velocity{};
  for (std::size_t c = 0; c < 3; ++c) {
    const int x = c == 0 ? 0 : 1;
    const int y = c == 1 ? 0 : 1;
    const int z = c == 2 ? 0 : 1;
    const std::array<double, 4>& w = weights[2][z];
    for (std::size_t k = 0; k < 16; ++k) {
      const Index start{first[0][x] + static_cast<int>(k / 4),
                        first[1][y] + static_cast<int>(k % 4), first[2][z]};
      const double* const u = &values_[c][offset(start)];
      velocity[c] += weights[0][x][k / 4] * weights[1][y][k % 4] *
                     (w[0] * u[0] + w[1] * u[1] + w[2] * u[2] + w[3] * u[3]);
    }
  }
  return velocity;
}

double Flow::acceleration(std::size_t c, const Index& i, double viscosity) const {
  double sum = 0;
  for (std::size_t d = 0; d < 3; ++d) {
    const auto flux = [&](const Index& j) {  // between j - e_d and j
      const double here = at(c, j);
      const double before = at(c, moved(j, d, -1));
      return (here + before) * (at(d, j) + at(d, moved(j, c, -1))) / 4 -
             viscosity * (here - before) * cells_;
    };
    sum += (flux(i) - flux(moved(i, d, 1))) * cells_;
  }
  return sum;
}

void Flow::advance(double timeStep, double viscosity) {
  const Flow old = *this;
  for (std::size_t c = 0; c < 3; ++c) {
    forCube(0, cells_, [&](const Index& i) {
      if (i[c] > 0) at(c, i) += timeStep * old.acceleration(c, i, viscosity);
    });
  }
  project();
  fillGhosts();
}

void Flow::project() {
  const auto n = static_cast<std::size_t>(cells_);
  const auto cell = [&](const Index& i) {
    const int flat = (i[0] * cells_ + i[1]) * cells_ + i[2];
    return static_cast<std::size_t>(flat);
  };
  Field potential(n * n * n);
  forCube(0, cells_, [&](const Index& i) {
    for (std::size_t c = 0; c < 3; ++c) potential[cell(i)] += at(c, moved(i, c, 1)) - at(c, i);
  });
  potential = cosineTransform(potential, n, false);
  forCube(0, cells_, [&](const Index& k) {
    double eigenvalue = 0;
    for (const int mode : k) eigenvalue += 2 * std::cos(std::acos(-1.0) * mode / cells_) - 2;
    potential[cell(k)] = eigenvalue < 0 ? potential[cell(k)] / eigenvalue : 0;
  });
  potential = cosineTransform(potential, n, true);
  for (std::size_t c = 0; c < 3; ++c) {
    forCube(0, cells_, [&](const Index& i) {
      if (i[c] > 0) at(c, i) -= potential[cell(i)] - potential[cell(moved(i, c, -1))];
    });
  }
}

void Flow::fillGhosts() {
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t d = 0; d < 3; ++d) {
      const int shift = d == c ? 0 : 1;  // the wall lies on a face, or between two values
      forCube(-2, cells_ + 3, [&](Index i) {
        double& ghost = at(c, i);
        if (i[d] >= 0 && i[d] <= cells_ - shift) return;
        const bool isLid = c == 0 && d == 2 && i[d] > 0;
        i[d] = (i[d] < 0 ? 0 : 2 * cells_) - shift - i[d];
        ghost = (isLid ? 2 : 0) - at(c, i);
      });
    }
  }
}

Flow Flow::midway(const Flow& other) const {
  Flow mean = *this;
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t k = 0; k < values_[c].size(); ++k)
      mean.values_[c][k] = (values_[c][k] + other.values_[c][k]) / 2;
  }
  return mean;
}

}  // namespace Wing::Bench
