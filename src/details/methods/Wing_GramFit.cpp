#include "details/methods/Wing_GramFit.hpp"

#include <algorithm>
#include <cmath>

#include "details/linalg/dense/Wing_Norms.hpp"

namespace Wing::Details {
namespace {

Product conjugate(const Product& z) {
  return {z.real, -z.imag};
}

DoubleDouble innerProduct(const DoubledLu::Vector& a, const DoubledLu::Vector& b) {
  DoubleDouble sum{};
  for (std::size_t i = 0; i < a.size(); ++i) sum = sum + a[i] * b[i];
  return sum;
}

/// Errors in the y_i damp the weights by themselves.
double ridgeShare(const NewPair& pair) {
  return pair.isNoisy ? 0.5 : 1;
}

MethodNeeds needsOf(Side probe, Leaving leaving) {
  const bool isEnergy = probe == Side::Solution;
  return {probe, Precision::Doubled, /*exactPairs=*/isEnergy || leaving != Leaving::MostRedundant,
          /*idleSolves=*/false, isEnergy ? std::optional(Side::RightHandSide) : std::nullopt};
}

}  // namespace

GramFit::GramFit(const MethodSettings& settings, Side probe, Leaving leaving)
    : Method(settings, needsOf(probe, leaving)),
      leaving_(leaving),
      entries_(static_cast<std::size_t>(settings.windowSize) + 1,
               static_cast<std::size_t>(settings.windowSize) + 1),
      scales_(entries_.rows()),
      errors_(entries_.rows()) {}

Fit GramFit::fit(const Products& products) const {
  // P^H r may be of any size, and the low words must neither underflow nor overflow.
  double square = isEnergy() ? 0 : products.back().real.hi;
  for (std::size_t i = 0; i < order_.size() && isEnergy(); ++i) {
    square = std::max(square, std::norm(rounded(products[i]) * scales_[order_.slot(i)]));
  }
  const double scale = unitScale(square);
  const DoubledLu::Vector right = scaledColumn(products, scale);
  DoubledLu::Vector solution = right;
  factors_.solve(solution);
  const DoubleDouble explained = innerProduct(solution, right);
  Fit fit{unscaled(rounded(solution), scale), rank(), std::nullopt, std::nullopt};
  if (!isEnergy()) {
    const DoubleDouble whole = scaled(scaled(products.back(), scale), scale).real;
    fit.misfit = std::sqrt(std::abs((whole - explained).hi)) / scale;
  } else if (!isPublished()) {
    fit.energy = explained.hi / scale / scale;
  }
  return fit;
}

std::optional<Curvature> GramFit::oddCurvature() const {
  if (!isEnergy() || isPublished()) return std::nullopt;
  Matrix<DoubleDouble> symmetric = scaledMatrix();
  // Rounding in y = A z disturbs a pivot by eps^2 times the condition number of A.
  const double blur = std::pow(settings_.epsilon, 1.25);
  for (std::size_t j = 0; j < symmetric.rows(); ++j) {
    for (std::size_t i = 0; i <= j; ++i) {
      symmetric(i, j) = symmetric(j, i) = symmetric(i, j) + symmetric(j, i);
    }
    symmetric(j, j) = symmetric(j, j) + DoubleDouble{blur * symmetric(j, j).hi, 0};
  }
  const DoubledLu factors(std::move(symmetric));
  const auto direction = factors.opposingDirection();
  if (!direction) return std::nullopt;
  return Curvature{unscaled(*direction, 1), factors.pivot(0)};
}

bool GramFit::admit(const NewPair& pair) {
  if (leaving_ == Leaving::All && order_.full()) {
    NewPair alone{{pair.products.back()}, pair.residual};
    if (isEnergy()) alone.adjoint = {pair.adjoint[order_.size()]};
    clear();
    return admit(alone);
  }
  enter(pair);
  if (isPublished()) {
    const std::size_t spare = order_.spare();
    const double noise = std::max(pair.residual, 4 * roundingError());
    const double diagonal = entries_(spare, spare).real.hi * scales_[spare] * scales_[spare];
    if (!isFinitePositive(diagonal) || pivotOfSpare(pair) <= noise * noise * diagonal) return false;
  }
  order_.push(order_.full() && !isPublished() ? chooseLeaving(pair) : 0);
  factor();
  return true;
}

void GramFit::readmit(const std::vector<std::size_t>& slots, const std::vector<NewPair>& pairs) {
  for (std::size_t i = 0; i < slots.size(); ++i) {
    order_.exchange(order_.spare(), slots[i]);
    noteError(pairs[i]);
    enter(pairs[i]);
    order_.push();
  }
  factor();
}

void GramFit::forget() {
  thinnedInARow_ = 0;
  sinceOldest_ = 0;
}

void GramFit::serialize(const Archive& archive, std::size_t lastSlot) {
  Method::serialize(archive, lastSlot);
  archive.measured().field("leaving", thinnedInARow_, sinceOldest_);
}

void GramFit::enter(const NewPair& pair) {
  const std::size_t spare = order_.spare();
  const Products& row = isEnergy() ? pair.adjoint : pair.products;
  for (std::size_t i = 0; i <= order_.size(); ++i) {
    entries_(spare, order_.slot(i)) = conjugate(row[i]);
    if (i < order_.size()) entries_(order_.slot(i), spare) = pair.products[i];
  }
  if (!isEnergy()) entries_(spare, spare).imag = {};
  scales_[spare] = unitScale(std::abs(rounded(entries_(spare, spare))));
  const double share = isEnergy() ? 1 : ridgeShare(pair);
  errors_[spare] = std::max(isPublished() ? 0 : share * pair.residual, roundingError());
}

Matrix<DoubleDouble> GramFit::scaledMatrix() const {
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

DoubledLu::Vector GramFit::scaledColumn(Products products, double scale) const {
  products.resize(order_.size());
  for (std::size_t i = 0; i < products.size(); ++i) {
    products[i] = scaled(scaled(products[i], scales_[order_.slot(i)]), scale);
  }
  return settings_.scalars.expand(products);
}

Numbers GramFit::unscaled(const std::vector<double>& solution, double scale) const {
  Numbers weights = settings_.scalars.collapse(solution);
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] *= scales_[order_.slot(i)] / scale;
  return weights;
}

void GramFit::factor() {
  Matrix<DoubleDouble> matrix = scaledMatrix();
  // Pairs that agree to within their errors count as one.
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    matrix(i, i) = matrix(i, i) + DoubleDouble{ridge(i), 0};
  }
  factors_ = DoubledLu(std::move(matrix));
}

