#include "details/control/Wing_RowBalance.hpp"

#include <algorithm>

namespace Wing::Details {

void RowBalance::observeGuided(double leftover) {
  // A solver that leaves the small rows ten times short of the target by itself does so by a factor
  // that scatters twofold, and no start can lower that.
  const double aim = bare_ * std::clamp(bare_ / 10, 1.0, 2.0);
  if (leftover > 2 * aim) margin_ *= std::min(leftover / aim, 10.0);
  if (leftover < aim) margin_ /= 2;
  // A start may be as uneven as the bare solver's end, less a factor of four: what a guess leaves
  // is smoother, so the same residual hides a larger error. A solver that hardly serves the small
  // rows would add to that error from solve to solve.
  const double allowance = bare_ > 100 ? 1 : std::clamp(4 / bare_, 0.25, 1.0);
  margin_ = std::clamp(margin_, leftover < 0.25 ? 0.125 : allowance, 100.0);
}

}  // namespace Wing::Details
