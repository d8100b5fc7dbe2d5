// Where a manager stops, as far as its type and its parameters tell.
#ifndef WING_STOPPINGRULE_HPP
#define WING_STOPPINGRULE_HPP

#include <algorithm>
#include <cstddef>
#include <functional>

#include <optional>
#include <vector>

#include "details/managers/Wing_ManagerTable.hpp"

namespace Wing::Details {

/// What a test divides its norm by.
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

/// A problem holds a plain and a preconditioned initial residual. A manager iterates from one of
/// them, and its tests can be told to divide by either. So the guess's residual goes where the
/// iteration looks, and the caller's goes into the other place, for the tests. The tolerance stays,
/// each column and each test has its exact target, and the log is on the caller's scale.
struct ScalingOverride {
  FirstResidual first;
  /// Those of the manager's keys. It serves a user's test beside them too.
  std::vector<ResidualTest> tests;
  /// The caller's residual that goes into the other place.
  Scale shown = Scale::Initial;
  /// Left-preconditioned GMRES needs both of the caller's norms. A factor on the preconditioner,
  /// which the iteration does not feel, makes them equal.
  bool scalesPreconditioner = false;

  Scale otherPlace() const {
    return first == FirstResidual::Plain ? Scale::PreconditionedInitial : Scale::Initial;
  }
  /// Whether the key of this test must point to the other place.
  bool moves(const ResidualTest& test) const {
    return first != FirstResidual::Own && test.dependsOnStart() && test.scale != otherPlace();
  }
};

enum class Trust {
  Known,     ///< one of Belos's own managers
  Declared,  ///< a foreign manager with Belos's keys; each solve is verified
  Unknown,   ///< the rule stays as it is, and each solve is verified
  None       ///< no guess at all
};

/// What matters of the problem.
struct ProblemTraits {
  bool hasLeftPreconditioner;
  bool hasRightPreconditioner;
  /// A subclass need not apply the preconditioner that it holds, and Wing cannot make every type.
  bool takesOperators;
  std::size_t columns;

  bool isPreconditioned() const { return hasLeftPreconditioner || hasRightPreconditioner; }
};

struct StoppingRule {
  bool has(unsigned anyOf) const { return manager->has(anyOf); }

  /// A test divides by the residual of the start, so the tolerance has to move.
  bool followsStart() const {
    return !scaling &&
           std::any_of(tests.begin(), tests.end(), std::mem_fn(&ResidualTest::dependsOnStart));
  }

  /// The solve ends at the same true residual with any preconditioner.
  bool ignoresPreconditioner() const {
    return trust == Trust::Known && !readsPreconditioned && manager->measured != Measured::Other &&
           !has(ManagerTraits::Stationary);
  }

  const ManagerTraits* manager;
  Trust trust = Trust::Unknown;
  double tolerance = 0;
  /// All must pass. achievedTol() reports the last. Empty unless Known or Declared.
  std::vector<ResidualTest> tests{};
  /// The manager, or a test, reads the preconditioned residual of the start.
  bool readsPreconditioned = false;
  /// Without one, tests that depend on the start get another tolerance.
  std::optional<ScalingOverride> scaling{};
  std::optional<int> mostIterations{};
  /// Wing's own limit, for a system of its own or for an old preconditioner.
  std::optional<int> fewerIterations{};
  /// An attempt that fails is then repeated with a new one, and nothing is learnt from it.
  bool hasOldPreconditioner = false;
  /// A solve that ends by the caller's count may serve as a linear operator, and must be the bare
  /// one.
  bool mayBeOperator = false;
  /// For each column, with some to spare for the preconditioner.
  std::size_t workVectors = 0;
  /// It iterates on several columns in one Krylov space.
  bool mixesColumns = false;
  /// It has more columns than the manager is trusted on. They all iterate to the end, and each
  /// solve is verified.
  bool keepsColumnsTogether = false;
  /// Where a deflating preconditioner changes neither the norm nor the scale of any test.
  std::optional<DeflationForm> deflation{};
  /// A start that passes the tests needs no call of the manager.
  bool allowsShortcut = false;
};

}  // namespace Wing::Details

#endif
