// When a preconditioner that was built for an earlier matrix is built anew. All work is counted in
// iterations.
#ifndef WING_REBUILDS_HPP
#define WING_REBUILDS_HPP

#include "details/control/Wing_DeflationChoice.hpp"

namespace Wing::Details {

/// The matrix of a solve, beside the one that the preconditioner was built for.
struct MatrixChange {
  bool canServe = false;  ///< there is a preconditioner, and it is safe to apply
  bool isOld = true;      ///< it was built for another matrix
  bool isNew = true;      ///< the last solve had another matrix
  double outliers = 0;    ///< the rows whose diagonal has changed by Constants::outlyingChange
};

/// One solve, by its hardest column.
struct PreconditionedSolve {
  double iterations = 0;  ///< without those of checks
  double checkIterations = 0;
  double digits = 0;  ///< of the true residual, from the start to the end
  double gap = 0;     ///< that residual over its target
  bool wasDeflated = false;
  bool converged = false;
  double smallRows = 0;  ///< the scaled residual ratio of RowBalance, where the rows are uneven
};

/// A solve is fresh if its preconditioner was built for its matrix.
struct RebuildState {
  /// What fresh solves take, as far as that is known.
  MeanSolve fresh;
  MeanSolve freshDeflated;
  double longest = 0;         ///< of the fresh solves
  double gap = 0;             ///< the largest of late
  double smallRows = 1;       ///< the same
  bool hasConverged = false;  ///< the last of them

  // Since the last build.
  int freshSolves = 0;
  int laterMatrices = 0;
  double lostIterations = 0;
  MeanSolve recent;  ///< of the solves on later matrices
  bool isRecentDeflated = false;

  Backoff backoff;  ///< counted in builds
};

double priceOfBuild(Preconditioning kind);

bool isBuildDue(const RebuildState& state, const MatrixChange& change, double price);

/// Of a solve on an old preconditioner, which has so many digits to gain from the caller's x.
int mostIterations(const RebuildState& state, double digits, double price);
/// Whether such a solve has ended as near to its target as fresh ones do. A preconditioner that
/// fits badly can part the residual that a solver tracks from the true one, or neglect the small
/// rows.
bool isAccurate(const RebuildState& state, const PreconditionedSolve& solve);
/// Whether a fresh solve is worth measuring.
bool isMeasuring(const RebuildState& state);

/// `isNewMatrix` is false where the old preconditioner has been tried on this matrix.
RebuildState afterBuild(RebuildState state, bool isNewMatrix, double price);
RebuildState afterFreshSolve(RebuildState state, const PreconditionedSolve& solve);
/// One that has not converged is lost altogether.
RebuildState afterOldSolve(RebuildState state, const PreconditionedSolve& solve, bool isNewMatrix,
                           double price);

}  // namespace Wing::Details

#endif
