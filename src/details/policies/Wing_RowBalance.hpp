// How far a start must stay from the target, so that the solver serves the small rows too.
#ifndef WING_ROWBALANCE_HPP
#define WING_ROWBALANCE_HPP

namespace Wing::Details {

/// A leftover is the factor by which a solve misses its target once the rows are brought to one
/// size. Bare solves set the standard: some solvers neglect the small rows without Wing too.
class RowBalance {
 public:
  /// The start keeps at least this multiple of the share that the guess leaves in the small rows.
  double margin() const { return margin_; }

  bool accepts(double leftover) const { return leftover <= 10 * bare_; }

  /// Deflation hastens the large rows alone, and what it leaves in the others is mostly slow modes.
  bool acceptsDeflated(double leftover) const { return leftover <= 2 * bare_; }

  void observeBare(double leftover) { bare_ = leftover > 1 ? leftover : 1; }

  void observeGuided(double leftover);

 private:
  double bare_ = 1;
  double margin_ = 1;
};

}  // namespace Wing::Details

#endif
