#include "details/methods/Wing_Galerkin.hpp"

#include <algorithm>
#include <cmath>

namespace Wing::Details {
namespace {

Product conjugate(const Product& z) {
  return {z.real, -z.imag};
}

/// Moves each diagonal entry away from zero, by the fraction that `share` gives for its row.
template <class Share>
void addRidge(Matrix<DoubleDouble>& matrix, const Share& share) {
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    matrix(i, i) = matrix(i, i) + DoubleDouble{share(i) * matrix(i, i).hi, 0};
  }
}

}  // namespace

Galerkin::Galerkin(const MethodSettings& settings)
    : Method(settings, {Side::Solution, Precision::Doubled, /*exactPairs=*/true,
                        /*idleSolves=*/false, /*adjointProducts=*/true}),
      entries_(static_cast<std::size_t>(settings.windowSize) + 1,
               static_cast<std::size_t>(settings.windowSize) + 1),
      scales_(entries_.rows()) {}

Fit Galerkin::fit(const Products& products) const {
  // Z^H r may be of any size, and the low words must neither underflow nor overflow.
  double largest = 0;
  for (std::size_t i = 0; i < order_.size(); ++i) {
    largest = std::max(largest, std::abs(rounded(products[i])) * scales_[order_.slot(i)]);
  }
  const double scale = unitScale(largest * largest);
  const DoubledLu::Vector right = scaledColumn(products, scale);
  DoubledLu::Vector solution = right;
  factors_.solve(solution);

  DoubleDouble energy{};
  std::size_t rank = 0;
  const std::size_t parts = settings_.scalars.parts();
  for (std::size_t i = 0; i < right.size(); ++i) {
    energy = energy + solution[i] * right[i];
    const double noise = std::max(residual(order_.slot(i / parts)), 128 * settings_.epsilon);
    if (std::abs(factors_.pivot(i)) > noise * noise) ++rank;
  }
  return {unscaled(rounded(solution), scale), std::max<std::size_t>(rank / parts, 1), std::nullopt,
          energy.hi / scale / scale};
}

std::optional<Curvature> Galerkin::oddCurvature() const {
  Matrix<DoubleDouble> symmetric = scaledMatrix();
  for (std::size_t j = 0; j < symmetric.rows(); ++j) {
    for (std::size_t i = 0; i <= j; ++i) {
      symmetric(i, j) = symmetric(j, i) = symmetric(i, j) + symmetric(j, i);
    }
  }
  // Rounding in y = A z disturbs a pivot by eps^2 times the condition number of A.
  const double blur = std::pow(settings_.epsilon, 1.25);
  addRidge(symmetric, [blur](std::size_t /*row*/) { return blur; });
  const DoubledLu factors(std::move(symmetric));
  const auto direction = factors.opposingDirection();
  if (!direction) return std::nullopt;
  return Curvature{unscaled(*direction, 1), factors.pivot(0)};
}

bool Galerkin::admit(SlotOperations& /*vectors*/, const NewPair& pair) {
  enter(pair);
  std::size_t leaving = 0;
  if (order_.full()) {
    // A kind of b that has stopped coming must leave at last.
    const auto kin =
        sinceOldest_ < order_.size() ? oldestOfItsKind() : std::optional<std::size_t>(0);
    leaving = kin ? *kin : thinning_.chooseLeaving(order_.size(), isLimitedByNoise(pair));
    sinceOldest_ = leaving == 0 ? 0 : sinceOldest_ + 1;
  }
  order_.push(leaving);
  factor();
  return true;
}

void Galerkin::readmit(SlotOperations& /*vectors*/, const std::vector<std::size_t>& slots,
                       const std::vector<NewPair>& pairs) {
  for (std::size_t i = 0; i < slots.size(); ++i) {
    order_.exchange(order_.spare(), slots[i]);
    noteError(pairs[i]);
    enter(pairs[i]);
    order_.push();
  }
  factor();
}

void Galerkin::transferState(const Archive& archive) {
  archive.field("products", entries_);
  archive.field("scales", scales_);
  archive.require(scales_.size() == entries_.rows(), "scales");
  archive.field("sinceOldest", sinceOldest_);
  thinning_.transfer(archive);
  if (archive.isLoading()) factor();
}

void Galerkin::enter(const NewPair& pair) {
  const std::size_t spare = order_.spare();
  for (std::size_t i = 0; i <= order_.size(); ++i) {
    entries_(spare, order_.slot(i)) = conjugate(pair.adjoint[i]);
    if (i < order_.size()) entries_(order_.slot(i), spare) = pair.products[i];
  }
  scales_[spare] = unitScale(std::abs(rounded(entries_(spare, spare))));
}

