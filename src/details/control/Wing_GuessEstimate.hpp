// Whether solves with guesses beat bare ones, and how long to pause if not.
#ifndef WING_GUESSESTIMATE_HPP
#define WING_GUESSESTIMATE_HPP

#include "details/control/Wing_Settings.hpp"
#include "details/control/Wing_State.hpp"

namespace Wing::Details {

inline bool followsHarm(Pause pause) {
  return pause == Pause::FailedSolves || pause == Pause::MoreIterations;
}

/// An order that is given during a pause ends it, unless the guesses did harm.
Pause pauseInEffect(const GuessEstimate& estimate, const Settings& settings);

/// `bounds` are those that the solve was planned with.
GuessEstimate updated(GuessEstimate estimate, const Settings& settings, const Measurement& solve,
                      const Safeguards& bounds);

}  // namespace Wing::Details

#endif
