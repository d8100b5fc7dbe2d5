#include "belos/Wing_StoppingRule.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace Wing::Details {

enum class Family {
  PseudoBlockCg,  // one test of the residual, whose scale has two keys
  BiCgStab,       // the same
  BlockCg,
  Gmres,  // an implicit test; an explicit one too on request or with a left preconditioner
  PseudoBlockGmres,
  Tfqmr,   // an implicit test; an explicit one too on request
  Gcrodr,  // always both tests
  Minres,
  Unscaled,     // one test, relative to the initial residual
  RecyclingCg,  // the same
  Lsqr,
  Tpetra,
  TpetraEnergy,  // watches sqrt(r^H M r), for a preconditioner M on either side
  Polynomial,
  Stochastic,
  Stranger
};

struct ManagerKind {
  const char* name;
  Family family;
  Krylov krylov = Krylov::Other;
};

namespace {

using Teuchos::ParameterList;

constexpr ManagerKind belosKinds[] = {
    {"Belos::PseudoBlockCGSolMgr", Family::PseudoBlockCg, Krylov::ConjugateGradients},
    {"Belos::BiCGStabSolMgr", Family::BiCgStab},
    {"Belos::BlockCGSolMgr", Family::BlockCg, Krylov::ConjugateGradients},
    {"Belos::BlockGmresSolMgr", Family::Gmres, Krylov::Gmres},
    {"Belos::TFQMRSolMgr", Family::Tfqmr},
    {"Belos::PseudoBlockTFQMRSolMgr", Family::Tfqmr},
    {"Belos::PseudoBlockGmresSolMgr", Family::PseudoBlockGmres, Krylov::Gmres},
    {"Belos::GCRODRSolMgr", Family::Gcrodr, Krylov::Gmres},
    {"Belos::MinresSolMgr", Family::Minres},
    {"Belos::PCPGSolMgr", Family::RecyclingCg, Krylov::ConjugateGradients},
    {"Belos::RCGSolMgr", Family::RecyclingCg, Krylov::ConjugateGradients},
    {"Belos::FixedPointSolMgr", Family::Unscaled},
    {"Belos::LSQRSolMgr", Family::Lsqr},
    {"Belos::GmresPolySolMgr", Family::Polynomial},
    {"Belos::PseudoBlockStochasticCGSolMgr", Family::Stochastic},
    {"BelosTpetra::Impl::SolverManager", Family::Tpetra, Krylov::Gmres},
};
constexpr ManagerKind tpetraCg{"", Family::Tpetra, Krylov::ConjugateGradients};
constexpr ManagerKind tpetraEnergy{"", Family::TpetraEnergy, Krylov::ConjugateGradients};
constexpr ManagerKind stranger{"", Family::Stranger};

constexpr const char* implicitKey = "Implicit Residual Scaling";
constexpr const char* explicitKey = "Explicit Residual Scaling";
constexpr const char* twinKey = "Residual Scaling";
constexpr const char* quorumKey = "Deflation Quorum";

/// In the order of the enumerators of Scale.
constexpr const char* scaleNames[] = {"None", "Norm of RHS", "Norm of Initial Residual",
                                      "Norm of Preconditioned Initial Residual"};

const char* nameOf(Scale scale) {
  return scaleNames[static_cast<int>(scale)];
}

template <class T>
std::optional<T> find(const Parameters& list, const char* key) {
  const T* const value = list.holder(key).getPtr<T>(key);
  return value != nullptr ? std::optional<T>(*value) : std::nullopt;
}

std::optional<double> findReal(const Parameters& list, const char* key) {
  if (const auto single = find<float>(list, key)) return static_cast<double>(*single);
  return find<double>(list, key);
}

std::optional<Scale> findScale(const Parameters& list, const char* key) {
  const std::string* const name = list.holder(key).getPtr<std::string>(key);
  for (int i = 0; name != nullptr && i < static_cast<int>(std::size(scaleNames)); ++i) {
    if (*name == scaleNames[i]) return static_cast<Scale>(i);
  }
  return std::nullopt;
}

/// Belos notes a new scale only under the key that brought it, so the two keys can disagree.
const char* keyInEffect(const Parameters& list, const std::string& lastSent) {
  const auto implicit = find<std::string>(list, implicitKey);
  const auto twin = find<std::string>(list, twinKey);
  if (!twin || twin == implicit || implicit == lastSent) return implicitKey;
  if (!implicit || twin == lastSent || implicit == nameOf(Scale::Initial)) return twinKey;
  return twin == nameOf(Scale::Initial) ? implicitKey : nullptr;
}

const char* toleranceKey(Family family) {
  return family == Family::Lsqr ? "Rel RHS Err" : "Convergence Tolerance";
}

bool isOneOf(Family family, std::initializer_list<Family> families) {
  return std::find(families.begin(), families.end(), family) != families.end();
}

/// Whether the answer of the manager depends on its start, or is no solution of A x = b.
bool refusesGuess(Family family, const Parameters& list) {
  return family == Family::Stochastic ||
         (family == Family::Lsqr && findReal(list, "Lambda").value_or(0) != 0) ||
         (family == Family::Polynomial &&
          find<std::string>(list, "Outer Solver").value_or("").empty());
}

/// Pseudo-block GMRES builds a status test from this sublist.
bool holdsUserTest(const ParameterList& list) {
  constexpr const char* key = "User Status Tests";
  return list.isSublist(key) && list.sublist(key).numParams() > 0;
}

std::optional<int> mostIterations(const Parameters& list) {
  const std::optional<int> most = find<int>(list, "Maximum Iterations");
  const std::optional<int> blocks = find<int>(list, "Num Blocks");
  const std::optional<int> restarts = find<int>(list, "Maximum Restarts");
  if (!most || !blocks || !restarts) return most;
  return static_cast<int>(std::min<long long>(*most, *blocks * (*restarts + 1LL)));
}

/// Of twin keys Belos reads this one first, so a whole list must have the scale in effect there.
void setScale(ParameterList& list, const char* key, Scale scale) {
  list.set(key, std::string(nameOf(scale)));
  if (list.isParameter(twinKey)) list.set(twinKey, std::string(nameOf(scale)));
}

const ManagerKind* kindOf(const std::string& typeName) {
  const std::string name = typeName.substr(0, typeName.find('<'));
  for (const ManagerKind& kind : belosKinds) {
    if (name != kind.name) continue;
    const bool watchesEnergy = typeName.find("::CgPipeline") != std::string::npos ||
                               typeName.find("::CgSingleReduce") != std::string::npos;
    if (watchesEnergy) return &tpetraEnergy;
    return typeName.find("Impl::Cg") != std::string::npos ? &tpetraCg : &kind;
  }
  return &stranger;
}

}  // namespace

