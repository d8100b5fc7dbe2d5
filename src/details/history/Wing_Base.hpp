// Whether the caller's x is worth correcting.
#ifndef WING_BASE_HPP
#define WING_BASE_HPP

#include <cmath>

#include "details/control/Wing_Constants.hpp"
#include "details/linalg/dense/Wing_Norms.hpp"

namespace Wing::Details {

/// What a guess adds its correction to.
enum class Base {
  Zero,         ///< the caller's x, whose image is zero
  Callers,      ///< the caller's x
  LastSolution  ///< in place of a start that would make the correction unpredictable
};

/// The norms that come with the first reduction of a solve.
struct StartNorms {
  double b;
  double residual;
  double image;  ///< of the caller's x
  double lastB;
};

/// What a closer look at the caller's x finds.
struct StartDetails {
  double x;
  double lastX;
  double solvedRows;
};

/// False for a start that is clearly better than zero, and for one that solves the last system:
/// that is the last solution, perhaps shifted along the null space.
inline bool isSuspect(const StartNorms& norms) {
  const bool continues =
      std::abs(norms.image - norms.lastB) < Constants::likenessOfLastSolution * norms.lastB;
  return digitsBetween(norms.b, norms.residual) < Constants::usefulDigits && !continues;
}

/// A suspect start is useless if it is far larger or far rougher than a solution. Rows that it
/// satisfies exactly hold preset wall values, which must stay however large the residual is.
inline bool isUseless(const StartNorms& norms, const StartDetails& details) {
  const bool isLarge =
      norms.image > Constants::sizeOfUselessStart * std::fmax(norms.b, norms.lastB);
  const bool isRough = ratio(norms.image, details.x) >
                       Constants::roughnessOfUselessStart * ratio(norms.lastB, details.lastX);
  return details.solvedRows == 0 && (isLarge || isRough);
}

}  // namespace Wing::Details

#endif
