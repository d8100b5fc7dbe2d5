// What was measured of one column's guess, and whether it is accepted.
#ifndef WING_COLUMNRESIDUALS_HPP
#define WING_COLUMNRESIDUALS_HPP

#include <optional>
#include <vector>

#include "details/control/Wing_Safeguards.hpp"
#include "details/managers/Wing_StoppingRule.hpp"
#include "report/Wing_Report.hpp"

namespace Wing::Details {

/// Of one residual.
struct ResidualNorms {
  /// The one that a test measures, or divides by.
  double of(Measured what) const {
    return what == Measured::Preconditioned ? preconditioned : plain;
  }
  double of(Scale what) const {
    return what == Scale::PreconditionedInitial ? preconditioned : plain;
  }

  double plain = 0;
  double preconditioned = 0;  ///< equal to `plain` where it was not needed
};

/// What the past solves ask of a start.
struct StartBounds {
  double margin = 1;               ///< see RowBalance
  std::optional<double> mostGain;  ///< while the rule may follow the start below rounding error
  double stretch = 0;              ///< see Safeguards
  /// The factor by which a Galerkin guess may raise the residual.
  double mostGrowth = 1;
};

struct ColumnResiduals {
  double normOfB = 0;
  bool guessed = false;
  ResidualNorms callers;
  ResidualNorms guess;
  StartBounds bounds;
  /// g^H r / g^H r0, for a Galerkin step g from the caller's residual r0 to r. It is zero while the
  /// pairs belong to the matrix.
  std::optional<double> orthogonalityDefect{};
  /// The share of the caller's residual that the guess leaves, once the rows are brought to one
  /// size. Only where they are far from that.
  std::optional<double> scaledShare{};
  double step = 0;  ///< the distance of the guess from the caller's x

  bool hasSuspectRows = false;  ///< see StepMeasures
  /// The image of the step sums to zero, as all do where a Hermitian matrix leaves the level open.
  bool hasBalancedImage = false;

  void refuse() {
    guess = callers;
    orthogonalityDefect.reset();
  }

  /// Accepted, NoBetter, NotFinite or NoHistory.
  Outcome judge() const;
  /// By its residual or its energy.
  bool isCloser() const;

  /// The plain residual below which a start is not safe.
  double lowestStart() const;
  /// That of the guess, but no lower; or the caller's, where the guess is refused.
  double safeStart() const;
  /// The residual of a Galerkin guess is not orthogonal to its step, as it would be with true
  /// pairs.
  bool hasOrthogonalityDefect() const;
};

/// b - A x at the end of an attempt.
struct TrueResidual {
  double norm = 0;
  std::optional<double> scaledShare{};  ///< as in ColumnResiduals
  std::optional<double> scaledShareOfB{};
};

/// Belos divides by 1 in place of a scale of zero.
double orOne(double scale);
/// What the test of a bare solve divides by.
double callersScale(const ResidualTest& test, const ColumnResiduals& column);
/// The residual norm at which the bare solver would have stopped; zero for an unknown rule.
double targetOf(const StoppingRule& rule, const ColumnResiduals& column);

/// The residual that the stretch of a step refers to.
double residualForStretch(const StoppingRule& rule, const ColumnResiduals& column);
/// Of a guess that raises no doubt.
double longestStep(const StoppingRule& rule, const ColumnResiduals& column);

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
