// The bare solver answers A y = A e with the part of e that the matrix sees. The rest is a null
// vector, or nothing.
#ifndef WING_NULLVECTORS_HPP
#define WING_NULLVECTORS_HPP

#include <algorithm>
#include <functional>

#include "details/solve/Wing_OtherSystem.hpp"

namespace Wing::Details {

/// Solves for y from zero to a relative tolerance, for a b of length 1. Returns the iterations, or
/// nothing where it cannot.
template <class MV>
using RoughSolve = std::function<std::optional<int>(
    const Teuchos::RCP<MV>& y, const Teuchos::RCP<MV>& b, double tolerance, bool hasStalled)>;

/// What is left of a vector e after some rounds of e -= y.
template <class MV>
struct Remainder {
  double length = 0;
  int iterations = 0;
  /// The last e that a round has not halved, and of which the matrix makes very little.
  Teuchos::RCP<MV> stalled{};
  double lengthOfStalled = 0;
  double imageOfStalled = 0;  ///< over its length
  /// It was still there when its image had fallen to the tolerance.
  bool isNull = false;
};

/// Ends once e is no longer than `harmless`; or once it has stalled, and then moves again or proves
/// to be null. `usualImage` is what the matrix makes of a solution of length 1. The known null
/// space does not count.
template <class MV>
Remainder<MV> takeOutRange(const Given<MV>& given, MV& e, double harmless, double usualImage,
                           const RoughSolve<MV>& solve, Window<MV>& window) {
  const auto& kernels = given.kernels;
  const Teuchos::RCP<MV> b = window.scratch().newVector(Side::RightHandSide);
  const Teuchos::RCP<MV> y = window.scratch().newVector(Side::Solution);
  Remainder<MV> rest;
  // Under a loose tolerance, any slow mode would pass for a null vector.
  const double nullImage =
      usualImage * (given.rule.tests.empty()
                        ? Constants::loosestNullVector
                        : std::min(given.rule.tolerance, Constants::loosestNullVector));
  double lastImage = 0;
  bool hasOutlasted = false;
  for (int round = 0;; ++round) {
    window.nullSpace().removeFrom(kernels, kernels.write(e, 0));
    given.a.apply(e, *b);
    const std::vector<double> norms = kernels.norms({kernels.read(e, 0), kernels.read(*b, 0)});
    if (!isFinite(norms[0] + norms[1]))
      return {std::numeric_limits<double>::max(), rest.iterations};
    // The image may take one more round to show how slow e is. A short last round proves nothing.
    const bool wasLong = round == 0 || 2 * norms[1] < Constants::loosestRound * lastImage;
    const bool outlasts = wasLong && 2 * norms[0] > rest.length;
    const bool stalls = (outlasts || (hasOutlasted && rest.stalled.is_null())) &&
                        norms[1] <= Constants::slowestOrdinaryMode * usualImage * norms[0];
    hasOutlasted = outlasts && round > 1;
    rest.length = norms[0];
    lastImage = norms[1];
    if (rest.length <= harmless) {
      rest.isNull = false;
      return rest;
    }
    if (stalls) {
      if (rest.stalled.is_null()) rest.stalled = window.scratch().newVector(Side::Solution);
      kernels.copy(*rest.stalled, e);
      rest.lengthOfStalled = rest.length;
      rest.imageOfStalled = lastImage / rest.length;
      rest.isNull = rest.imageOfStalled <= Constants::errorOverTolerance * nullImage;
      if (rest.imageOfStalled <= nullImage) return rest;
    } else if (!rest.stalled.is_null() && 2 * rest.length <= rest.lengthOfStalled) {
      rest.isNull = false;
      return rest;
    }
    if (round == Constants::mostRounds) return rest;

    kernels.scale(kernels.write(*b, 0), 1 / lastImage);
    kernels.fill(kernels.write(*y, 0), 0);
    const double tolerance = std::clamp(harmless / rest.length / Constants::smoothnessOfGuess,
                                        Constants::toleranceOfRound, Constants::loosestRound);
    const std::optional<int> iterations = solve(y, b, tolerance, stalls);
    if (!iterations) return rest;
    rest.iterations += *iterations;
    auto* const column = kernels.write(e, 0);
    kernels.combine(column, {column, kernels.read(*y, 0)}, {1.0, -lastImage});
  }
}

/// It stays there until the matrix makes far more of it.
template <class MV>
void addToNullSpace(const Remainder<MV>& rest, Window<MV>& window) {
  window.nullSpace().add(window.kernels(), window.kernels().read(*rest.stalled, 0),
                         rest.lengthOfStalled, Constants::errorOverTolerance * rest.imageOfStalled);
}

}  // namespace Wing::Details

#endif