RuleKeeper::RuleKeeper(const std::string& typeName)
    : kind_(kindOf(typeName)), ceiling_(kind_ == &stranger ? Trust::Declared : Trust::Known) {}

bool RuleKeeper::ignoresProblemResidual() const {
  return isOneOf(kind_->family, {Family::Tpetra, Family::TpetraEnergy});
}

bool RuleKeeper::needsWholeList() const {
  return isOneOf(kind_->family, {Family::Gcrodr, Family::Minres, Family::Lsqr});
}

bool RuleKeeper::readTests(const Parameters& list, bool leftPreconditioned,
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
    case Family::BlockCg:
      return find<std::string>(list, "Residual Norm").value_or("TwoNorm") == "TwoNorm" &&
             add(Measured::Plain, implicitKey);
    case Family::Gmres:
    case Family::PseudoBlockGmres: return addGmresTests(testsExplicitly);
    case Family::Tfqmr: return addGmresTests(asksExplicitly);
    case Family::Gcrodr: return addGmresTests(true);
    case Family::Minres:
      tests.push_back(
          {leftPreconditioned ? Measured::Other : Measured::Plain, Scale::Initial, nullptr});
      return true;
    case Family::RecyclingCg:
    case Family::Unscaled: tests.push_back({Measured::Plain, Scale::Initial, nullptr}); return true;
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
    case Family::Stranger:
      return findScale(list, explicitKey) ? addGmresTests(testsExplicitly)
                                          : add(Measured::Plain, keyInEffect(list, lastScaling_));
    default: return false;  // GmresPolySolMgr does not report the list of its outer solver
  }
}

