#include "details/managers/Wing_ManagerKeys.hpp"

#include <algorithm>
#include <iterator>

#include "details/control/Wing_Constants.hpp"

namespace Wing::Details {
namespace {

using Teuchos::ParameterList;
using Flag = ManagerTraits::Flag;

constexpr const char* implicitKey = "Implicit Residual Scaling";
constexpr const char* explicitKey = "Explicit Residual Scaling";
constexpr const char* twinKey = "Residual Scaling";
constexpr const char* limitKey = "Maximum Iterations";
constexpr const char* quorumKey = "Deflation Quorum";

/// In the order of the enumerators of Scale.
constexpr const char* scaleNames[] = {"None", "Norm of RHS", "Norm of Initial Residual",
                                      "Norm of Preconditioned Initial Residual"};

/// LSQR takes its tolerance and its damping under two names each, and reads its own first.
struct Synonyms {
  const char* own;
  const char* usual;
};
constexpr Synonyms toleranceKeys{"Rel RHS Err", "Convergence Tolerance"};
constexpr Synonyms dampingKeys{"Lambda", "lambda"};

std::string nameOf(Scale scale) {
  return scaleNames[static_cast<int>(scale)];
}

/// A manager's current list, over its defaults.
struct Lists {
  template <class T>
  std::optional<T> find(const char* key) const {
    const T* const value = (current.isParameter(key) ? current : valid).getPtr<T>(key);
    return value != nullptr ? std::optional<T>(*value) : std::nullopt;
  }

  bool isSet(const char* key) const { return find<bool>(key).value_or(false); }

  std::optional<double> real(const char* key) const {
    if (const auto single = find<float>(key)) return static_cast<double>(*single);
    return find<double>(key);
  }

  std::optional<Scale> scale(const char* key) const {
    const auto* const name = std::find(std::begin(scaleNames), std::end(scaleNames),
                                       find<std::string>(key).value_or(""));
    if (name == std::end(scaleNames)) return std::nullopt;
    return static_cast<Scale>(name - scaleNames);
  }

  const char* keyInEffect(const Synonyms& keys) const {
    const bool isOwn = current.isParameter(keys.own) ||
                       (!current.isParameter(keys.usual) && valid.isParameter(keys.own));
    return isOwn ? keys.own : keys.usual;
  }

  /// Belos notes a new scale only under the key that brought it, so the two keys can disagree. Null
  /// where nothing tells which is in effect.
  const char* scaleKeyInEffect(const std::string& lastSent) const {
    const auto implicit = find<std::string>(implicitKey);
    const auto twin = find<std::string>(twinKey);
    if (!twin || twin == implicit || implicit == lastSent) return implicitKey;
    if (!implicit || twin == lastSent || implicit == nameOf(Scale::Initial)) return twinKey;
    return twin == nameOf(Scale::Initial) ? implicitKey : nullptr;
  }

