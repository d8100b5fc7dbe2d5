// Whether to deflate.
#ifndef WING_DEFLATIONCHOICE_HPP
#define WING_DEFLATIONCHOICE_HPP

#include "details/control/Wing_GuessChoice.hpp"

namespace Wing::Details {

/// A mean of solves, in which the older ones fade. Digits count from the guess.
struct MeanSolve {
  double rate() const { return digits > 0 ? iterations / digits : 0; }
  /// And one solve more.
  MeanSolve with(double newIterations, double newDigits, double newUpdate = 0) const;

  double iterations = 0;
  double digits = 0;
  double update = 0;  ///< the work for the coarse space
  int count = 0;      ///< up to a cycle
};

struct DeflationState {
  MeanSolve undeflated;
  MeanSolve deflated;
  /// The share of its set-up that deflation would have repaid by now, up to 1.
  double repaidSetUp = 0;
  std::optional<double> entriesPerRow;  ///< of the last matrix; another number shows a new pattern
  int deflatedSolves = 0;  ///< that the coarse space has learnt from, until it is mature

  Backoff backoff;
  Deflation cause = Deflation::NoGain;  ///< of the pause
};

struct DeflationChoice {
  Deflation deflation;  ///< Used, or why not
  double leastDigits = 0;
};

/// `coarse` is what the next solve will have to do for the coarse space.
DeflationChoice chooseDeflation(const DeflationState& state, const Settings& settings,
                                SolveCounts::Coarse coarse);

DeflationState updated(DeflationState state, const Settings& settings, const Measurement& solve,
                       SolveCounts::Coarse coarse);

}  // namespace Wing::Details

#endif
