// When deflation must show on a known answer that it adds nothing to x.
#ifndef WING_SELFTESTS_HPP
#define WING_SELFTESTS_HPP

#include <algorithm>

#include "details/control/Wing_Constants.hpp"

namespace Wing::Details {

/// Before the first deflated solve, at the first change of a matrix that has stood still, then ever
/// more seldom while it changes; and whenever the coarse space has come far nearer to a null
/// vector.
struct SelfTests {
  bool isDue(double now) const {
    return now > Constants::doubtfulDeflatedStep * amplification ||
           (hasChanged && since >= interval);
  }

  SelfTests afterUpdate(bool isNewMatrix) const {
    const bool neverStoodStill = isNewMatrix && since == 0;
    return {amplification, std::max(interval, neverStoodStill ? Constants::firstAudit : 0),
            std::min(since + 1, Constants::longestAuditInterval), hasChanged || isNewMatrix};
  }

  SelfTests passed(double now) const {
    if (amplification == 0) return {now};
    if (since < interval) return {now, interval, since, hasChanged};
    return {now, std::clamp(Constants::growthOfIntervals * interval, Constants::firstAudit,
                            Constants::longestAuditInterval)};
  }

  /// The longest step that the coarse space made of a residual of length 1, at the last test.
  double amplification = 0;
  int interval = 0;
  int since = 0;
  bool hasChanged = false;  ///< the matrix
};

}  // namespace Wing::Details

#endif
