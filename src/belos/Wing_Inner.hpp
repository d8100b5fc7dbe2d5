// The manager inside the wrapper.
#ifndef WING_INNER_HPP
#define WING_INNER_HPP

#include <BelosSolverManager.hpp>
#include <Teuchos_TypeNameTraits.hpp>
#include <optional>

#include "belos/Wing_StoppingRule.hpp"

namespace Wing::Details {

template <class Scalar, class MV, class OP>
class Inner {
 public:
  using Manager = Belos::SolverManager<Scalar, MV, OP>;
  using Problem = Belos::LinearProblem<Scalar, MV, OP>;

  explicit Inner(const Teuchos::RCP<Manager>& manager)
      : manager_(checked(manager)), rules_(Teuchos::demangleName(typeid(*manager_.get()).name())) {}

  Manager* operator->() const { return manager_.get(); }
  RuleKeeper& rules() { return rules_; }

  /// The manager may have been given its problem before it was wrapped, so it is asked each time.
  Problem& problem() const {
    // Without a problem Belos's managers dereference a null pointer, which throws in debug builds.
    const Problem* volatile address = nullptr;
    std::string cause;
    try {
      address = &manager_->getProblem();
    } catch (const std::exception& error) {
      cause = std::string(" Belos says: ") + error.what();
    }
    if (address == nullptr) {
      throw std::logic_error("Wing: no problem is set. Call setProblem before solve." + cause);
    }
    return *const_cast<Problem*>(address);
  }

  StoppingRule rule(bool leftPreconditioned) {
    if (valid_.is_null()) valid_ = orEmpty(manager_->getValidParameters());
    return rules_.read({*current(), *valid_}, leftPreconditioned);
  }

  void setParameters(Teuchos::RCP<Teuchos::ParameterList> list) {
    if (!list.is_null() && rules_.needsWholeList()) {
      const auto whole = Teuchos::parameterList(*current());
      whole->setParameters(*list);
      list = whole;
    }
    manager_->setParameters(list);
    if (!list.is_null()) rules_.noteParameters(*list);
  }

  /// Solves to `tolerance`, relative to the start, where one is given. The rule is back in place
  /// afterwards, also after an exception.
  Belos::ReturnType solve(const StoppingRule& rule, std::optional<double> tolerance,
                          std::size_t columns) {
    const auto change = rules_.change(rule, tolerance, columns, *current());
    if (!change) return manager_->solve();
    Belos::ReturnType result{};
    try {
      manager_->setParameters(change->apply);
      result = manager_->solve();
    } catch (...) {
      undo(*change);
      throw;
    }
    undo(*change);
    return result;
  }

  /// The last solve from the caller's own x did not converge, so repeating one is likely a waste.
  bool failsWithoutGuess = false;

 private:
  using List = Teuchos::RCP<const Teuchos::ParameterList>;

  static Teuchos::RCP<Manager> checked(const Teuchos::RCP<Manager>& manager) {
    if (manager.is_null()) throw std::invalid_argument("Wing: the solver to wrap is null.");
    return manager;
  }

  static List orEmpty(const List& list) {
    return list.is_null() ? Teuchos::parameterList().getConst() : list;
  }

  List current() const { return orEmpty(manager_->getCurrentParameters()); }

  void undo(const RuleKeeper::Change& change) {
    manager_->setParameters(change.undo);
    if (change.newKey == nullptr) return;
    Teuchos::rcp_const_cast<Teuchos::ParameterList>(current())->remove(change.newKey, false);
  }

  Teuchos::RCP<Manager> manager_;
  List valid_;
  RuleKeeper rules_;
};

}  // namespace Wing::Details

#endif
