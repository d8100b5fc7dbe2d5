// When to refresh. It rests on globally reduced residuals alone, so all ranks decide alike.
#ifndef WING_REFRESHPOLICY_HPP
#define WING_REFRESHPOLICY_HPP

#include <cstddef>
#include <vector>

namespace Wing::Details {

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
