// "Extrapolation": a least-squares polynomial through the last solutions.
#ifndef WING_EXTRAPOLATION_HPP
#define WING_EXTRAPOLATION_HPP

#include <cmath>

#include "details/linalg/dense/Wing_Lapack.hpp"
#include "details/methods/Wing_Method.hpp"

namespace Wing::Details {

/// Takes the solves to be equally spaced, so the weights depend on their number alone.
class Extrapolation final : public Method {
 public:
  explicit Extrapolation(const MethodSettings& settings)
      : Method(settings, {std::nullopt, Precision::Working, /*exactPairs=*/false,
                          /*idleSolves=*/true}) {}

  Fit fit(const Products& /*products*/) const override {
    return {weights_, degree() + 1, std::nullopt, std::nullopt};
  }

 private:
  /// A degree that grows like the root of the number of points keeps the weights small, and with
  /// them the noise of the solves.
  std::size_t degree() const {
    const auto points = static_cast<double>(order_.size());
    return std::min(order_.size() - 1, static_cast<std::size_t>(1.5 * std::sqrt(points)));
  }

  bool admit(const NewPair& /*pair*/) override {
    order_.push();
    updateWeights();
    return true;
  }

  void updateWeights() {
    if (weights_.size() != order_.size()) damp(extrapolationWeights(order_.size(), degree()));
  }

  /// No solve corrects the null-space part of a singular system, and an exact extrapolation lets
  /// its rounding errors grow like a power of the time. Weights that shrink with age, by as much as
  /// leaves a constant accurate to eps^(2/3), keep them bounded.
  void damp(const std::vector<double>& exact) {
    const double allowed = std::pow(settings_.epsilon, 2.0 / 3);
    weights_.resize(exact.size());
    for (int attempt = 1; attempt < 200; ++attempt) {
      const double decay = 1 - std::pow(0.8, attempt);
      Number sum = 0;
      for (std::size_t i = 0; i < exact.size(); ++i) {
        sum += weights_[i] = exact[i] * std::pow(decay, exact.size() - i);
      }
      if (std::abs(sum - 1.0) <= allowed) return;
    }
  }

  Numbers weights_;
};

}  // namespace Wing::Details

#endif
