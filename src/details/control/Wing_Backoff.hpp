// When to stop doing something that has lost, and for how long.
#ifndef WING_BACKOFF_HPP
#define WING_BACKOFF_HPP

#include <algorithm>

#include "details/control/Wing_Constants.hpp"

namespace Wing::Details {

struct Backoff {
  /// A solve has saved so much of what it would have taken, or lost it.
  Backoff after(double saving) const {
    const bool isProven = balance + saving >= Constants::mostBalance;
    return {isProven ? Constants::mostBalance : balance + saving, isProven ? 0 : lastPause,
            pauseLeft};
  }

  /// A pause of 1, 2, 4, ... solves, and at least so long that what was lost is within `share` of
  /// them.
  Backoff paused(double share, int longest) const {
    const double solves = std::max({1.0, 2.0 * lastPause, -balance / share});
    const auto length = static_cast<int>(std::min<double>(solves, longest));
    return {std::max(balance, 0.0), length, length};
  }

  double balance = 0;  ///< what the latest solves have saved, in solves
  int lastPause = 0;
  int pauseLeft = 0;
};

}  // namespace Wing::Details

#endif
