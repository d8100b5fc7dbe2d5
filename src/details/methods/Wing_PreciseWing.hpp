// "Precise WING": the paper's fit in twice the working precision, with a ridge for its cut-off.
#ifndef WING_PRECISEWING_HPP
#define WING_PRECISEWING_HPP

#include <cmath>

#include "details/linalg/dense/Wing_RollingLdl.hpp"
#include "details/methods/Wing_Method.hpp"

namespace Wing::Details {

/// alpha minimises ||b - B alpha||^2 + sum |alpha_i|^2 ||b_i - A x_i||^2, which is the expected
/// square of the guess's true residual if the errors of the stored solves are independent.
class PreciseWing final : public Method {
 public:
  explicit PreciseWing(const MethodSettings& settings)
      : Method(settings, {Side::RightHandSide, Precision::Doubled}),
        scales_(static_cast<std::size_t>(settings.windowSize) + 1) {}

  Fit fit(const Products& products) const override {
    const double scale = unitScale(products.back().real.hi);
    const Products right = equilibrate(products, scale);
    const RollingLdl::Solution solution = factors_.solve(settings_.scalars.expand(right));
    Numbers weights = settings_.scalars.collapse(solution.values);
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] *= scales_[order_.slot(i)] / scale;
    const double objective = std::abs((right.back().real - solution.explained).hi);
    return {weights, std::max<std::size_t>(factors_.rank() / settings_.scalars.parts(), 1),
            std::sqrt(objective) / scale, std::nullopt};
  }

 private:
  bool admit(SlotOperations& /*vectors*/, const NewPair& pair) override {
    const double scale = scales_[order_.spare()] = unitScale(pair.products.back().real.hi);
    const Products column = equilibrate(pair.products, scale);
    // Rounding in the final sum, and in the Gram matrix, acts like a residual of this size.
    const double residual = std::max(ridgeShare(pair) * pair.residual, 9 * settings_.epsilon);
    const std::size_t parts = settings_.scalars.parts();
    const std::size_t leaving = order_.full() ? chooseLeaving(pair) : 0;
    for (std::size_t part = 0; part < parts; ++part) {
      factors_.append(settings_.scalars.expand(column, part),
                      residual * residual * column.back().real.hi);
    }
    for (std::size_t part = 0; order_.full() && part < parts; ++part)
      factors_.remove(parts * leaving);
    order_.push(leaving);
    return true;
  }

  /// Errors in the b_i damp the weights by themselves.
  static double ridgeShare(const NewPair& pair) { return pair.isNoisy ? 0.5 : 1; }

  std::size_t chooseLeaving(const NewPair& pair) {
    const auto oneRow = static_cast<double>(settings_.scalars.parts());
    return thinning_.chooseLeaving(
        order_.size(),
        pair.residual > 0 && factors_.redundancy() > oneRow * std::pow(ridgeShare(pair), 2));
  }

  void forget() override {
    factors_.clear();
    thinning_ = {};
  }

  void transferState(const Archive& archive) override {
    factors_.transfer(archive);
    archive.field("scales", scales_);
    archive.require(scales_.size() == static_cast<std::size_t>(settings_.windowSize) + 1, "scales");
    thinning_.transfer(archive);
  }

  Products equilibrate(Products products, double scale) const {
    for (std::size_t i = 0; i < products.size(); ++i) {
      const double other = i < order_.size() ? scales_[order_.slot(i)] : scale;
      products[i] = scaled(scaled(products[i], other), scale);
    }
    products.back().imag = {};
    return products;
  }

  RollingLdl factors_;
  std::vector<double> scales_;  // by slot
  Thinning thinning_;
};

}  // namespace Wing::Details

#endif
