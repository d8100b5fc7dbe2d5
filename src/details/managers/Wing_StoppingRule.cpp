#include "details/managers/Wing_StoppingRule.hpp"

#include <algorithm>
#include <optional>

#include "details/control/Wing_Constants.hpp"
#include "details/managers/Wing_Keys.hpp"
#include "details/managers/Wing_ManagerKind.hpp"

namespace Wing::Details {

using Teuchos::ParameterList;

namespace {

/// Whether the answer of the manager depends on its start, or is no solution of A x = b.
bool refusesGuess(Family family, const Parameters& list) {
  return family == Family::Stochastic ||
         (family == Family::Lsqr &&
          findReal(list, nameInEffect(list.current, "Lambda")).value_or(0) != 0) ||
         (family == Family::Polynomial &&
          find<std::string>(list, "Outer Solver").value_or("").empty());
}

std::optional<int> mostIterations(const Parameters& list) {
  const std::optional<int> most = find<int>(list, "Maximum Iterations");
  const std::optional<int> blocks = find<int>(list, "Num Blocks");
  if (!most || !blocks) return most;
  const std::optional<int> restarts = find<int>(list, "Maximum Restarts");
  if (!restarts) return most;
  return static_cast<int>(std::min<long long>(*most, *blocks * (*restarts + 1LL)));
}

std::size_t workVectors(const Parameters& list) {
  const auto count = [&](const char* key) {
    return static_cast<std::size_t>(std::max(find<int>(list, key).value_or(0), 0));
  };
  // The flexible variant keeps two bases, and a recycled space has its image and a copy of both.
  const std::size_t bases = find<bool>(list, "Flexible Gmres").value_or(false) ? 2 : 1;
  return Constants::workVectorsOfSolver + bases * count("Num Blocks") +
         4 * count("Num Recycled Blocks");
}

std::optional<DeflationForm> deflationForm(Family family, const Parameters& list,
                                           const ProblemTraits& problem) {
  const bool hasBoth = problem.hasLeftPreconditioner && problem.hasRightPreconditioner;
  if (isOneOf(family, {Family::PseudoBlockCg, Family::BlockCg}) && !hasBoth) {
    return DeflationForm::Hermitian;
  }
  if (family == Family::BiCgStab && !problem.hasLeftPreconditioner) return DeflationForm::Right;
  if (!isOneOf(family, {Family::Gmres, Family::PseudoBlockGmres})) return std::nullopt;
  // An adapter would turn on the flexible variant, which Belos has turned off for want of one.
  if (family == Family::Gmres && find<bool>(list, "Flexible Gmres").value_or(false) &&
      !problem.hasRightPreconditioner) {
    return std::nullopt;
  }
  return problem.hasLeftPreconditioner ? DeflationForm::Projection : DeflationForm::Right;
}

}  // namespace

ConvergenceTestAdapter::ConvergenceTestAdapter(const std::string& typeName)
    : kind_(kindOf(typeName)),
      ceiling_(kind_->isUnknownSolver() ? Trust::Declared : Trust::Known) {}

bool ConvergenceTestAdapter::ignoresProblemResidual() const {
  return isOneOf(kind_->family, {Family::Tpetra, Family::TpetraEnergy});
}

bool ConvergenceTestAdapter::needsWholeList() const {
  return isOneOf(kind_->family, {Family::Gcrodr, Family::Minres, Family::Lsqr}) ||
         kind_->isThyraAdapter;
}

bool ConvergenceTestAdapter::readTests(const Parameters& list, bool leftPreconditioned,
                                       std::vector<ResidualTest>& tests) {
  const auto add = [&](Measured measured, const char* key) {
    const std::optional<Scale> scale = key != nullptr ? findScale(list, key) : std::nullopt;
    if (scale) tests.push_back({measured, *scale, key});
    return scale.has_value();
  };
  const auto addGmresTests = [&](bool both) {
    return add(Measured::Preconditioned, implicitKey) &&
           (!both || add(Measured::Plain, explicitKey));
  };
  // Once a left preconditioner has switched the explicit test on, it stays on.
  sawLeftPreconditioner_ = sawLeftPreconditioner_ || leftPreconditioned;
  const bool asksExplicitly = find<bool>(list, "Explicit Residual Test").value_or(false);
  const bool testsExplicitly = sawLeftPreconditioner_ || asksExplicitly;
  const bool isAbsolute = findScale(list, implicitKey) == Scale::One;

  switch (kind_->family) {
    case Family::PseudoBlockCg:
    case Family::BiCgStab: return add(Measured::Plain, keyInEffect(list, lastScaling_));
    case Family::BlockCg: return add(Measured::Plain, implicitKey);
    case Family::Gmres:
    case Family::PseudoBlockGmres: return addGmresTests(testsExplicitly);
    case Family::Tfqmr: return addGmresTests(asksExplicitly);
    case Family::Gcrodr: return addGmresTests(true);
    case Family::Minres:
      tests.push_back(
          {leftPreconditioned ? Measured::Other : Measured::Plain, Scale::Initial, nullptr});
      return true;
    case Family::RecyclingCg:
    case Family::FixedPoint:
      tests.push_back({Measured::Plain, Scale::Initial, nullptr});
      return true;
    case Family::Lsqr:
      tests.push_back({Measured::Preconditioned, Scale::PreconditionedInitial, nullptr});
      return true;
    case Family::Tpetra:
      // Whatever its key says, the last word is the residual over the initial one.
      tests.push_back({Measured::Plain, isAbsolute ? Scale::One : Scale::Initial, nullptr});
      return true;
    case Family::TpetraEnergy:
      tests.push_back({Measured::Preconditioned,
                       isAbsolute ? Scale::One : Scale::PreconditionedInitial, nullptr});
      return true;
    case Family::UnknownSolver:
      return findScale(list, explicitKey) ? addGmresTests(testsExplicitly)
                                          : add(Measured::Plain, keyInEffect(list, lastScaling_));
    default: return false;  // GmresPolySolMgr does not report the list of its outer solver
  }
}

bool ConvergenceTestAdapter::keepsWorkspace() const {
  return isOneOf(kind_->family, {Family::Gmres, Family::UnknownSolver});
}

FirstResidual ConvergenceTestAdapter::firstResidual(const Parameters& list,
                                                    const ProblemTraits& problem) const {
  const auto ofGmres = [&] {
    // Without a right preconditioner Belos turns the flexible variant off.
    if (!find<bool>(list, "Flexible Gmres").value_or(false) || !problem.hasRightPreconditioner) {
      return FirstResidual::Preconditioned;
    }
    return problem.hasLeftPreconditioner ? FirstResidual::Unknown : FirstResidual::Plain;
  };
  switch (kind_->family) {
    case Family::PseudoBlockCg:
    case Family::BiCgStab:
    case Family::BlockCg: return FirstResidual::Plain;
    case Family::Gmres: return ofGmres();
    case Family::PseudoBlockGmres:
    case Family::Tfqmr: return FirstResidual::Preconditioned;
    case Family::Gcrodr:
    case Family::RecyclingCg: return FirstResidual::Own;
    case Family::UnknownSolver:  // taken for what its keys resemble, and verified
      if (!allowsOverrides_) return FirstResidual::Unknown;
      return findScale(list, explicitKey) ? ofGmres() : FirstResidual::Plain;
    default: return FirstResidual::Unknown;
  }
}

StoppingRule ConvergenceTestAdapter::read(const Parameters& list, const ProblemTraits& problem) {
  const bool leftPreconditioned = problem.hasLeftPreconditioner;
  const Family family = kind_->family;
  StoppingRule rule;
  rule.krylov = kind_->krylov;
  rule.trust = refusesGuess(family, list) || estimatesCondition() ? Trust::None : ceiling_;
  const char* const key = nameInEffect(list.current, toleranceKey(family));
  // The default of an unknown solver may not be in effect, and would be after undoing a change.
  if (!kind_->isUnknownSolver() || list.current.isParameter(key)) {
    rule.tolerance = findReal(list, key).value_or(0);
  }
  floatTolerance_ = find<float>(list, key).has_value();
  // A tolerance of 1 is how Stratimikos leaves the decision to a status test of its own.
  if (rule.trust < Trust::Unknown && !(rule.tolerance > 0 && rule.tolerance < 1 &&
                                       readTests(list, leftPreconditioned, rule.tests))) {
    rule.trust = Trust::Unknown;
    rule.tests.clear();
  }

  for (ResidualTest& test : rule.tests) {
    for (const OverriddenKey& entry : overridden_) {
      if (test.key == entry.key && test.scale == entry.applied) test.scale = entry.callers;
    }
  }
  // Block CG does not report its norm, and falls back to the 2-norm when it gets a new scale. So
  // the scale must stay, and the tolerance moves.
  if (list.valid.isParameter(normKey) && !rule.tests.empty()) {
    rule.tests.back() = {Measured::Other, rule.tests.back().scale, nullptr};
  }
  // Pseudo-block GMRES may hold a user's test that nothing tells of, which the override serves too.
  if (!rule.tests.empty() || family == Family::PseudoBlockGmres) {
    rule.scaling = planOverride(rule.tests, firstResidual(list, problem), problem);
  }
  if (rule.trust < Trust::Unknown && (hasUserTest_ || holdsUserTest(list.current))) {
    rule.trust = Trust::Unknown;
    rule.tests.clear();
  }
  rule.isUnknownSolver = kind_->isUnknownSolver();
  rule.mostIterations = mostIterations(list);
  rule.mayBeOperator = family == Family::FixedPoint;
  rule.workVectors = workVectors(list);
  rule.mixesColumns = isOneOf(family, {Family::BlockCg, Family::Gmres, Family::UnknownSolver}) &&
                      find<int>(list, "Block Size").value_or(1) > 1;
  rule.takesFlagging = problem.takesAdapters && !rule.isUnknownSolver && !ignoresProblemResidual();

  const bool startsFromPlain =
      isOneOf(family, {Family::PseudoBlockCg, Family::BiCgStab, Family::BlockCg, Family::Minres,
                       Family::FixedPoint, Family::RecyclingCg});
  const bool scalesByPreconditioned =
      rule.tests.empty() || rule.tests.front().scale == Scale::PreconditionedInitial;
  if (ignoresProblemResidual()) {
    rule.start = family == Family::Tpetra ? StartNeeds::OwnResidual : StartNeeds::OwnEnergyNorm;
  } else if (leftPreconditioned && (!startsFromPlain || scalesByPreconditioned)) {
    rule.start = StartNeeds::BothResiduals;
  }
  // Pseudo-block GMRES may hold a user's status test from before it was wrapped.
  // TFQMR's implicit test may be stricter than its tolerance.
  // Thyra's TPETRA solvers report an absolute achievedTol().
  rule.allowsShortcut = rule.trust == Trust::Known && family != Family::PseudoBlockGmres &&
                        (family != Family::PseudoBlockCg || estimatesCondition_.has_value()) &&
                        !kind_->isThyraAdapter &&
                        (family != Family::Tfqmr ||
                         findReal(list, "Implicit Tolerance Scale Factor").value_or(1) >= 1);
  rule.reportsAchieved =
      rule.trust == Trust::Known && family != Family::Lsqr && !ignoresProblemResidual();
  // In 13.2, once an inner column has converged, BiCGStab updates the wrong columns and still
  // reports success. A guess changes the order in which they converge.
  if (family == Family::BiCgStab) rule.mostColumnsTrusted = 2;
  // Columns that stay together must all need the same reduction, or the first to finish breaks
  // down.
  if (problem.columns > rule.mostColumnsTrusted) rule.scaling.reset();
  if (rule.trust == Trust::Known && (rule.scaling || family == Family::BlockCg) &&
      !rule.mixesColumns && problem.takesAdapters) {
    rule.deflation = deflationForm(family, list, problem);
  }
  if (family == Family::BiCgStab) rule.applicationsOfIteration = 2;
  return rule;
}

void ConvergenceTestAdapter::noteSolve(bool hasEstimatedCondition) {
  estimatesCondition_ = estimatesCondition() || hasEstimatedCondition;
}

void ConvergenceTestAdapter::noteParameters(const ParameterList& sent) {
  if (const bool* const asks = sent.getPtr<bool>("Estimate Condition Number")) {
    estimatesCondition_ = *asks;
  }
  hasUserTest_ = hasUserTest_ || holdsUserTest(sent);
  for (const char* key : {implicitKey, twinKey}) {
    if (sent.isType<std::string>(key)) lastScaling_ = sent.get<std::string>(key);
  }
}

void ConvergenceTestAdapter::noteFalseConvergence(const StoppingRule& rule) {
  if (rule.isUnknownSolver && rule.scaling) return forbidOverrides();
  if (rule.trust == Trust::Declared) ceiling_ = Trust::Unknown;
  if (rule.trust == Trust::Unknown) ceiling_ = Trust::None;
}

}  // namespace Wing::Details
