// The fit and the window of the method "Automatic".
#ifndef WING_FITCHOICE_HPP
#define WING_FITCHOICE_HPP

#include "details/control/Wing_Measurement.hpp"
#include "details/control/Wing_Settings.hpp"

namespace Wing::Details {

struct FitChoice {
  Criterion criterion = Criterion::Energy;
  std::size_t window = Constants::smallWindow;
  /// What the solves would take undeflated, on the mean: since the last choice, and before it.
  double iterations = 0;
  std::optional<double> earlierIterations;
  std::optional<int> sinceChoice;  ///< none before the first solve
  double gain = 0;                 ///< of the guesses, in digits, as a mean in which the older fade
  bool kindsTakeTurns = false;

  bool isIndefinite = false;
  int definitenessChecks = 0;
  int untilDefinitenessCheck = 0;
};

/// Twice the capacity once the window is full, as far as the options allow.
std::size_t grownWindow(const Settings& settings);

/// Cheap solves get least squares in a small window, which needs no second application. Expensive
/// ones get a window that grows, and the Galerkin fit.
FitChoice updated(FitChoice fit, const Settings& settings, const Measurement& solve,
                  const Drift& drift);

FitChoice updated(FitChoice fit, Definiteness finding);

}  // namespace Wing::Details

#endif
