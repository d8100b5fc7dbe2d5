// Where each of Belos's managers stops, as far as its type and its parameters tell.
#ifndef WING_STOPPINGRULE_HPP
#define WING_STOPPINGRULE_HPP

#include <Teuchos_ParameterList.hpp>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "details/control/Wing_CostModel.hpp"
#include "details/managers/Wing_ScalingOverride.hpp"

namespace Wing::Details {

enum class Trust {
  Known,     ///< one of Belos's own managers
  Declared,  ///< an unknown solver with Belos's keys; each solve is verified
  Unknown,   ///< the rule stays as it is, and each solve is verified
  None       ///< no guess at all
};

/// What a manager takes from its problem at the start.
enum class StartNeeds {
  Residual,
  BothResiduals,  ///< the left-preconditioned one too
  OwnResidual,    ///< nothing
  OwnEnergyNorm   ///< nothing, and its "preconditioned" norm is sqrt(r^H M r)
};

/// How the coarse space enters the preconditioner; see Deflator.
enum class DeflationForm { Hermitian, Right, Projection };

struct StoppingRule {
  Krylov krylov = Krylov::Other;
  Trust trust = Trust::Unknown;
  double tolerance = 0;
  /// All must pass. achievedTol() reports the last. Empty unless Known or Declared.
  std::vector<ResidualTest> tests;
  StartNeeds start = StartNeeds::Residual;
  /// Without one, tests that depend on the start get another tolerance.
  std::optional<ScalingOverride> scaling;
  bool isUnknownSolver = false;
  std::optional<int> mostIterations;
  /// A solve that ends by that count may serve as a linear operator, and must be the bare one.
  bool mayBeOperator = false;
  /// For each column, with some to spare for the preconditioner.
  std::size_t workVectors = 0;
  /// It iterates on several columns in one Krylov space.
  bool mixesColumns = false;
  /// Where a deflating preconditioner changes neither the norm nor the scale of any test.
  std::optional<DeflationForm> deflation;
  /// Of the preconditioner.
  int applicationsOfIteration = 1;
  /// It only applies the problem's operators, so that Flagging ones may take their place.
  bool takesFlagging = false;
  /// A start that passes the tests needs no call of the manager.
  bool allowsShortcut = false;
  bool reportsAchieved = false;
  /// With more columns than this none is deflated before the others, and each solve is verified.
  std::size_t mostColumnsTrusted = std::numeric_limits<std::size_t>::max();

  bool findsOwnResidual() const {
    return start == StartNeeds::OwnResidual || start == StartNeeds::OwnEnergyNorm;
  }
};

/// Pseudo-block CG reports only the keys that were set; the valid list has the defaults.
struct Parameters {
  const Teuchos::ParameterList& current;
  const Teuchos::ParameterList& valid;

  const Teuchos::ParameterList& holder(const char* key) const {
    return current.isParameter(key) ? current : valid;
  }
};

struct ManagerKind;

/// Reads and moves the rule of one manager.
class ConvergenceTestAdapter {
 public:
  /// Takes the nameOfType() of the manager.
  explicit ConvergenceTestAdapter(const std::string& typeName);

  /// The "TPETRA ..." solvers compute their own residual, and need no LinearProblem::setProblem.
  bool ignoresProblemResidual() const;
  /// Such a manager keeps the list that it is given, or misreports the keys that the list lacks.
  bool needsWholeList() const;

  /// Each setParameters costs the newest Block GMRES its Krylov basis, and an unknown solver may be
  /// one.
  bool keepsWorkspace() const;

  /// The caller's rule, whatever is overridden at present.
  StoppingRule read(const Parameters& list, const ProblemTraits& problem);

  bool hasOverride() const { return !overridden_.empty(); }
  /// Whether the manager's keys are as `override` needs them.
  bool isApplied(const std::optional<ScalingOverride>& scaling,
                 const Teuchos::ParameterList& current) const;
  /// The list for setParameters. Nothing may be overridden yet.
  Teuchos::RCP<Teuchos::ParameterList> apply(const ScalingOverride& scaling,
                                             const Teuchos::ParameterList& current);
  struct Restoration {
    Teuchos::RCP<Teuchos::ParameterList> list;
    std::vector<const char*> newKeys;  ///< which the manager's current list did not hold before
  };
  Restoration restore(const Teuchos::ParameterList& current);
  Teuchos::RCP<Teuchos::ParameterList> withoutOverride(const Teuchos::ParameterList& current) const;
  /// Only an unknown solver heeds it.
  void forbidOverrides() { allowsOverrides_ = false; }

  /// Lists for setParameters.
  struct Change {
    Teuchos::RCP<Teuchos::ParameterList> apply;
    Teuchos::RCP<Teuchos::ParameterList> undo;
    const char* newKey;  ///< which the manager's current list does not hold yet; or null
  };

  /// What a solve from a guess needs, if anything. A tolerance comes with each test of `rule` made
  /// relative to the initial residual.
  std::optional<Change> change(const StoppingRule& rule, std::optional<double> tolerance,
                               std::size_t columns, const Teuchos::ParameterList& current) const;

  void noteParameters(const Teuchos::ParameterList& sent);
  /// After each call of the manager.
  void noteSolve(bool hasEstimatedCondition);
  /// The estimate comes from CG's coefficients, and is that of the matrix in a bare solve alone.
  bool estimatesCondition() const { return estimatesCondition_.value_or(false); }
  void noteUserTest() { hasUserTest_ = true; }
  /// Under this rule the manager reported a success from a guess that was none.
  void noteFalseConvergence(const StoppingRule& rule);

 private:
  struct OverriddenKey {
    const char* key;
    Scale callers;
    Scale applied;
    bool isNew;
  };

  FirstResidual firstResidual(const Parameters& list, const ProblemTraits& problem) const;
  /// An empty list, or a copy of the current one for a manager that needs it whole.
  Teuchos::RCP<Teuchos::ParameterList> listToSend(const Teuchos::ParameterList& current) const;
  bool readTests(const Parameters& list, bool leftPreconditioned, std::vector<ResidualTest>& tests);

  const ManagerKind* kind_;
  Trust ceiling_;
  std::string lastScaling_;
  std::vector<OverriddenKey> overridden_;
  /// Pseudo-block CG does not report this key, so it may take a solve to show.
  std::optional<bool> estimatesCondition_;
  bool allowsOverrides_ = true;
  bool hasUserTest_ = false;
  bool sawLeftPreconditioner_ = false;
  bool floatTolerance_ = false;
};

}  // namespace Wing::Details

#endif
