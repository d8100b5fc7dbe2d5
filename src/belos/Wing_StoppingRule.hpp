// Where each of Belos's managers stops, as far as its type and its parameters tell.
#ifndef WING_STOPPINGRULE_HPP
#define WING_STOPPINGRULE_HPP

#include <Teuchos_ParameterList.hpp>
#include <limits>
#include <optional>
#include <string>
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

enum class Trust {
  Known,     ///< one of Belos's own managers
  Declared,  ///< a stranger with Belos's keys; each solve is verified
  Unknown,   ///< the rule stays as it is, and each solve is verified
  None       ///< no guess at all
};

/// What a manager takes from its problem at the start.
enum class Start {
  Residual,
  BothResiduals,  ///< the left-preconditioned one too
  OwnResidual,    ///< nothing
  OwnEnergyNorm   ///< nothing, and its "preconditioned" norm is sqrt(r^H M r)
};

/// How a manager iterates.
enum class Krylov { ConjugateGradients, Gmres, Other };

struct StoppingRule {
  Krylov krylov = Krylov::Other;
  Trust trust = Trust::Unknown;
  double tolerance = 0;
  /// All must pass. achievedTol() reports the last. Empty unless Known or Declared.
  std::vector<ResidualTest> tests;
  Start start = Start::Residual;
  /// A start that passes the tests needs no call of the manager.
  bool allowsShortcut = false;
  bool reportsAchieved = false;
  /// With more columns than this none is deflated before the others, and each solve is verified.
  std::size_t mostColumnsTrusted = std::numeric_limits<std::size_t>::max();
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
class RuleKeeper {
 public:
  /// Takes the demangled name of the manager's dynamic type.
  explicit RuleKeeper(const std::string& typeName);

  /// The "TPETRA ..." solvers compute their own residual, and need no LinearProblem::setProblem.
  bool ignoresProblemResidual() const;
  /// Such a manager keeps the list that it is given, or misreports the keys that the list lacks.
  bool needsWholeList() const;

  StoppingRule read(const Parameters& list, bool leftPreconditioned);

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
  void noteUserTest() { ceiling_ = std::max(ceiling_, Trust::Unknown); }
  /// A solve under a rule of this trust went wrong from a guess, and right without one.
  void noteFailure(Trust trust);

 private:
  bool readTests(const Parameters& list, bool leftPreconditioned, std::vector<ResidualTest>& tests);

  const ManagerKind* kind_;
  Trust ceiling_;
  std::string lastScaling_;
  bool sawLeftPreconditioner_ = false;
  bool floatTolerance_ = false;
};

}  // namespace Wing::Details

#endif
