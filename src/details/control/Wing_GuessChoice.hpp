// Whether to guess, and which solves to audit.
#ifndef WING_GUESSCHOICE_HPP
#define WING_GUESSCHOICE_HPP

#include "details/control/Wing_Backoff.hpp"
#include "details/control/Wing_Measurement.hpp"
#include "details/control/Wing_Settings.hpp"

namespace Wing::Details {

/// A drift along a null vector starts too slowly to raise a doubt, and grows as a power of the
/// number of solves. And the pairs of one matrix may have a part in the null space of the next. The
/// audits that look for each become ever rarer.
struct AuditSchedule {
  bool isDue(const MatrixFindings& findings) const {
    return until == 0 || (findings.hasJumped && untilJump == 0);
  }

  int interval = Constants::firstAudit;
  int until = Constants::firstAudit - 3;  ///< the first two solves gain no digit
  int jumpInterval = Constants::firstAudit;
  int untilJump = 0;
};

struct GuessState {
  /// Iterations for each digit from the caller's x; zero until a bare solve has converged. It may
  /// be old, so it raises doubts, and only an audit finds a loss.
  double bareRate = 0;
  double bareDigits = 0;  ///< of the last such solve
  Backoff backoff;
  Pause pause = Pause::None;
  /// The solves that may still fail to repay Wing's work, or under an order to save anything. A
  /// window needs some to find a pattern.
  double patience = Constants::solvesToFindPattern;

  AuditSchedule audits;
};

/// An order that is given during a pause ends it, unless the guesses did harm.
Pause pauseInEffect(const GuessState& state, const Settings& settings);

/// Whether a guided solve, with those before it, has taken more iterations than expected, by as
/// many as an audit would. Or they have long saved nothing, and it is of another kind than the last
/// bare one.
bool isSlow(const GuessState& state, double digits, double iterations);

/// Its audit has found that a guided solve took more iterations than the bare one.
bool isPairedLoss(const Measurement& solve);

/// `bounds` are those that the solve was planned with.
GuessState updated(GuessState state, const Settings& settings, const Measurement& solve,
                   const Safeguards& bounds);

}  // namespace Wing::Details

#endif
