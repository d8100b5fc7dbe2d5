// What was measured of one column's guess, and whether it is accepted.
#ifndef WING_COLUMNRESIDUALS_HPP
#define WING_COLUMNRESIDUALS_HPP

#include <limits>
#include <optional>

#include "details/control/Wing_Safeguards.hpp"
#include "details/managers/Wing_StoppingRule.hpp"
#include "report/Wing_Report.hpp"

namespace Wing::Details {

/// The residuals (1 - theta) r_guess + theta r_caller, known through three dot products.
struct ResidualLine {
  double guessSquared = 0;
  double cross = 0;
  double callerSquared = 0;

  double norm(double theta) const;
  /// The theta at which the norm has risen to `wanted`; 0 or 1 where that lies beyond an end.
  double reach(double wanted) const;
};

/// What the past solves ask of a start.
struct StartBounds {
  double margin = 1;               ///< see RowBalance
  std::optional<double> mostGain;  ///< while the rule may follow the start below rounding error
  double mostStretch = std::numeric_limits<double>::infinity();  ///< see StepBound
};

struct ColumnResiduals {
  double normOfB = 0;
  bool guessed = false;
  ResidualLine plain;
  ResidualLine preconditioned;  ///< equal to `plain` where it was not needed
  /// g^H r / g^H r0, for a Galerkin step g from the caller's residual r0 to r. It is zero while the
  /// pairs belong to the matrix.
  std::optional<double> orthogonalityDefect;
  /// The factor by which such a guess may raise the residual.
  double mostGrowth = 1;
  /// The share of the caller's residual that the guess leaves, once the rows are brought to one
  /// size. Only where they are far from that.
  std::optional<double> scaledShare{};
  StartBounds startBounds{};
  /// In a deflated solve: the longest step that the coarse space makes of a residual of length 1.
  std::optional<double> amplification{};
  double step = 0;              ///< the distance of the guess from the caller's x
  double longestStep = 0;       ///< that a guess may take
  bool hasSuspectRows = false;  ///< see SuspectRow
  /// The image of the step sums to zero, as all do where a Hermitian matrix leaves the level open.
  bool hasBalancedImage = false;

  /// Accepted, NoBetter, NotFinite or NoHistory.
  Outcome judge() const;
  /// By its residual or its energy, whatever its length.
  bool isCloser() const;
  /// It is closer, and refused for its length.
  bool isTooLong() const;
  /// The plain residual below which a start is not safe.
  double lowestStart() const;
  /// The residual of a Galerkin guess is not orthogonal to its step, as it would be with true
  /// pairs.
  bool hasOrthogonalityDefect() const;
};

/// b - A x at the end of an attempt.
struct TrueResidual {
  double norm = 0;
  std::optional<double> scaledShare;  ///< as in ColumnResiduals
  std::optional<double> scaledShareOfB;
};

/// The line that a test measures, or divides by.
const ResidualLine& lineOf(Measured measured, const ColumnResiduals& column);
const ResidualLine& lineOf(Scale scale, const ColumnResiduals& column);
/// Belos divides by 1 in place of a scale of zero.
double orOne(double scale);
/// What the test of a bare solve divides by.
double callersScale(const ResidualTest& test, const ColumnResiduals& column);
/// The residual norm at which the bare solver would have stopped; zero for an unknown rule.
double targetOf(const StoppingRule& rule, const ColumnResiduals& column);

/// The residual that the stretch of a step refers to.
double residualForStretch(const StoppingRule& rule, const ColumnResiduals& column);
/// What the column's bounds allow a guess.
double longestStep(const StoppingRule& rule, const ColumnResiduals& column);

/// A bare solve leaves alone what lies below its target, but the coarse space solves for that too,
/// and near a null vector this takes x far. Only a bare solve can then tell how long a step may be.
bool mayDrift(const StoppingRule& rule, const ColumnResiduals& column);

/// To the target, in the column that has furthest to go.
struct Digits {
  double fromCallersX = 0;
  double fromStart = 0;
};

/// Under a rule that Wing cannot read, the target lies where the last bare solve ended.
Digits digitsOf(const StoppingRule& rule, const std::vector<ColumnResiduals>& columns,
                const GainBound& bound = {});

/// See Measurement. `finalResiduals` is empty unless the solve has converged.
std::optional<double> digitsBeyond(const StoppingRule& rule,
                                   const std::vector<ColumnResiduals>& columns,
                                   const std::vector<double>& finalResiduals);

}  // namespace Wing::Details

#endif
