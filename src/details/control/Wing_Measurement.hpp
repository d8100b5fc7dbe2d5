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
  bool wasRefreshed = false;
};

/// Why the first attempt was repeated bare.
enum class Failure {
  None,
  Guess,
  SmallRows,  ///< the guess left them behind, which a larger margin will mend
  Deflation,
  LongStep  ///< a deflated one was refused, and the bare solver then went as far
};

/// See RowBalance.
struct ScaledResidualRatios {
  std::optional<double> guided;  ///< of an attempt that was not deflated
  std::optional<double> bare;
};

/// The largest of the columns; see StepBound.
struct Stretches {
  double guess = 0;
  double bare = 0;
};

/// One solve, by its hardest column.
struct Measurement {
  SolveCounts counts;  ///< with the iterations of both attempts
  double wastedIterations = 0;
  Failure failure = Failure::None;
  bool converged = false;
  /// It has not converged, but got as far as the bare solver does.
  bool isAsFarAsBare = false;
  /// The first attempt started from a guess, or was deflated.
  bool wasGuided = false;
  Deflation deflation = Deflation::Unsupported;  ///< as in the report
  /// The coarse space cannot serve this matrix.
  bool lacksCoarseSpace = false;

  /// From the residual of the caller's x to the target. Zero where that was not measured.
  double digits = 0;
  double gain = 0;  ///< those of them that the guess gave; negative where it raised the residual
  /// From the target, or from the caller's residual if that is unknown, to the final residual.
  std::optional<double> digitsBeyond;

  MatrixFindings matrix;
  ScaledResidualRatios smallRows;
  Stretches stretch;
  std::optional<CutShort> bareCutShort;

  /// The last attempt.
  bool isBare() const { return !wasGuided || failure != Failure::None; }
  double lastIterations() const { return counts.iterations - wastedIterations; }
  double digitsLeft() const { return isBare() ? digits : digits - gain; }
};

}  // namespace Wing::Details

#endif
