#include "details/methods/Wing_Method.hpp"

#include <cmath>

namespace Wing::Details {

Method::Method(const MethodSettings& settings, const MethodNeeds& needs)
    : settings_(settings),
      order_(settings.windowSize),
      needs_(needs),
      errors_(static_cast<std::size_t>(settings.windowSize) + 1) {}

std::vector<Stored> Method::withSpare(Side side) const {
  std::vector<Stored> vectors(order_.size() + 1);
  for (std::size_t i = 0; i < vectors.size(); ++i) vectors[i] = {side, order_.slot(i)};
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

bool Method::store(const NewPair& pair) {
  noteError(pair);
  return admit(pair);
}

double Method::uncertainty(const Numbers& weights) const {
  // A solver's own residual drifts from the true one, the more the worse A is conditioned.
  const double unseen = std::sqrt(settings_.epsilon) / 16;
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const PairError& error = errors_[order_.slot(i)];
    sum += std::abs(weights[i]) * (error.relative + unseen) * error.norm;
  }
  return sum;
}

std::vector<DotRequest> Method::productsToRebuild() const {
  std::vector<DotRequest> requests;
  std::vector<Stored> probes;
  std::vector<Stored> adjoints;
  for (const Stored& b : stored(Side::RightHandSide)) {
    requests.push_back({probes, b});
    requests.back().left.push_back(b);
    if (needs_.probe) probes.push_back({*needs_.probe, b.slot});
    if (!needs_.adjoint) continue;
    adjoints.push_back({*needs_.adjoint, b.slot});
    requests.push_back({adjoints, {Side::Solution, b.slot}});
  }
  return requests;
}

bool Method::rebuild(const std::vector<Products>& products) {
  std::vector<std::size_t> slots;
  std::vector<NewPair> pairs;
  bool allNonzero = true;
  auto next = products.begin();
  for (const Stored& b : stored(Side::RightHandSide)) {
    slots.push_back(b.slot);
    NewPair& pair = pairs.emplace_back(NewPair{*next++, residual(b.slot)});
    if (needs_.adjoint) pair.adjoint = *next++;
    pair.isNoisy = errors_[b.slot].isNoisy;
    if (!isFinite(pair.norm())) return false;
    allNonzero = allNonzero && pair.norm() > 0;
  }
  const std::size_t spare = order_.spare();
  order_.restart();
  if (allNonzero) {
    readmit(slots, pairs);
  } else {
    forget();
  }
  order_.exchange(order_.spare(), spare);
  return true;
}

void Method::readmit(const std::vector<std::size_t>& slots, const std::vector<NewPair>& pairs) {
  forget();
  for (std::size_t i = 0; i < slots.size(); ++i) {
    order_.exchange(order_.spare(), slots[i]);
    store(pairs[i]);
  }
}

void Method::inherit(const Method& old, std::size_t capacity) {
  order_ = old.order_;
  errors_ = old.errors_;
  order_.setCapacity(capacity);
}

void Method::replaceOldest() {
  if (order_.size() > 0) order_.dropOldest();
  order_.push();
}

void Method::setResiduals(double residual) {
  for (PairError& error : errors_) error = {residual, error.norm, false};
}

void Method::clear() {
  order_.restart();
  forget();
}

void Method::serialize(const Archive& archive, std::size_t lastSlot) {
  order_.serialize(archive, lastSlot);
  std::vector<double> errors;
  std::vector<int> areNoisy;
  for (std::size_t i = 0; i < order_.size(); ++i) {
    errors.push_back(errors_[order_.slot(i)].relative);
    areNoisy.push_back(errors_[order_.slot(i)].isNoisy ? 1 : 0);
  }
  archive.field("errors", errors);
  archive.measured().field("noisy", areNoisy);
  archive.require(errors.size() == order_.size() && areNoisy.size() == order_.size(), "errors");
  for (std::size_t i = 0; i < order_.size(); ++i) {
    errors_[order_.slot(i)].relative = errors[i];
    errors_[order_.slot(i)].isNoisy = areNoisy[i] != 0;
  }
}

}  // namespace Wing::Details