bool RuleKeeper::keepsWorkspace() const {
  return isOneOf(kind_->family, {Family::Gmres, Family::Stranger});
}

FirstResidual RuleKeeper::firstResidual(const Parameters& list,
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
    case Family::Stranger:  // taken for what its keys resemble, and verified
      if (!allowsLoans_) return FirstResidual::Unknown;
      return findScale(list, explicitKey) ? ofGmres() : FirstResidual::Plain;
    default: return FirstResidual::Unknown;
  }
}

StoppingRule RuleKeeper::read(const Parameters& list, const ProblemTraits& problem) {
  const bool leftPreconditioned = problem.hasLeftPreconditioner;
  const Family family = kind_->family;
  StoppingRule rule;
  rule.krylov = kind_->krylov;
  rule.trust = refusesGuess(family, list) ? Trust::None : ceiling_;
  const char* const key = toleranceKey(family);
  // The default of a stranger may not be in effect, and would be after undoing a change.
  if (kind_ != &stranger || list.current.isParameter(key)) {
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
    for (const LentKey& lent : lent_) {
      if (test.key == lent.key && test.scale == lent.lent) test.scale = lent.callers;
    }
  }
  // Pseudo-block GMRES may hold a user's test that nothing tells of, which the loan serves too.
  if (!rule.tests.empty() || family == Family::PseudoBlockGmres) {
    rule.loan = planLoan(rule.tests, firstResidual(list, problem), problem);
  }
  if (rule.trust < Trust::Unknown && (hasUserTest_ || holdsUserTest(list.current))) {
    rule.trust = Trust::Unknown;
    rule.tests.clear();
  }
  rule.isStranger = kind_ == &stranger;
  if (rule.isStranger) rule.mostIterations = mostIterations(list);
  rule.mixesColumns = isOneOf(family, {Family::BlockCg, Family::Gmres, Family::Stranger}) &&
                      find<int>(list, "Block Size").value_or(1) > 1;
  const bool isFlexible =
      family == Family::Gmres && find<bool>(list, "Flexible Gmres").value_or(false);
  const bool isCg = isOneOf(family, {Family::PseudoBlockCg, Family::BlockCg}) &&
                    !(leftPreconditioned && problem.hasRightPreconditioner);
  // A stand-in would turn on the flexible variant, which Belos has turned off for want of one.
  const bool isRightGmres = isOneOf(family, {Family::Gmres, Family::PseudoBlockGmres}) &&
                            !leftPreconditioned && (problem.hasRightPreconditioner || !isFlexible);
  rule.needsLinearity = isRightGmres && !isFlexible;
  rule.takesDeflation = (isCg || isRightGmres) && rule.trust == Trust::Known &&
                        !rule.mixesColumns && problem.takesStandIns;

  const bool startsFromPlain =
      isOneOf(family, {Family::PseudoBlockCg, Family::BiCgStab, Family::BlockCg, Family::Minres,
                       Family::Unscaled, Family::RecyclingCg});
  const bool scalesByPreconditioned =
      rule.tests.empty() || rule.tests.front().scale == Scale::PreconditionedInitial;
  if (ignoresProblemResidual()) {
    rule.start = family == Family::Tpetra ? Start::OwnResidual : Start::OwnEnergyNorm;
  } else if (leftPreconditioned && (!startsFromPlain || scalesByPreconditioned)) {
    rule.start = Start::BothResiduals;
  }
  // Pseudo-block GMRES may hold a user's status test from before it was wrapped.
  rule.allowsShortcut = rule.trust == Trust::Known && family != Family::PseudoBlockGmres;
  rule.reportsAchieved =
      rule.trust == Trust::Known && family != Family::Lsqr && !ignoresProblemResidual();
  // In 13.2, once an inner column has converged, BiCGStab updates the wrong columns and still
  // reports success. A guess changes the order in which they converge.
  if (family == Family::BiCgStab) rule.mostColumnsTrusted = 2;
  // Columns that stay together must all need the same reduction, or the first to finish breaks
  // down.
  if (problem.columns > rule.mostColumnsTrusted) rule.loan.reset();
  return rule;
}

