// "Precise WING": the paper's fit in twice the working precision, with a ridge for its cut-off.
#ifndef WING_PRECISEWING_HPP
#define WING_PRECISEWING_HPP

#include <cmath>

#include "dense/Wing_RollingLdl.hpp"
#include "guess/Wing_Method.hpp"

namespace Wing::Details {

/// alpha minimises ||b - B alpha||^2 + sum |alpha_i|^2 ||b_i - A x_i||^2, which is the expected
/// square of the guess's true residual if the errors of the stored solves are independent.
class PreciseWing final : public Method {
 public:
  explicit PreciseWing(const MethodSettings& settings)
      : Method(settings, {Side::RightHandSide, Precision::Doubled}),
        scales_(static_cast<std::size_t>(settings.windowSize) + 1) {}

  Fit fit(const Products& products) const override {
    const double scale = unitScale(products);
    const Products scaled = equilibrate(products, scale);
    const RollingLdl::Solution solution = factors_.solve(settings_.field.expand(scaled));
    Numbers weights = settings_.field.collapse(solution.values);
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] *= scales_[ring_.slot(i)] / scale;
    const double objective = std::abs((scaled.back().real - solution.explained).hi);
    return {weights, std::max<std::size_t>(factors_.rank() / settings_.field.parts(), 1),
            std::sqrt(objective) / scale};
  }

 private:
  bool admit(PairVectors& /*vectors*/, const NewPair& pair) override {
    const double scale = scales_[ring_.spare()] = unitScale(pair.products);
    const Products column = equilibrate(pair.products, scale);
    // Rounding in the final sum, and in the Gram matrix, acts like a residual of this size.
    const double residual = std::max(pair.residual, 9 * settings_.epsilon);
    const std::size_t parts = settings_.field.parts();
    for (std::size_t part = 0; part < parts; ++part) {
      factors_.append(settings_.field.expand(column, part),
                      residual * residual * column.back().real.hi);
    }
    for (std::size_t part = 0; ring_.full() && part < parts; ++part) factors_.removeFirst();
    ring_.push();
    return true;
  }

  void forget() override { factors_.clear(); }

  /// The power of two that takes b to about unit length. The low words of the factorisation would
  /// underflow for a small b, and its products overflow for a large one.
  static double unitScale(const Products& products) {
    const double square = products.back().real.hi;
    return square > 0 ? std::ldexp(1.0, -std::ilogb(square) / 2) : 1.0;
  }

  Products equilibrate(Products products, double scale) const {
    for (std::size_t i = 0; i < products.size(); ++i) {
      const double other = i < ring_.size() ? scales_[ring_.slot(i)] : scale;
      for (DoubleDouble* part : {&products[i].real, &products[i].imag}) {
        *part = {part->hi * other * scale, part->lo * other * scale};
      }
    }
    products.back().imag = {};
    return products;
  }

  RollingLdl factors_;
  std::vector<double> scales_;  // by slot
};

}  // namespace Wing::Details

#endif
