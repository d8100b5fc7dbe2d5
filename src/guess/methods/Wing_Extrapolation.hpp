// "Extrapolation": a least-squares polynomial through the last solutions.
#ifndef WING_EXTRAPOLATION_HPP
#define WING_EXTRAPOLATION_HPP

#include <cmath>

#include "dense/Wing_Lapack.hpp"
#include "guess/Wing_Method.hpp"

namespace Wing::Details {

/// Takes the solves to be equally spaced, so the weights depend on their number alone.
class Extrapolation final : public Method {
 public:
  explicit Extrapolation(const MethodSettings& settings)
      : Method(settings, {std::nullopt, Precision::Working, /*exactPairs=*/false,
                          /*idleSolves=*/true}) {}

  Fit fit(const Products& /*products*/) const override {
    return {weights_, degree() + 1, std::nullopt};
  }

 private:
  /// A degree that grows like the root of the number of points keeps the weights small, and with
  /// them the noise of the solves.
  std::size_t degree() const {
    const auto points = static_cast<double>(ring_.size());
    return std::min(ring_.size() - 1, static_cast<std::size_t>(1.5 * std::sqrt(points)));
  }

  bool admit(PairVectors& /*vectors*/, const NewPair& /*pair*/) override {
    ring_.push();
    if (weights_.size() != ring_.size()) {
      const std::vector<double> weights = extrapolationWeights(ring_.size(), degree());
      weights_.assign(weights.begin(), weights.end());
    }
    return true;
  }

  Numbers weights_;
};

}  // namespace Wing::Details

#endif
