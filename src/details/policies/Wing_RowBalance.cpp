#include "details/policies/Wing_RowBalance.hpp"

#include <algorithm>

namespace Wing::Details {

void RowBalance::observeGuided(double leftover) {
  // What a guess leaves is smoother than what the bare solver leaves, so the same residual hides a
  // larger error. Up to ten times the target there is room for that.
  constexpr double caution = 4;
  const double aim = std::max(bare_ / caution, std::min(bare_, 10.0));
  // A leftover like the bare one may be the solver's own, which no start can lower.
  const double highest = leftover > 2 * bare_ ? 100 : std::max(margin_, caution);
  if (leftover > 2 * aim) margin_ *= std::min(leftover / aim, 10.0);
  if (leftover < aim) margin_ /= 2;
  const double lowest = leftover < 0.25 ? 0.125 : std::max(1 / aim, 0.25);
  margin_ = std::clamp(margin_, lowest, highest);
}

}  // namespace Wing::Details
