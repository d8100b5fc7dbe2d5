// Whether deflated solves beat undeflated ones.
#ifndef WING_DEFLATIONESTIMATE_HPP
#define WING_DEFLATIONESTIMATE_HPP

#include "details/control/Wing_Settings.hpp"
#include "details/control/Wing_State.hpp"

namespace Wing::Details {

struct DeflationChoice {
  Deflation deflation;  ///< Used, or why not
  double leastDigits = 0;
};

/// `coarse` is what the next solve will have to do for the coarse space.
DeflationChoice chooseDeflation(const DeflationEstimate& estimate, const Settings& settings,
                                SolveCounts::Coarse coarse);

DeflationEstimate updated(DeflationEstimate estimate, const Settings& settings,
                          const Measurement& solve, SolveCounts::Coarse coarse);

}  // namespace Wing::Details

#endif
