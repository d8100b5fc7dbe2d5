// What the controller learns from one solve. All of it is the same on every rank.
#ifndef WING_MEASUREMENT_HPP
#define WING_MEASUREMENT_HPP

#include "details/control/Wing_CostModel.hpp"
#include "details/control/Wing_Drift.hpp"
#include "details/control/Wing_Safeguards.hpp"
#include "report/Wing_Report.hpp"

namespace Wing::Details {

/// What a look at the stored pairs says about the sign of v^H A v.
enum class Definiteness { NotChecked, NoSign, FalseAlarm, Indefinite };

/// What Wing finds out about the matrix, also where it does not see the solves.
struct MatrixFindings {
  std::optional<Drift> drift;
  Definiteness definiteness = Definiteness::NotChecked;
  bool wasProbed = false;
  bool wasConfirmed = false;  ///< what the last probe found, or refuted
  bool wasRefreshed = false;
  /// It has changed after standing still for a cycle, or other rows hold boundary values.
  bool hasJumped = false;
};

/// Why the x of a guided attempt was refused.
enum class Failure {
  None,
  Guess,
  SmallRows,  ///< the guess left them behind, which a larger margin will mend
  Deflation
};

/// See RowBalance.
struct ScaledResidualRatios {
  std::optional<double> guided;  ///< of an attempt that was not deflated
  std::optional<double> bare;
};

/// One solve, by its hardest column.
struct Measurement {
  SolveCounts counts;  ///< with the iterations of all calls of the manager
  /// The first attempt started from a guess, or was deflated.
  bool wasGuided = false;
  double guidedIterations = 0;
  bool wasRepeated = false;              ///< bare
  bool wasEnded = false;                 ///< by Wing, for taking too long
  std::optional<double> bareIterations;  ///< where a bare solve has converged
  double testIterations = 0;             ///< of a self-test, and of a search for a null vector
  Failure failure = Failure::None;
  bool converged = false;
  bool startsAfresh = false;  ///< the caller's x was zero, or of no use
  /// It has not converged, but got as far as the bare solver does.
  bool isAsFarAsBare = false;
  bool hasDrifted = false;                       ///< its audit has found the two answers apart
  Deflation deflation = Deflation::Unsupported;  ///< as in the report
  bool hasFailedTest = false;
  bool hasOldPreconditioner = false;
  /// The coarse space cannot serve this matrix.
  bool lacksCoarseSpace = false;

  /// From the residual of the caller's x to the target. Zero where that was not measured.
  double digits = 0;
  double gain = 0;  ///< those of them that the guess gave; negative where it raised the residual
  /// From the target, or from the caller's residual if that is unknown, to the final residual.
  std::optional<double> digitsBeyond;

  MatrixFindings matrix;
  ScaledResidualRatios smallRows;
  double stretch = 0;  ///< of a step that is known to be sound; see Safeguards
  double earlyStretch = 0;
  std::optional<CutShort> bareCutShort;

  bool isAudited() const { return wasGuided && bareIterations; }
  /// Of the attempt whose x stands.
  bool isBare() const { return !wasGuided || failure != Failure::None; }
  double lastIterations() const {
    return isBare() ? counts.iterations - guidedIterations - testIterations : guidedIterations;
  }
  double digitsLeft() const { return isBare() ? digits : digits - gain; }
};

/// An attempt that was ended before the bare solver was done shows only a harder system.
inline bool isFalseAlarm(const Measurement& solve) {
  return solve.wasEnded && solve.bareIterations > solve.guidedIterations;
}

}  // namespace Wing::Details

#endif
