// The controller: two pure functions. One plans a solve, and one learns from it.
#ifndef WING_CONTROLLER_HPP
#define WING_CONTROLLER_HPP

#include "details/control/Wing_DeflationChoice.hpp"
#include "details/control/Wing_FitChoice.hpp"
#include "details/control/Wing_Rebuilds.hpp"
#include "details/control/Wing_Repeats.hpp"

namespace Wing::Details {

/// All that it remembers. It is plain data, and the same on every rank.
struct ControlState {
  GuessState guesses;
  DeflationState deflation;
  FitChoice fit;
  Drift drift;
  Safeguards safeguards;
  Repeats repeats;
  RebuildState rebuilds;
  std::optional<double> workSinceProbe;
};

enum class Activity {
  Skip,   ///< the solve leaves the history alone
  Store,  ///< it runs bare, is measured, and stores its pair
  Guess
};

struct Plan {
  Activity activity = Activity::Guess;
  Pause pause = Pause::None;
  /// For the methods that store corrections.
  Criterion criterion = Criterion::Energy;
  std::size_t window = 0;
  /// A guess whose fit promises fewer digits would not repay its own check.
  std::optional<double> leastGain;

  Deflation deflation = Deflation::Disabled;  ///< Used, or why not
  /// A solve with no more than these left to gain is not deflated.
  double leastDeflatedDigits = 0;

  bool expectsChange = false;
  Drift drift;
  RefreshPrices refreshPrices;
  bool probesOperator = false;
  bool checksDefiniteness = false;

  Safeguards safeguards;
  bool canAudit = false;  ///< a bare solve that ends at its limit has no answer to compare with
  bool isAuditedInTurn = false;
  GuessState guesses;         ///< what raises a doubt, and when an audit is due without one
  double undeflatedRate = 0;  ///< iterations for each digit from a guess
};

Plan decide(const ControlState& state, Settings settings);
/// As the plan does, or after what its solve has found.
inline bool expectsChange(const Plan& plan, const MatrixFindings& findings) {
  return plan.expectsChange || (findings.drift && findings.drift->isOngoing);
}

/// `settings` are those that the solve was planned with.
ControlState update(ControlState state, Settings settings, const Measurement& solve);

/// For the report. Negative where the solve has lost some.
double iterationsSaved(const Plan& plan, const Measurement& solve);

enum class MatrixAccess { None, Operator };

/// The same two for a caller's own solves, which Wing does not see.
Plan decideUnseen(const ControlState& state, const Settings& settings, MatrixAccess access);
ControlState update(ControlState state, const MatrixFindings& findings);

}  // namespace Wing::Details

#endif