std::optional<RuleKeeper::Change> RuleKeeper::change(const StoppingRule& rule,
                                                     std::optional<double> tolerance,
                                                     std::size_t columns,
                                                     const ParameterList& current) const {
  const bool keepsTogether = columns > rule.mostColumnsTrusted && !rule.tests.empty();
  if (!tolerance && !keepsTogether) return std::nullopt;
  const auto listWith = [&](double value, bool relative) {
    auto list = listToSend(current);
    if (floatTolerance_) {
      list->set(toleranceKey(kind_->family), static_cast<float>(value));
    } else {
      list->set(toleranceKey(kind_->family), value);
    }
    for (const ResidualTest& test : rule.tests) {
      if (test.dependsOnStart()) continue;
      setScale(*list, test.key, relative ? Scale::Initial : test.scale);
    }
    if (list->isParameter(twinKey) && rule.tests[0].dependsOnStart()) {
      setScale(*list, twinKey, rule.tests[0].scale);
    }
    return list;
  };
  const char* const key = toleranceKey(kind_->family);
  const Change change{listWith(tolerance.value_or(rule.tolerance), tolerance.has_value()),
                      listWith(rule.tolerance, false), current.isParameter(key) ? nullptr : key};
  if (keepsTogether) {
    change.apply->set(quorumKey, static_cast<int>(columns));
    change.undo->set(quorumKey, find<int>({current, current}, quorumKey).value_or(1));
  }
  return change;
}

Teuchos::RCP<ParameterList> RuleKeeper::listToSend(const ParameterList& current) const {
  return needsWholeList() || kind_ == &stranger ? Teuchos::parameterList(current)
                                                : Teuchos::parameterList();
}

bool RuleKeeper::isLent(const std::optional<ScaleLoan>& loan, const ParameterList& current) const {
  if (!loan) return lent_.empty();
  return std::equal(lent_.begin(), lent_.end(), loan->moved.begin(), loan->moved.end(),
                    [&](const LentKey& lent, const ResidualTest& test) {
                      return lent.key == test.key && lent.callers == test.scale &&
                             findScale({current, current}, lent.key) == loan->otherPlace();
                    });
}

Teuchos::RCP<ParameterList> RuleKeeper::lend(const ScaleLoan& loan, const ParameterList& current) {
  auto list = listToSend(current);
  for (const ResidualTest& test : loan.moved) {
    lent_.push_back({test.key, test.scale, loan.otherPlace(), !current.isParameter(test.key)});
    setScale(*list, test.key, loan.otherPlace());
  }
  noteParameters(*list);
  return list;
}

RuleKeeper::Repayment RuleKeeper::repay(const ParameterList& current) {
  Repayment repayment{listToSend(current), {}};
  for (const LentKey& lent : std::exchange(lent_, {})) {
    // Someone who holds the manager may have set another scale since.
    if (findScale({current, current}, lent.key).value_or(lent.lent) != lent.lent) continue;
    setScale(*repayment.list, lent.key, lent.callers);
    if (lent.isNew) repayment.newKeys.push_back(lent.key);
  }
  noteParameters(*repayment.list);
  return repayment;
}

Teuchos::RCP<ParameterList> RuleKeeper::withoutLoan(const ParameterList& current) const {
  auto list = Teuchos::parameterList(current);
  for (const LentKey& lent : lent_) {
    if (findScale({current, current}, lent.key) != lent.lent) continue;
    if (findScale({current, current}, twinKey) == lent.lent) setScale(*list, twinKey, lent.callers);
    list->set(lent.key, std::string(nameOf(lent.callers)));
    if (lent.isNew) list->remove(lent.key);
  }
  return list;
}

void RuleKeeper::noteParameters(const ParameterList& sent) {
  hasUserTest_ = hasUserTest_ || holdsUserTest(sent);
  for (const char* key : {implicitKey, twinKey}) {
    if (sent.isType<std::string>(key)) lastScaling_ = sent.get<std::string>(key);
  }
}

void RuleKeeper::noteFalseSuccess(const StoppingRule& rule) {
  if (rule.isStranger && rule.loan) return forbidLoans();
  if (rule.trust == Trust::Declared) ceiling_ = Trust::Unknown;
  if (rule.trust == Trust::Unknown) ceiling_ = Trust::None;
}

}  // namespace Wing::Details
