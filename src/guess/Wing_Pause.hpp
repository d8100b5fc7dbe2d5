// Why Wing goes without a guess, or without deflation.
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

/// Whether the window also took its directions out of the iteration, or why not.
enum class Deflation {
  Used,
  Disabled,     ///< by the key "Deflation"
  Unsupported,  ///< by this solver, this side of the preconditioner, or this method
  NoBasis,      ///< there is no Galerkin guess, or its pairs do not belong to the present matrix
  NoGain,       ///< it would cost more than it saves
  Failed,       ///< a deflated solve went wrong, this one or a recent one
  Measuring     ///< one solve without it, to keep the estimate of its saving right
};

const char* toString(Deflation deflation);

}  // namespace Wing

#endif
