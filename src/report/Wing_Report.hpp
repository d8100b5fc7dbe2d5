// What a wrapped solver did.
#ifndef WING_REPORT_HPP
#define WING_REPORT_HPP

#include <iosfwd>
#include <vector>

namespace Wing {

/// What became of the guess for one column. After all but `Accepted` the caller's x was the start.
enum class Outcome {
  Accepted,     ///< the solve started from it
  NoHistory,    ///< no pair was stored yet, or the pairs gave no guess
  NoBetter,     ///< it was no closer than the caller's x, or promised too little for a check
  NotFinite,    ///< NaN or Inf in b, x, the matrix or the guess
  BackedOff,    ///< not tried; SolveReport::pause says why
  SolveFailed,  ///< the solve from the guess failed, or its audit did, and x is the bare one
  Unsupported,  ///< this solver or this problem cannot take a guess safely
  Disabled      ///< the method is "None"
};

/// The enumerator's name.
const char* toString(Outcome outcome);

/// How a guess is chosen from the span of the window.
enum class Projection {
  None,          ///< no guess was formed, or it was extrapolated
  LeastSquares,  ///< the smallest residual
  Galerkin       ///< a residual orthogonal to the window: the smallest error in the energy norm
};

/// The enumerator's name.
const char* toString(Projection projection);

/// Why a solve went without a guess.
enum class Pause {
  None,            ///< it did not
  PoorGuesses,     ///< the last guesses did not halve the residual
  NoSaving,        ///< they saved less work than they cost
  MoreIterations,  ///< solves from a guess took more iterations than bare ones
  FailedSolves,    ///< solves from a guess failed, and had to be repeated
  Measuring        ///< not given: an audit measures within a solve
};

/// The enumerator's name.
const char* toString(Pause pause);

/// Whether a coarse space was taken out of the iteration, or why not.
enum class Deflation {
  Used,         ///< the solve was deflated
  Disabled,     ///< by the key "Deflation"
  Unsupported,  ///< by this solver, this side of the preconditioner, or this method
  NoBasis,      ///< no guess was formed, or the matrix is indefinite on the coarse space
  NoGain,       ///< it would cost more than it saves
  Failed,       ///< a deflated solve or a self-test went wrong, this one or a recent one
  Measuring     ///< not given: an audit measures within a solve
};

/// The enumerator's name.
const char* toString(Deflation deflation);

/// One column of b in one solve.
struct ColumnReport {
  Outcome outcome = Outcome::Unsupported;  ///< where its solve started
  int pairs = 0;                           ///< in the window when the guess was formed
  int rank = 0;               ///< the independent directions among them that the fit used
  double residualBefore = 0;  ///< ||b - A x|| for the caller's x; NaN where it was not measured
  double residualAfter = 0;   ///< the same for the guess
  bool stored = false;        ///< whether the solution entered the window
};

/// Where the time went, on this rank. The first three do not overlap.
struct Seconds {
  double inSolver = 0;  ///< in Belos, with the operator and the preconditioner
  double inBuilds = 0;  ///< of the preconditioner, where Wing sees them
  double inWing = 0;    ///< Wing's own work, with what deflation adds to each iteration
  double saved = 0;     ///< an estimate, against the bare solver with all its builds
};

/// One solve.
struct SolveReport {
  std::vector<ColumnReport> columns;  ///< one for each column of b
  int iterations = 0;                 ///< with those of checks, and of an attempt that failed
  bool converged = false;             ///< whether solve() returned Belos::Converged
  bool refreshed = false;             ///< whether the stored vectors were multiplied by A again
  /// False for a rule that Wing cannot read, such as a user's status test. It is then left as it
  /// is, so the solve may end more accurately, and later, than it had to.
  bool stoppingRuleCarried = false;
  Projection projection = Projection::None;  ///< how the guess was chosen
  int windowSize = 0;                        ///< the pairs that each column could hold at this time
  /// An estimate, from the solves that ran bare. Negative where the guess cost iterations.
  double iterationsSaved = 0;
  Pause pause = Pause::None;  ///< why no guess was tried, where the outcome is BackedOff
  Deflation deflation = Deflation::Disabled;  ///< whether it was used, or why not
  int coarseSize = 0;  ///< the directions that deflation took out of the iteration
  /// Those of `iterations` that went into an audit which found nothing, or into a self-test.
  int checkIterations = 0;
  int builds = 0;  ///< of the preconditioner, where those are left to Wing
  /// 1 where a new matrix got no build, and -1 where one of those was made after all.
  int buildsSaved = 0;
  Seconds seconds{};  ///< of this solve
};

/// Sums over the solves that returned.
struct Totals {
  long long solves = 0;        ///< with and without a guess
  long long accepted = 0;      ///< solves that started from a guess in at least one column
  long long iterations = 0;    ///< with those of checks, and of attempts that failed
  long long refreshes = 0;     ///< solves that multiplied the stored vectors by A again
  double iterationsSaved = 0;  ///< an estimate
  long long deflated = 0;      ///< solves that used the coarse space
  long long builds = 0;        ///< of the preconditioner, where those are left to Wing
  long long buildsSaved = 0;   ///< against a build for each matrix
  Seconds seconds{};           ///< of them all
};

/// What SolverManager::getReport() returns.
struct Report {
  SolveReport last;  ///< the last solve that returned
  Totals totals;     ///< of all this solver's solves
};

/// A few lines of text, for a person to read.
std::ostream& operator<<(std::ostream& out, const Report& report);

namespace Details {

Totals totalsOf(const SolveReport& solve);
void add(Totals& sum, const Totals& more);

/// Makes `solve` the last one, and adds it to the totals.
void enter(Report& report, SolveReport solve);

}  // namespace Details
}  // namespace Wing

#endif
