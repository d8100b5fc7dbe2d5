// The fit and the window of the method "Automatic".
#ifndef WING_FITCHOICE_HPP
#define WING_FITCHOICE_HPP

#include "details/control/Wing_Settings.hpp"
#include "details/control/Wing_State.hpp"

namespace Wing::Details {

/// Twice the capacity once the window is full, as far as the options allow.
std::size_t grownWindow(const Settings& settings);

/// Cheap solves get least squares in a small window, which needs no second application. Expensive
/// ones get a window that grows, and the Galerkin fit.
FitChoice updated(FitChoice fit, const Settings& settings, const Measurement& solve,
                  const Drift& drift);

FitChoice updated(FitChoice fit, Definiteness finding);

}  // namespace Wing::Details

#endif
