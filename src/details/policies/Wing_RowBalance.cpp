#include "details/policies/Wing_RowBalance.hpp"

#include <algorithm>

namespace Wing::Details {

void RowBalance::observeGuided(double leftover) {
  // What a guess leaves is smoother than what the bare solver leaves, so the same residual hides a
  // larger error.
  const double aim = std::max(bare_ / 4, 1.0);
  if (leftover > 2 * aim) margin_ *= std::min(leftover / aim, 10.0);
  if (leftover < aim) margin_ /= 2;
  const double lowest = leftover < 0.25 ? 0.125 : std::max(1 / aim, 0.25);
  margin_ = std::clamp(margin_, lowest, 100.0);
}

}  // namespace Wing::Details
