// How far a start must stay from the target, so that the solver serves the small rows too.
#ifndef WING_ROWBALANCE_HPP
#define WING_ROWBALANCE_HPP

#include <algorithm>

namespace Wing::Details {

/// A leftover is the factor by which a solve misses its target once the rows are brought to one
/// size. Bare solves set the standard: some solvers neglect the small rows without Wing too.
class RowBalance {
 public:
  /// The start keeps at least this multiple of the share that the guess leaves in the small rows.
  double margin() const { return margin_; }

  bool accepts(double leftover) const { return leftover <= 10 * bare_; }

  /// Deflation hastens the fields unequally, and what it leaves in the small ones is mostly slow
  /// modes. No start can mend that.
  bool acceptsDeflated(double leftover) const { return leftover <= 10 || leftover <= 2 * bare_; }

  /// Where the solver happens to stop scatters a leftover tenfold, so one lucky solve only halves
  /// the standard.
  void observeBare(double leftover) { bare_ = std::max({1.0, bare_ / 2, leftover}); }

  void observeGuided(double leftover);

 private:
  double bare_ = 1;
  double margin_ = 1;
};

}  // namespace Wing::Details

#endif