  const ParameterList& current;
  const ParameterList& valid;
};

/// Pseudo-block GMRES builds a status test from this sublist.
bool holdsUserTest(const ParameterList& list) {
  constexpr const char* key = "User Status Tests";
  return list.isSublist(key) && list.sublist(key).numParams() > 0;
}

/// Empty where they cannot be read. `firstKey` may be null.
std::vector<ResidualTest> testsOf(const ManagerTraits& manager, const Lists& lists,
                                  const char* firstKey, bool sawLeftPreconditioner) {
  if (manager.scaling == Scaling::Hidden) return {};
  if (manager.scaling != Scaling::ByKey) {
    const bool isAbsolute =
        manager.scaling == Scaling::RelativeOrAbsolute && lists.scale(implicitKey) == Scale::One;
    const Scale initial = manager.measured == Measured::Preconditioned
                              ? Scale::PreconditionedInitial
                              : Scale::Initial;
    return {{manager.measured, isAbsolute ? Scale::One : initial, nullptr}};
  }
  const std::optional<Scale> first = firstKey != nullptr ? lists.scale(firstKey) : std::nullopt;
  if (!first) return {};
  // Block CG does not report its norm, and falls back to the 2-norm when it gets a new scale. So
  // the scale must stay, and the tolerance moves.
  if (lists.valid.isParameter("Residual Norm")) return {{Measured::Other, *first, nullptr}};
  const ExplicitTest when = manager.explicitTest;
  if (when != ExplicitTest::Always &&
      !(when == ExplicitTest::OnRequestOrLeft && sawLeftPreconditioner) &&
      !(when != ExplicitTest::Never && lists.isSet("Explicit Residual Test"))) {
    return {{manager.measured, *first, firstKey}};
  }
  const std::optional<Scale> second = lists.scale(explicitKey);
  if (!second) return {};
  return {{manager.measured, *first, firstKey}, {Measured::Plain, *second, explicitKey}};
}

/// Nothing where the tests allow no override, and the tolerance has to move.
std::optional<ScalingOverride> overrideFor(const std::vector<ResidualTest>& tests,
                                           FirstResidual first, const ProblemTraits& problem) {
  if (first == FirstResidual::Unknown) return std::nullopt;
  ScalingOverride scaling{first, tests};
  if (first == FirstResidual::Own) return scaling;
  bool needsPlain = false;
  bool needsPreconditioned = false;
  for (const ResidualTest& test : tests) {
    if (!test.dependsOnStart()) continue;
    const bool isPlain = test.scale == Scale::Initial || !problem.hasLeftPreconditioner;
    (isPlain ? needsPlain : needsPreconditioned) = true;
    if (scaling.moves(test) && test.key == nullptr) return std::nullopt;
  }
  if (needsPlain && needsPreconditioned) {
    scaling.scalesPreconditioner = true;
    const bool fits = first == FirstResidual::Preconditioned && problem.takesOperators &&
                      tests.front().scale == Scale::PreconditionedInitial;
    if (!fits) return std::nullopt;
  } else if (needsPreconditioned) {
    scaling.shown = Scale::PreconditionedInitial;
  }
  return scaling;
}

std::optional<DeflationForm> deflationFor(const StoppingRule& rule, const ProblemTraits& problem) {
  const std::optional<DeflationForm> form = rule.manager->deflation;
  if (rule.trust != Trust::Known || rule.mixesColumns || !problem.takesOperators) return {};
  if (form == DeflationForm::Hermitian) {
    return problem.hasLeftPreconditioner && problem.hasRightPreconditioner ? std::nullopt : form;
  }
  if (!form || !rule.scaling) return {};
  if (!problem.hasLeftPreconditioner) return DeflationForm::Right;
  return form == DeflationForm::Projection ? form : std::nullopt;
}

/// Damped least squares solves another system, and a polynomial alone solves none.
bool refusesGuess(const Lists& lists) {
  return lists.real(lists.keyInEffect(dampingKeys)).value_or(0) != 0 ||
         lists.find<std::string>("Outer Solver") == "";
}

std::optional<int> mostIterations(const Lists& lists) {
  const std::optional<int> most = lists.find<int>(limitKey);
  const std::optional<int> basis = lists.find<int>("Num Blocks");
  const std::optional<int> restarts = lists.find<int>("Maximum Restarts");
  if (!most || !basis || !restarts) return most;
  return static_cast<int>(std::min<long long>(*most, *basis * (*restarts + 1LL)));
}

std::size_t workVectors(const Lists& lists) {
  const auto count = [&](const char* key) {
    return static_cast<std::size_t>(std::max(lists.find<int>(key).value_or(0), 0));
  };
  // The flexible variant keeps two bases, and a recycled space has its image and a copy of both.
  return Constants::workVectorsOfSolver +
         (lists.isSet("Flexible Gmres") ? 2 : 1) * count("Num Blocks") +
         4 * count("Num Recycled Blocks");
}

}  // namespace

Teuchos::RCP<ParameterList> merged(const ParameterList& current, const ParameterList& changes) {
  auto whole = Teuchos::parameterList(current);
  for (const Synonyms& keys : {toleranceKeys, dampingKeys, Synonyms{twinKey, implicitKey}}) {
    if (changes.isParameter(keys.usual)) whole->remove(keys.own, /*throwIfNotExists=*/false);
  }
  whole->setParameters(changes);
  return whole;
}

/// A list keeps the place of each entry that it has lost, and would grow with each solve. So it is
/// filled anew, unless it has a sublist that someone may refer to.
void removeKeys(ParameterList& list, const std::vector<const char*>& keys) {
  for (const char* key : keys) list.remove(key, /*throwIfNotExists=*/false);
  const auto isSublist = [](const auto& item) { return item.second.isList(); };
  if (keys.empty() || std::any_of(list.begin(), list.end(), isSublist)) return;
  list = ParameterList(list.name()).setParameters(list);
}

ManagerKeys::ManagerKeys(const std::type_info& type)
    : traits_(&traitsOfManager(type)),
      mostTrust_(traits_->has(Flag::Foreign) ? Trust::Declared : Trust::Known) {}

StoppingRule ManagerKeys::read(const ParameterList& current, const ParameterList& valid,
                               const ProblemTraits& problem) {
  const Lists lists{current, valid};
  const bool isForeign = traits_->has(Flag::Foreign);
  StoppingRule rule{isForeign && lists.scale(explicitKey) ? &traitsOfForeignGmres() : traits_};
  const ManagerTraits& manager = *rule.manager;
  const bool refuses = manager.has(Flag::NoGuess) || refusesGuess(lists) || estimatesCondition();
  rule.trust = refuses ? Trust::None : mostTrust_;

  toleranceKey_ = lists.keyInEffect(toleranceKeys);
  isToleranceFloat_ = lists.find<float>(toleranceKey_).has_value();
  // The default of a foreign manager may not be in effect, and would be after undoing a change.
  if (!isForeign || current.isParameter(toleranceKey_)) {
    rule.tolerance = lists.real(toleranceKey_).value_or(0);
  }
  // Once a left preconditioner has switched the explicit test on, it stays on.
  sawLeftPreconditioner_ = sawLeftPreconditioner_ || problem.hasLeftPreconditioner;
  // A tolerance of 1 is how Stratimikos leaves the decision to a status test of its own.
  if (rule.trust < Trust::Unknown && rule.tolerance > 0 && rule.tolerance < 1) {
    rule.tests =
        testsOf(manager, lists, lists.scaleKeyInEffect(lastScaling_), sawLeftPreconditioner_);
  }

  const bool isFlexible = manager.has(Flag::Flexible) && lists.isSet("Flexible Gmres");
  FirstResidual first = isForeign && !allowsOverrides_ ? FirstResidual::Unknown : manager.first;
  if (isFlexible && problem.hasRightPreconditioner && first != FirstResidual::Unknown) {
    first = problem.hasLeftPreconditioner ? FirstResidual::Unknown : FirstResidual::Plain;
  }
  // The override serves a user's test too, so it is planned before the tests are given up for one.
  if (!rule.tests.empty() || manager.has(Flag::HidesUserTest)) {
    rule.scaling = overrideFor(rule.tests, first, problem);
  }
  if (hasUserTest_ || holdsUserTest(current)) rule.tests.clear();
  if (rule.tests.empty()) rule.trust = std::max(rule.trust, Trust::Unknown);

  // Columns that stay together must all need the same reduction, or the first to finish breaks
  // down.
  rule.keepsColumnsTogether = manager.has(Flag::TrustedOnTwoColumns) && problem.columns > 2;
  if (rule.keepsColumnsTogether) rule.scaling.reset();
  rule.mixesColumns = manager.has(Flag::MixesColumns) && lists.find<int>("Block Size") > 1;
  // A deflating operator would turn on the flexible variant, which Belos has turned off for want of
  // a right preconditioner.
  if (!isFlexible || problem.hasRightPreconditioner) rule.deflation = deflationFor(rule, problem);

  const bool measuresPreconditioned = manager.measured == Measured::Preconditioned;
  rule.readsPreconditioned = manager.has(Flag::IgnoresProblemResidual)
                                 ? measuresPreconditioned && problem.isPreconditioned()
                                 : problem.hasLeftPreconditioner &&
                                       (measuresPreconditioned || isForeign || rule.tests.empty() ||
                                        rule.tests.front().scale == Scale::PreconditionedInitial);
  // TFQMR's implicit test may be stricter than its tolerance.
  rule.allowsShortcut = rule.trust == Trust::Known &&
                        !manager.has(Flag::HidesUserTest | Flag::ThyraAdapter) &&
                        (!manager.has(Flag::HidesConditionKey) || estimatesCondition_) &&
                        lists.real("Implicit Tolerance Scale Factor").value_or(1) >= 1;
  limit_ = lists.find<int>(limitKey).value_or(0);
  rule.mostIterations = mostIterations(lists);
  rule.mayBeOperator = manager.has(Flag::Stationary);
  rule.workVectors = workVectors(lists);
  return rule;
}

std::optional<KeyChange> ManagerKeys::change(const StoppingRule& rule,
                                             std::optional<double> tolerance, std::size_t columns,
                                             const ParameterList& current) const {
  std::optional<KeyChange> change;
  const auto set = [&](const char* key, const auto& value, const auto& callers) {
    if (!change) {
      const auto list = [&] {
        return rule.has(Flag::WholeList | Flag::Foreign) ? Teuchos::parameterList(current)
                                                         : Teuchos::parameterList();
      };
      change = {list(), list()};
    }
    change->apply->set(key, value);
    change->undo->set(key, callers);
    if (!current.isParameter(key)) change->newKeys.push_back(key);
  };

  for (const ResidualTest& test : rule.scaling ? rule.scaling->tests : rule.tests) {
    Scale scale = tolerance && !test.dependsOnStart() && test.key ? Scale::Initial : test.scale;
    if (rule.scaling && rule.scaling->moves(test)) scale = rule.scaling->otherPlace();
    if (scale != test.scale) set(test.key, nameOf(scale), nameOf(test.scale));
    // Of twin keys Belos reads "Residual Scaling" first, so a whole list must have the scale there.
    if (rule.has(Flag::Foreign) && current.isParameter(twinKey)) {
      set(twinKey, nameOf(scale), nameOf(test.scale));
    }
  }
  if (tolerance && isToleranceFloat_) {
    set(toleranceKey_, static_cast<float>(*tolerance), static_cast<float>(rule.tolerance));
  } else if (tolerance) {
    set(toleranceKey_, *tolerance, rule.tolerance);
  }
  if (rule.fewerIterations && rule.fewerIterations < limit_) {
    set(limitKey, *rule.fewerIterations, limit_);
  }
  if (rule.keepsColumnsTogether && !rule.tests.empty()) {
    set(quorumKey, static_cast<int>(columns),
        Lists{current, current}.find<int>(quorumKey).value_or(1));
  }
  return change;
}

void ManagerKeys::noteParameters(const ParameterList& sent) {
  if (const bool* const asks = sent.getPtr<bool>("Estimate Condition Number")) {
    estimatesCondition_ = *asks;
  }
  hasUserTest_ = hasUserTest_ || holdsUserTest(sent);
  for (const char* key : {implicitKey, twinKey}) {
    if (sent.isType<std::string>(key)) lastScaling_ = sent.get<std::string>(key);
  }
}

void ManagerKeys::noteSolve(bool hasEstimatedCondition) {
  estimatesCondition_ = estimatesCondition() || hasEstimatedCondition;
}

void ManagerKeys::noteFalseConvergence(const StoppingRule& rule) {
  if (rule.has(Flag::Foreign) && rule.scaling) return forbidOverrides();
  if (rule.trust == Trust::Declared) mostTrust_ = Trust::Unknown;
  if (rule.trust == Trust::Unknown) mostTrust_ = Trust::None;
}

}  // namespace Wing::Details
