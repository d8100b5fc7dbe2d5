// Why Wing goes without a guess for a while.
#ifndef WING_PAUSE_HPP
#define WING_PAUSE_HPP

namespace Wing {

enum class Pause {
  None,
  PoorGuesses,     ///< the last guesses did not halve the residual
  NoSaving,        ///< they saved less work than they cost
  MoreIterations,  ///< solves from a guess took more iterations than bare ones
  FailedSolves,    ///< solves from a guess failed, and had to be repeated
  Measuring        ///< one bare solve, to keep the estimate of the saving right
};

/// The enumerator's name.
const char* toString(Pause pause);

}  // namespace Wing

#endif
