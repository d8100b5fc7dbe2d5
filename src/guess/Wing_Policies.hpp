// When to try a guess, and when to refresh. Both rest on globally reduced residuals alone, so all
// ranks decide alike.
#ifndef WING_POLICIES_HPP
#define WING_POLICIES_HPP

#include <cstddef>
#include <vector>

#include "guess/Wing_Pause.hpp"

namespace Wing::Details {

/// After a run of useless guesses only every few solves try one. The two solves before a try
/// store their pairs, so that the first try on a smooth stretch can extrapolate.
class BackOff {
 public:
  /// True for a solve that need not even store its pair. It then counts as done.
  bool sitsOut();

  /// Call once for each solve that could use a guess.
  bool shouldTry();

  /// `gain` is the residual of the caller's x over that of the guess.
  void observe(double gain);

  /// At least so many solves go without a guess.
  void pause(int solves, Pause reason);
  /// For the last pause.
  Pause reason() const { return reason_; }

 private:
  int failures_ = 0;
  int pause_ = 0;
  Pause reason_ = Pause::None;
};

/// What a fit says about the true residual of its guess, if the matrix has not changed.
struct Expectation {
  double likely = 0;
  double slack = 0;      ///< for rounding, and for the errors of the pairs
  bool isExact = false;  ///< `likely` is the norm of the residual that the pairs give, and no bound
};

/// The true residual of a guess beside what the fit expected.
struct Staleness {
  double residual;
  Expectation expected;
  double target;         ///< where the solve will stop; zero if unknown
  bool isFresh = false;  ///< a Galerkin guess has come out as only true pairs let it

  /// No constant matrix could give this residual.
  bool provesChange() const;
};

/// Adds up the iterations that stale pairs have cost since the last refresh, and refreshes once
/// they outweigh it.
class RefreshPolicy {
 public:
  /// A solve took `iterations` to divide its residual by `reduction`.
  void observeSolve(int iterations, double reduction, bool preconditioned);

  /// Call once a solve, with the columns that have a guess. True means that a refresh is due.
  bool decide(const std::vector<Staleness>& columns, std::size_t pairs);

  /// A change was seen lately, or the history is young.
  bool isAlert() const;

  /// The matrix has changed again soon after a refresh, so it is likely to go on changing.
  bool isDrifting() const { return drifting_; }

 private:
  /// The iterations that a refresh would save in this solve.
  double loss(const Staleness& staleness) const;

  double iterationsPerLog_ = 4;  // for each factor e of the residual; a guess until one is observed
  double recentIterations_ = 0;
  double applicationsPerIteration_ = 3;
  double regret_ = 0;
  int solvesSinceChange_ = 0;
  bool refreshed_ = false;  // since the matrix began to change
  bool drifting_ = false;
};

}  // namespace Wing::Details

#endif
