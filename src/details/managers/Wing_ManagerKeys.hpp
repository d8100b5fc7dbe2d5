// Reads the stopping rule from a manager's lists, and changes their keys for one call.
#ifndef WING_MANAGERKEYS_HPP
#define WING_MANAGERKEYS_HPP

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <string>
#include <vector>

#include "details/managers/Wing_StoppingRule.hpp"

namespace Wing::Details {

/// Lists for setParameters, before a call of the manager and after it.
struct KeyChange {
  Teuchos::RCP<Teuchos::ParameterList> apply;
  Teuchos::RCP<Teuchos::ParameterList> undo;
  std::vector<const char*> newKeys{};  ///< which the manager's current list did not hold before
};

/// Without the entries of `current` that would hide one of the `changes` by another name.
Teuchos::RCP<Teuchos::ParameterList> merged(const Teuchos::ParameterList& current,
                                            const Teuchos::ParameterList& changes);

void removeKeys(Teuchos::ParameterList& list, const std::vector<const char*>& keys);

/// Serves one manager, and remembers what its lists do not tell.
class ManagerKeys {
 public:
  explicit ManagerKeys(const std::type_info& type);

  const ManagerTraits& traits() const { return *traits_; }

  /// Pseudo-block CG reports only the keys that were set; the valid list has the defaults.
  StoppingRule read(const Teuchos::ParameterList& current, const Teuchos::ParameterList& valid,
                    const ProblemTraits& problem);

  /// What a solve from a guess needs, if anything. A tolerance comes with each test of `rule` made
  /// relative to the start.
  std::optional<KeyChange> change(const StoppingRule& rule, std::optional<double> tolerance,
                                  std::size_t columns, const Teuchos::ParameterList& current) const;

  void noteParameters(const Teuchos::ParameterList& sent);
  /// After each call of the manager.
  void noteSolve(bool hasEstimatedCondition);
  /// The estimate comes from CG's coefficients, and is that of the matrix in a bare solve alone.
  bool estimatesCondition() const { return estimatesCondition_.value_or(false); }
  void noteUserTest() { hasUserTest_ = true; }
  /// Only a foreign manager heeds it.
  void forbidOverrides() { allowsOverrides_ = false; }
  /// Under this rule the manager reported a success from a guess that was none.
  void noteFalseConvergence(const StoppingRule& rule);

 private:
  const ManagerTraits* traits_;
  Trust mostTrust_;
  std::string lastScaling_;
  /// Where the manager hides this key, it may take a solve to show.
  std::optional<bool> estimatesCondition_;
  bool allowsOverrides_ = true;
  bool hasUserTest_ = false;
  bool sawLeftPreconditioner_ = false;
  const char* toleranceKey_ = nullptr;
  bool isToleranceFloat_ = false;
  int limit_ = 0;  // of the iterations; zero without that key
};

}  // namespace Wing::Details

#endif
