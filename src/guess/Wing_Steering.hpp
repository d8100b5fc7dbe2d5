// All the decisions about one history that rest on its past solves.
#ifndef WING_STEERING_HPP
#define WING_STEERING_HPP

#include "guess/Wing_Automatic.hpp"
#include "guess/Wing_DeflationPolicy.hpp"
#include "guess/Wing_MethodTable.hpp"
#include "guess/Wing_Policies.hpp"
#include "guess/Wing_RowBalance.hpp"

namespace Wing::Details {

struct Steering {
  /// Takes in a solve, and returns the iterations that it has saved. `used` is the fit and the
  /// window that served it.
  double observe(const SolveFacts& facts, const WorkModel& work, Pairs pairs, Criterion used,
                 const WindowSizes& window);

  BackOff backOff;
  RefreshPolicy refresh;
  Automatic automatic;
  BareSolver bare;
  SafetyNet net;
  Payoff payoff;
  RowBalance balance;
  DeflationPolicy deflation;
  PairQuality pairQuality;
  /// A look at the caller's x for preset rows is due. Each rank knows this for its own rows.
  bool seeksPresetRows = true;
  bool hasBeenFull = false;
};

}  // namespace Wing::Details

#endif
