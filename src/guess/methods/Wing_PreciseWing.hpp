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
    const std::size_t leaving = ring_.full() ? chooseLeaving(pair) : 0;
    for (std::size_t part = 0; part < parts; ++part) {
      factors_.append(settings_.field.expand(column, part),
                      residual * residual * column.back().real.hi);
    }
    for (std::size_t part = 0; ring_.full() && part < parts; ++part)
      factors_.remove(parts * leaving);
    ring_.push(leaving);
    return true;
  }

  /// The position of the pair that makes room. In a slow sequence the pairs differ by less than
  /// their errors, which the fit amplifies. Thinning out the middle of the window spreads them over
  /// a longer time. Every fourth turn takes the oldest all the same, so that none stays for good.
  std::size_t chooseLeaving(const NewPair& pair) {
    const bool thins = pair.residual > 0 && ring_.size() > 2 && thinned_ < 3 &&
                       factors_.redundancy() > static_cast<double>(settings_.field.parts());
    thinned_ = thins ? thinned_ + 1 : 0;
    return thins ? ring_.size() / 2 : 0;
  }

  void forget() override {
    factors_.clear();
    thinned_ = 0;
  }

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
  int thinned_ = 0;             // times in a row
};

}  // namespace Wing::Details

#endif