double GramFit::ridge(std::size_t row) const {
  const std::size_t slot = order_.slot(row / settings_.scalars.parts());
  return errors_[slot] * errors_[slot] *
         (entries_(slot, slot).real.hi * scales_[slot] * scales_[slot]);
}

std::size_t GramFit::rank() const {
  // A row that repeats an earlier one has a pivot of at most their two ridges.
  std::size_t count = 0;
  double largest = 0;
  for (std::size_t row = 0; row < factors_.size(); ++row) {
    largest = std::max(largest, std::abs(ridge(row)));
    if (std::abs(factors_.pivot(row)) > 4 * largest) ++count;
  }
  return std::max<std::size_t>(count / settings_.scalars.parts(), 1);
}

double GramFit::pivotOfSpare(const NewPair& pair) const {
  const std::size_t spare = order_.spare();
  const double scale = scales_[spare];
  DoubledLu::Vector column = scaledColumn(pair.products, scale);
  factors_.solve(column);
  const DoubledLu::Vector row = scaledColumn(isEnergy() ? pair.adjoint : pair.products, scale);
  return (scaled(scaled(entries_(spare, spare), scale), scale).real - innerProduct(row, column)).hi;
}

template <class Weight>
double GramFit::weightedTraceOfInverse(std::size_t samples, const Weight& weight) const {
  samples = std::min(samples, order_.size());
  double sum = 0;
  DoubledLu::Vector unit;
  for (std::size_t k = 0; k < samples; ++k) {
    const std::size_t row = (2 * k + 1) * order_.size() / (2 * samples) * settings_.scalars.parts();
    unit.assign(factors_.size(), {});
    unit[row].hi = 1;
    factors_.solve(unit);
    sum += weight(row) * std::abs(unit[row].hi);
  }
  return sum / static_cast<double>(samples) * static_cast<double>(order_.size());
}

/// In a slow sequence the pairs differ by less than their errors, which a fit amplifies. Thinning
/// out the middle of the window spreads them over a longer time. Every fourth turn takes the oldest
/// all the same, so that none stays for good.
std::size_t GramFit::chooseLeaving(const NewPair& pair) {
  std::optional<std::size_t> leaving;
  // A kind of b that has stopped coming must leave at last.
  if (isEnergy()) leaving = sinceOldest_ < order_.size() ? oldestOfItsKind() : 0;
  if (!leaving) {
    const bool thins = order_.size() > 2 && thinnedInARow_ < 3 && isLimitedByNoise(pair);
    thinnedInARow_ = thins ? thinnedInARow_ + 1 : 0;
    leaving = thins ? order_.size() / 2 : 0;
  }
  sinceOldest_ = *leaving == 0 ? 0 : sinceOldest_ + 1;
  return *leaving;
}

std::optional<std::size_t> GramFit::oldestOfItsKind() const {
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

/// The trace of noise G^-1 counts the directions of the window that lie below the noise.
bool GramFit::isLimitedByNoise(const NewPair& pair) const {
  if (!isEnergy()) {
    return pair.residual > 0 && weightedTraceOfInverse(8, [this](std::size_t row) {
                                  return ridge(row);
                                }) > std::pow(ridgeShare(pair), 2);
  }
  if (!(pair.reduction > 0)) return false;
  // The energy of what the solver added to the guess is the new pair's pivot. The error that it
  // left is smaller by about the factor by which it reduced the residual.
  const double noise = std::abs(pivotOfSpare(pair)) * pair.reduction * pair.reduction;
  const auto weight = [&](std::size_t row) {
    const std::size_t slot = order_.slot(row / settings_.scalars.parts());
    return noise * std::pow(scales_[slot] / scales_[order_.spare()], 2);
  };
  return weightedTraceOfInverse(4, weight) > 1;
}

}  // namespace Wing::Details
