// All that the controller remembers. It is plain data, and the same on every rank.
#ifndef WING_STATE_HPP
#define WING_STATE_HPP

#include <limits>

#include "details/control/Wing_Measurement.hpp"
#include "details/control/Wing_RecentSolves.hpp"

namespace Wing::Details {

/// One solve more, in a count that may run for ever.
inline int counted(int solves) {
  return solves < std::numeric_limits<int>::max() ? solves + 1 : solves;
}

/// Solves with guesses beside bare ones. Digits count from the caller's x.
struct GuessEstimate {
  RecentSolves guided;
  RecentSolves bare;
  int sinceBare = 0;
  /// All solves since the first, or since the start of a measurement, were bare. Others that happen
  /// to be bare are no fair sample: they may all be one phase of a cycle.
  bool isInBareRun = true;

  Pause pause = Pause::None;
  int pausedSolvesLeft = 0;
  int backoffExponent = 0;
};

/// Deflated solves beside undeflated ones. Digits count from the guess.
struct DeflationEstimate {
  RecentSolves deflated;
  RecentSolves undeflated;
  int deflatedSolves = 0;  ///< that the coarse space has learnt from, until it is mature
  int sinceDeflated = 0;
  int sinceUndeflated = 0;
  /// The share of its set-up that deflation would have repaid by now, up to 1.
  double repaidSetUp = 0;

  Deflation restCause = Deflation::NoGain;
  int rest = 0;
  int backoffExponent = 0;
};

struct FitChoice {
  Criterion criterion = Criterion::Energy;
  std::size_t window = Constants::smallWindow;
  RecentSolves solves;  ///< with the iterations that they would take undeflated
  int sinceChoice = 0;
  bool kindsTakeTurns = false;

  bool isIndefinite = false;
  int definitenessChecks = 0;
  int untilDefinitenessCheck = 0;
};

struct ControlState {
  GuessEstimate guesses;
  DeflationEstimate deflation;
  FitChoice fit;
  Drift drift;
  Safeguards safeguards;
  std::optional<double> workSinceProbe;
};

}  // namespace Wing::Details

#endif