Matrix<DoubleDouble> Galerkin::scaledMatrix() const {
  const std::size_t parts = settings_.scalars.parts();
  Matrix<DoubleDouble> matrix(parts * order_.size(), parts * order_.size());
  for (std::size_t j = 0; j < order_.size(); ++j) {
    for (std::size_t i = 0; i < order_.size(); ++i) {
      const Product z =
          scaled(scaled(entries_(order_.slot(i), order_.slot(j)), scales_[order_.slot(i)]),
                 scales_[order_.slot(j)]);
      matrix(parts * i, parts * j) = z.real;
      if (parts == ScalarKind::Real) continue;
      matrix(2 * i + 1, 2 * j) = z.imag;
      matrix(2 * i, 2 * j + 1) = -z.imag;
      matrix(2 * i + 1, 2 * j + 1) = z.real;
    }
  }
  return matrix;
}

DoubledLu::Vector Galerkin::scaledColumn(Products products, double scale) const {
  products.resize(order_.size());
  for (std::size_t i = 0; i < products.size(); ++i) {
    products[i] = scaled(scaled(products[i], scales_[order_.slot(i)]), scale);
  }
  return settings_.scalars.expand(products);
}

Numbers Galerkin::unscaled(const std::vector<double>& solution, double scale) const {
  Numbers weights = settings_.scalars.collapse(solution);
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] *= scales_[order_.slot(i)] / scale;
  return weights;
}

void Galerkin::factor() {
  Matrix<DoubleDouble> matrix = scaledMatrix();
  // Pairs that agree to within their errors count as one.
  addRidge(matrix, [this](std::size_t row) {
    const double error = residual(order_.slot(row / settings_.scalars.parts()));
    return std::pow(std::max(error, 32 * settings_.epsilon), 2);
  });
  factors_ = DoubledLu(std::move(matrix));
}

std::optional<std::size_t> Galerkin::oldestOfItsKind() const {
  // The oldest of all would be the one that the next kind is about to need. Pairs are of one kind
  // if their angle in the energy inner product is far smaller than that to the pair just before.
  const std::size_t spare = order_.spare();
  const auto squaredSine = [&](std::size_t position) {
    const std::size_t slot = order_.slot(position);
    const auto size = [this](std::size_t i, std::size_t j) {
      return std::abs(rounded(entries_(i, j)));
    };
    return std::abs(1 - ratio(size(slot, spare), size(slot, slot)) *
                            ratio(size(spare, slot), size(spare, spare)));
  };
  const double near = squaredSine(order_.size() - 1) / 8;
  std::vector<std::size_t> kin;
  for (std::size_t i = 0; i < order_.size() && near > 0.01; ++i) {
    if (squaredSine(i) < near) kin.push_back(i);
  }
  return kin.size() >= 2 ? std::optional(kin.front()) : std::nullopt;
}

bool Galerkin::isLimitedByNoise(const NewPair& pair) const {
  if (!(pair.reduction > 0)) return false;
  // The energy of what the solver added to the guess is the new pair's pivot. The error that it
  // left is smaller by about the factor by which it reduced the residual.
  const double scale = scales_[order_.spare()];
  DoubledLu::Vector column = scaledColumn(pair.products, scale);
  factors_.solve(column);
  const DoubledLu::Vector row = scaledColumn(pair.adjoint, scale);
  DoubleDouble pivot = scaled(scaled(pair.adjoint[order_.size()], scale), scale).real;
  for (std::size_t i = 0; i < row.size(); ++i) pivot = pivot - row[i] * column[i];
  const double noise = std::abs(pivot.hi) * pair.reduction * pair.reduction;

  // noise trace(G^-1) counts the directions of the window that lie below the noise. A few rows
  // stand for all.
  const std::size_t samples = std::min<std::size_t>(order_.size(), 4);
  double mean = 0;
  for (std::size_t k = 0; k < samples; ++k) {
    const std::size_t position = (2 * k + 1) * order_.size() / (2 * samples);
    const std::size_t at = position * settings_.scalars.parts();
    DoubledLu::Vector unit(factors_.size());
    unit[at].hi = 1;
    factors_.solve(unit);
    mean += std::abs(unit[at].hi) * std::pow(scales_[order_.slot(position)] / scale, 2) /
            static_cast<double>(samples);
  }
  return noise * mean * static_cast<double>(order_.size()) > 1;
}

}  // namespace Wing::Details
