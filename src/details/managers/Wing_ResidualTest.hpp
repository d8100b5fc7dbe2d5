// One of a manager's tests for convergence.
#ifndef WING_RESIDUALTEST_HPP
#define WING_RESIDUALTEST_HPP

#include <optional>
#include <vector>

namespace Wing::Details {

/// The norm that a test watches: of the residual, of the left-preconditioned residual, or one that
/// Wing cannot compute.
enum class Measured { Plain, Preconditioned, Other };

/// What the test divides that norm by.
enum class Scale { One, RightHandSide, Initial, PreconditionedInitial };

/// Passes once measured / scale <= tolerance.
struct ResidualTest {
  Measured measured;
  Scale scale;
  const char* key;  ///< the parameter that chooses the scale, if there is one

  bool dependsOnStart() const {
    return scale == Scale::Initial || scale == Scale::PreconditionedInitial;
  }
};

}  // namespace Wing::Details

#endif
