// Whether the matrix changes, and when its change is worth a refresh.
#ifndef WING_DRIFT_HPP
#define WING_DRIFT_HPP

#include <vector>

namespace Wing::Details {

/// What a fit says about the true residual of its guess, if the matrix has not changed.
struct Expectation {
  double likely = 0;
  double slack = 0;      ///< for rounding, and for the errors of the pairs
  bool isExact = false;  ///< `likely` is the norm of the residual that the pairs give, and no bound
};

/// The true residual of one column's guess beside what the fit expected.
struct Staleness {
  double residual;
  Expectation expected;
  double start = 0;      ///< the residual without the guess
  double target = 0;     ///< where the solve will stop; zero if unknown
  bool isFresh = false;  ///< a Galerkin guess has come out as only true pairs let it

  /// No constant matrix could give this residual.
  bool provesChange() const;
  /// A constant matrix would most likely have given another.
  bool suggestsChange() const;
};

struct Drift {
  int solvesSinceChange = 0;
  bool wasRefreshed = false;  ///< since the matrix began to change
  /// The matrix has changed again soon after a refresh, so it is likely to go on changing.
  bool isOngoing = false;
  double lostIterations = 0;  ///< to stale pairs, since the last refresh

  /// A change was seen lately, or the history is young.
  bool isRecent() const;
};

/// In iterations.
struct RefreshPrices {
  double refresh = 0;
  double digit = 0;
  double solve = 0;
};

struct DriftVerdict {
  Drift drift;  ///< after the refresh, if one is due
  bool isRefreshDue;
};

/// A refresh is due once stale pairs have cost as much as it would. `columns` are those with a
/// guess.
DriftVerdict judgeDrift(Drift drift, const std::vector<Staleness>& columns,
                        const RefreshPrices& prices);

}  // namespace Wing::Details

#endif
