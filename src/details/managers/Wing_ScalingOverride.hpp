// How a manager's tests keep the caller's scale, although the solve starts from a guess.
#ifndef WING_SCALINGOVERRIDE_HPP
#define WING_SCALINGOVERRIDE_HPP

#include "details/managers/Wing_ResidualTest.hpp"

namespace Wing::Details {

/// Which of the problem's two initial residuals a manager iterates from.
enum class FirstResidual { Plain, Preconditioned, Own, Unknown };

/// A problem holds a plain and a preconditioned initial residual. A manager iterates from one of
/// them, and its tests can be told to divide by either. So the guess's residual goes where the
/// iteration looks, and the caller's goes into the other place, for the tests. The tolerance stays,
/// each column and each test has its exact target, and the log is on the caller's scale.
struct ScalingOverride {
  FirstResidual first;
  /// The caller's residual that goes into the other place.
  Scale shown = Scale::Initial;
  /// Left-preconditioned GMRES needs both of the caller's norms. A factor on the preconditioner,
  /// which the iteration does not feel, makes them equal.
  bool scalesPreconditioner = false;
  /// The tests whose key must point to the other place, with the caller's scale.
  std::vector<ResidualTest> moved{};

  Scale otherPlace() const {
    return first == FirstResidual::Plain ? Scale::PreconditionedInitial : Scale::Initial;
  }
};

/// What matters of the problem.
struct ProblemTraits {
  bool hasLeftPreconditioner;
  bool hasRightPreconditioner;
  /// A subclass need not apply the preconditioner that it holds, and Wing cannot make every type.
  bool takesAdapters;
  std::size_t columns;
};

/// Nothing where the tests allow no override, and the tolerance has to move.
std::optional<ScalingOverride> planOverride(const std::vector<ResidualTest>& tests,
                                            FirstResidual first, const ProblemTraits& problem);

}  // namespace Wing::Details

#endif
