#include "guess/Wing_Method.hpp"

#include <cmath>

namespace Wing::Details {

Method::Method(const MethodSettings& settings, const MethodNeeds& needs)
    : settings_(settings),
      ring_(settings.windowSize),
      needs_(needs),
      errors_(static_cast<std::size_t>(settings.windowSize) + 1) {}

std::vector<Stored> Method::withSpare(Side side) const {
  std::vector<Stored> vectors(ring_.size() + 1);
  for (std::size_t i = 0; i < vectors.size(); ++i) vectors[i] = {side, ring_.slot(i)};
  return vectors;
}

std::vector<Stored> Method::stored(Side side) const {
  std::vector<Stored> vectors = withSpare(side);
  vectors.pop_back();
  return vectors;
}

std::vector<Stored> Method::probes() const {
  return needs_.probe ? stored(*needs_.probe) : std::vector<Stored>{};
}

bool Method::store(PairVectors& vectors, const NewPair& pair) {
  // Methods that want exact pairs may rescale and mix them, so no error is tracked for those.
  if (!needs_.exactPairs) errors_[ring_.spare()] = {pair.residual, pair.norm()};
  return admit(vectors, pair);
}

double Method::uncertainty(const Numbers& weights) const {
  // A solver's own residual drifts from the true one, the more the worse A is conditioned.
  const double unseen = std::sqrt(settings_.epsilon) / 16;
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const PairError& error = errors_[ring_.slot(i)];
    sum += std::abs(weights[i]) * (error.relative + unseen) * error.norm;
  }
  return sum;
}

void Method::pack(PairVectors& vectors) {
  std::size_t free = ring_.size();
  for (const Stored& from : stored(Side::Solution)) {
    if (from.slot < ring_.size()) continue;
    while (ring_.slot(free) >= ring_.size()) ++free;
    const std::size_t to = ring_.slot(free);
    vectors.combine({Side::Solution, to}, {from}, {1.0});
    ring_.exchange(from.slot, to);
  }
}

bool Method::rebuild(PairVectors& vectors) {
  std::vector<std::size_t> slots;
  std::vector<DotRequest> requests;
  std::vector<Stored> earlier;
  for (const Stored& b : stored(Side::RightHandSide)) {
    slots.push_back(b.slot);
    requests.push_back({earlier, b});
    requests.back().left.push_back(b);
    if (needs_.probe) earlier.push_back({*needs_.probe, b.slot});
  }
  const std::vector<Products> products = vectors.dots(requests, needs_.precision);
  bool allNonzero = true;
  for (const Products& column : products) {
    if (!isFinite(column.back().real.hi)) return false;
    allNonzero = allNonzero && column.back().real.hi > 0;
  }
  ring_.restart();
  if (allNonzero) {
    readmit(vectors, slots, products);
  } else {
    forget();
  }
  return true;
}

void Method::readmit(PairVectors& vectors, const std::vector<std::size_t>& slots,
                     const std::vector<Products>& products) {
  forget();
  for (std::size_t i = 0; i < slots.size(); ++i) {
    ring_.exchange(ring_.spare(), slots[i]);
    store(vectors, {products[i], 0});
  }
}

void Method::clear() {
  ring_.restart();
  forget();
}

}  // namespace Wing::Details
