// A factorisation in double-double that follows a window.
#ifndef WING_ROLLINGLDL_HPP
#define WING_ROLLINGLDL_HPP

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

/// C + diag(ridge) = L D L^T for a real Gram matrix C that gains rows at its end and loses them
/// anywhere. Each operation costs O(n^2). A row is computed afresh when it enters, so rounding
/// errors live no longer than their row.
class RollingLdl {
 public:
  using Vector = std::vector<DoubleDouble>;

  struct Solution {
    std::vector<double> values;
    /// c^T (C + diag(ridge))^-1 c
    DoubleDouble explained{};
  };

  std::size_t size() const { return pivots_.size(); }
  void clear();

  /// `column` holds the new column of C down to its diagonal. `ridge` must be positive.
  void append(const Vector& column, double ridge);
  void remove(std::size_t row);
  Solution solve(const Vector& right) const;

  /// The rows whose pivot owes more to C than to the ridge.
  std::size_t rank() const;
  /// The trace of diag(ridge) (C + diag(ridge))^-1, which counts the rows that add nothing but
  /// noise to the others. Beyond 8 rows it is estimated from 8.
  double redundancy() const;

  /// For a checkpoint. The factors depend on the rows that have left, so they cannot be made anew.
  template <class Archive>
  void transfer(const Archive& archive) {
    archive.field("factors", below_, pivots_, ridges_);
    bool fits = below_.size() == size() && ridges_.size() == size();
    for (std::size_t j = 0; fits && j < size(); ++j) fits = below_[j].size() == size() - 1 - j;
    archive.require(fits, "factors");
  }

 private:
  /// L^-1 applied to the leading entries of `right`.
  Vector forward(const Vector& right) const;
  /// An entry on the diagonal of (C + diag(ridge))^-1.
  double inverseDiagonal(std::size_t row) const;

  std::vector<Vector> below_;  // below_[j][k] = L(j + 1 + k, j)
  Vector pivots_;
  std::vector<double> ridges_;
};

}  // namespace Wing::Details

#endif
