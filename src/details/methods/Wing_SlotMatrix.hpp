// Dot products between the pairs of a window.
#ifndef WING_SLOTMATRIX_HPP
#define WING_SLOTMATRIX_HPP

#include "details/methods/Wing_Method.hpp"

namespace Wing::Details {

/// Hermitian, and indexed by slot, so that no entry moves when the order of the slots turns.
class SlotMatrix {
 public:
  explicit SlotMatrix(int windowSize)
      : entries_(static_cast<std::size_t>(windowSize) + 1,
                 static_cast<std::size_t>(windowSize) + 1) {}

  /// Sets the spare's column and row. `column` runs from the oldest pair to the spare.
  void setSpare(const SlotOrder& order, const Products& column) {
    for (std::size_t i = 0; i <= order.size(); ++i) {
      entries_(order.spare(), order.slot(i)) = std::conj(rounded(column[i]));
      entries_(order.slot(i), order.spare()) = rounded(column[i]);
    }
  }

  /// The entries of the stored pairs, oldest first.
  Matrix<Number> inOrder(const SlotOrder& order) const {
    Matrix<Number> ordered(order.size(), order.size());
    for (std::size_t j = 0; j < order.size(); ++j) {
      for (std::size_t i = 0; i < order.size(); ++i) {
        ordered(i, j) = entries_(order.slot(i), order.slot(j));
      }
    }
    return ordered;
  }

 private:
  Matrix<Number> entries_;
};

/// The products of b with the stored vectors, without b^H b, as a real right-hand side.
inline std::vector<double> projections(const ScalarKind& scalars, const Products& products) {
  return rounded(scalars.expand(Products(products.begin(), products.end() - 1)));
}

}  // namespace Wing::Details

#endif
