#include "details/control/Wing_Repeats.hpp"

#include <algorithm>

#include "details/control/Wing_Constants.hpp"
#include "details/linalg/dense/Wing_Norms.hpp"

namespace Wing::Details {
namespace {

using namespace Constants;

/// Toward a steady state the changes shrink by degrees.
bool isAbrupt(const Repeats& repeats, double change) {
  return repeats.sinceThen + change < fallOfFiniteDifference * repeats.lastChange;
}

}  // namespace

std::optional<double> magnification(const Repeats& repeats, double change, double tolerance,
                                    double epsilon) {
  if (!isAbrupt(repeats, change)) return std::nullopt;
  // The rounding in the change grows with it, and no solver of a singular system can remove that.
  const double factor = std::min(ratio(std::min(tolerance / toleranceOfDifference, 1.0), change),
                                 tolerance / (roundingOfResidual * epsilon));
  return factor >= leastMagnification ? std::optional(factor) : std::nullopt;
}

Repeats updated(Repeats repeats, double change) {
  if (isFinite(change) && isAbrupt(repeats, change)) {
    repeats.sinceThen += change;
  } else {
    repeats.lastChange = isFinite(change) ? change : 1;
    repeats.sinceThen = 0;
  }
  return repeats;
}

}  // namespace Wing::Details
