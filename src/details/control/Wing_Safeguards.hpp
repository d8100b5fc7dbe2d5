// What bare solves have shown. A guided solve that departs from it is in doubt.
#ifndef WING_SAFEGUARDS_HPP
#define WING_SAFEGUARDS_HPP

#include <optional>

#include "details/control/Wing_Constants.hpp"

namespace Wing::Details {

/// The scaled residual ratio is the factor by which a solve misses its target once the rows are
/// brought to one size. Some solvers neglect the small rows without Wing too.
struct RowBalance {
  double bare = 1;                ///< that ratio, after bare solves
  bool isDeflationSound = false;  ///< as an audit has found
  /// A start keeps at least this multiple of the share that the guess leaves in the small rows.
  double margin = 1;
  int solvesAtMostMargin = 0;  ///< still to come, after a failure

  bool accepts(double scaledResidualRatio) const;
  bool acceptsDeflated(double scaledResidualRatio) const;
};

/// The end of an attempt that has reached the limit of iterations.
struct CutShort {
  int iterations;
  double share;  ///< the true residual over that of the caller's x
};

/// How far the bare solver gets under a limit that it does not converge within.
struct IterationLimit {
  std::optional<CutShort> bare;
  bool hasConverged = false;  ///< since the last miss

  bool isMatchedBy(const CutShort& attempt) const;
  /// Whether a bare solve would fail too, and end about as far from the share `wanted`.
  bool predictsFailure(const CutShort& attempt, double wanted) const;
};

/// A rule that Wing cannot read may follow the start, and send the solve below rounding error.
struct GainBound {
  /// It grows with each solve which shows that the rule stays.
  double most = Constants::firstGainUnderUnknownRule;
  std::optional<double> bareDigitsBeyond;  ///< see Measurement
};

struct Safeguards {
  /// A step along the null space leaves no trace in the residual, and shows in its length alone.
  /// This is the largest length of a sound step over the residual that it removed.
  double stretch = 0;
  /// And of a guess before the first window was full, which a drift needs.
  double earlyStretch = 0;
  RowBalance rows;
  IterationLimit limit;
  GainBound gain;
};

struct Measurement;

Safeguards updated(Safeguards safeguards, const Measurement& solve);

/// The solve went far deeper than bare ones do: its rule follows the start, unknown to Wing.
bool hasOvershot(const GainBound& bound, const Measurement& solve);

}  // namespace Wing::Details

#endif
