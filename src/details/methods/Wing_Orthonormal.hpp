// What the methods that keep an orthonormal basis share.
#ifndef WING_ORTHONORMAL_HPP
#define WING_ORTHONORMAL_HPP

#include <cmath>

#include "details/methods/Wing_Method.hpp"

namespace Wing::Details {

/// Keeps pairs with probe_i^H b_j = delta_ij, so that the weights are the dot products themselves.
/// Probing with the right-hand sides gives the 2-norm, and with the solutions the energy norm.
class Orthonormal : public Method {
 public:
  Orthonormal(const MethodSettings& settings, Side probe)
      : Method(settings, {probe, Precision::Working, /*exactPairs=*/true}) {}

  Fit fit(const Products& products) const override {
    return {components(products), order_.size(), std::nullopt, std::nullopt};
  }

 protected:
  /// Gram-Schmidt, twice, on the spare pair. Returns the pair's components in the basis and in the
  /// new vector; or nothing, where it brings no new direction or x^H A x is not positive.
  std::optional<Numbers> orthonormaliseSpare(SlotOperations& vectors, const NewPair& pair) {
    Numbers column = components(pair.products);
    if (!column.empty()) subtractFromSpare(vectors, column, 1);

    const Products again = probeSpare(vectors);
    const Numbers correction = components(again);
    double remainder = again.back().real.hi;
    double explained = 0;
    for (std::size_t i = 0; i < column.size(); ++i) {
      column[i] += correction[i];
      remainder -= std::norm(correction[i]);
      explained += std::norm(column[i]);
    }
    const double noise = std::max(pair.residual, 16 * settings_.epsilon);
    if (!isFinitePositive(remainder) || remainder < again.back().real.hi / 4 ||
        std::sqrt(remainder) <= noise * std::sqrt(explained)) {
      return std::nullopt;
    }
    column.emplace_back(std::sqrt(remainder));
    subtractFromSpare(vectors, correction, column.back().real());
    return column;
  }

  void readmit(SlotOperations& vectors, const std::vector<std::size_t>& slots,
               const std::vector<NewPair>& /*pairs*/) override {
    // Each admission changes the basis, so the products are taken again.
    forget();
    for (const std::size_t slot : slots) {
      order_.exchange(order_.spare(), slot);
      store(vectors, {probeSpare(vectors), 0});
    }
  }

 private:
  Numbers components(const Products& products) const {
    Numbers values(order_.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = rounded(products[i]);
    return values;
  }

  Products probeSpare(SlotOperations& vectors) const {
    const DotRequest request{withSpare(*needs().probe), {Side::RightHandSide, order_.spare()}};
    return vectors.dots({request}, Precision::Working).front();
  }

  /// spare = (spare - sum amounts[i] basis_i) / length, on both sides.
  void subtractFromSpare(SlotOperations& vectors, Numbers amounts, double length) const {
    for (Number& amount : amounts) amount /= -length;
    amounts.emplace_back(1 / length);
    for (const Side side : {Side::Solution, Side::RightHandSide}) {
      vectors.combine({side, order_.spare()}, withSpare(side), amounts);
    }
  }
};

}  // namespace Wing::Details

#endif
