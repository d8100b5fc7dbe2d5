// All the decisions about one history that rest on its past solves.
#ifndef WING_STEERING_HPP
#define WING_STEERING_HPP

#include "details/subspace/options/Wing_MethodTable.hpp"
#include "details/control/Wing_Automatic.hpp"
#include "details/control/Wing_BackOff.hpp"
#include "details/control/Wing_DeflationPolicy.hpp"
#include "details/control/Wing_RefreshPolicy.hpp"
#include "details/control/Wing_RowBalance.hpp"
#include "details/control/Wing_Shortfall.hpp"
#include "details/control/Wing_StepBound.hpp"

namespace Wing::Details {

/// Whether to look through the caller's x for preset rows. Each rank knows this for its own rows.
class PresetSearch {
 public:
  bool isDue() const { return isDue_; }
  void noteResult(bool foundAny) { isDue_ = foundAny; }
  /// Such rows may have appeared since the last look.
  void noteFailedSolve() { isDue_ = true; }

 private:
  bool isDue_ = true;
};

class Steering {
 public:
  /// Takes in a solve, and returns the iterations that it has saved. `used` is the fit and the
  /// window that served it.
  double observe(const SolveFacts& facts, const WorkModel& work, Pairs pairs, Criterion used,
                 const WindowSizes& window);

  BackOff backOff;
  RefreshPolicy refresh;
  Automatic automatic;
  BareSolver bare;
  Shortfall shortfall;
  SafetyNet net;
  Payoff payoff;
  RowBalance balance;
  DeflationPolicy deflation;
  PresetSearch presets;
  StepBound stepBound;
  /// The last look for decoupled rows found some, or a solve from a guess has failed since.
  bool expectsDecoupledRows = false;

 private:
  bool hasBeenFull_ = false;
};

}  // namespace Wing::Details

#endif
