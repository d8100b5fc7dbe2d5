// The manager inside the wrapper.
#ifndef WING_INNER_HPP
#define WING_INNER_HPP

#include <BelosPseudoBlockCGSolMgr.hpp>
#include <optional>

#include "details/adapters/Wing_BelosTypes.hpp"
#include "details/managers/Wing_Keys.hpp"
#include "details/managers/Wing_ManagerKind.hpp"

namespace Wing::Details {

/// A subclass of one of Belos's managers that behaves like its base once it is wrapped, as those of
/// Wing::auto do.
class TransparentSubclass {
 public:
  virtual ~TransparentSubclass() = default;
  /// A wrapper of the program's own has taken it over, or Wing::auto's. Returns that base.
  virtual const std::type_info& enterWrapper() = 0;
};

/// Null where none is set. Belos's managers then dereference a null pointer, which throws in debug
/// builds.
template <class Manager>
auto problemOf(const Manager& manager) -> decltype(&manager.getProblem()) {
  try {
    decltype(&manager.getProblem()) const volatile address = &manager.getProblem();
    return address;
  } catch (const std::exception&) {
    return nullptr;
  }
}

template <class Types>
class Inner {
 public:
  using Manager = typename Types::Manager;
  using Problem = typename Types::Problem;
  using StatusTest = typename Types::StatusTest;
  using List = Teuchos::RCP<const Teuchos::ParameterList>;

  explicit Inner(Teuchos::RCP<Manager> manager) : manager_(std::move(manager)) {
    if (manager_.is_null()) throw std::invalid_argument("Wing: the solver to wrap is null.");
    auto* const subclass = dynamic_cast<TransparentSubclass*>(manager_.get());
    type_ = subclass != nullptr ? &subclass->enterWrapper() : &typeid(*manager_.get());
    // All wrappers of one manager must know what any of them has overridden.
    constexpr const char* key = "Wing::ConvergenceTestAdapter";
    using Shared = std::shared_ptr<ConvergenceTestAdapter>;
    if (Teuchos::get_optional_extra_data<Shared>(manager_, key).is_null()) {
      Teuchos::set_extra_data(std::make_shared<ConvergenceTestAdapter>(nameOfType(type())), key,
                              Teuchos::inOutArg(manager_));
    }
    rules_ = Teuchos::get_extra_data<Shared>(manager_, key);
  }
  Inner(const Inner&) = default;
  Inner& operator=(const Inner&) = default;

  ~Inner() {
    try {
      if (manager_.is_valid_ptr() && !isOnlyOwner()) restoreScaling();
    } catch (const std::exception&) {  // a destructor has no one to tell
      return;
    }
  }

  Manager* operator->() const { return manager_.get(); }
  const std::type_info& type() const { return *type_; }
  ConvergenceTestAdapter& rules() { return *rules_; }

  /// The manager may have been given its problem before it was wrapped, so it is asked each time.
  Problem& problem() const {
    const Problem* const address = problemOf(*manager_);
    if (address == nullptr) {
      throw std::logic_error("Wing: no problem is set. Call setProblem before solve.");
    }
    return *const_cast<Problem*>(address);
  }

  StoppingRule rule(const ProblemTraits& problem) {
    if (valid_.is_null()) valid_ = orEmpty(manager_->getValidParameters());
    const List list = current();
    // An unknown solver that makes up its list at each call may not be telling what is in effect.
    if (list != current()) rules_->forbidOverrides();
    return rules_->read({*list, *valid_}, problem);
  }

  /// As the caller has set them.
  List callersParameters() const {
    const List list = manager_->getCurrentParameters();
    return list.is_null() || !rules_->hasOverride() ? list
                                                    : rules_->withoutOverride(*list).getConst();
  }

  void setParameters(Teuchos::RCP<Teuchos::ParameterList> list) {
    restoreScaling();
    if (!list.is_null() && rules_->needsWholeList()) {
      const auto whole = Teuchos::parameterList(*current());
      overwrite(*whole, *list);
      list = whole;
    }
    manager_->setParameters(list);
    if (!list.is_null()) rules_->noteParameters(*list);
  }

  void setDebugStatusTest(const Teuchos::RCP<StatusTest>& test) {
    manager_->setDebugStatusTest(test);
    debugTest_ = test;
  }

  /// After a solve: the caller's debug test, such as a time limit, has ended it.
  bool wasStopped() const {
    return !debugTest_.is_null() && debugTest_->getStatus() == Belos::Passed;
  }

  /// Under the caller's own settings.
  Belos::ReturnType solveBare() {
    restoreScaling();
    return callSolve();
  }

  /// Solves under the rule's override, or to `tolerance` relative to the start, where one is given.
  Belos::ReturnType solve(const StoppingRule& rule, std::optional<double> tolerance,
                          std::size_t columns) {
    if (!rules_->isApplied(rule.scaling, *current())) {
      restoreScaling();
      if (rule.scaling && !rule.scaling->moved.empty()) {
        manager_->setParameters(rules_->apply(*rule.scaling, *current()));
      }
    }
    const auto change = rules_->change(rule, tolerance, columns, *current());
    const auto tidy = [&] {
      if (change) undo(change->undo, {change->newKey});
      // Whoever else holds the manager would see the override. It stays all the same where each
      // setParameters is expensive.
      if (!isOnlyOwner() && !(manager_.has_ownership() && rules_->keepsWorkspace()))
        restoreScaling();
    };
    Belos::ReturnType result{};
    try {
      if (change) manager_->setParameters(change->apply);
      result = callSolve();
    } catch (...) {
      tidy();
      throw;
    }
    tidy();
    return result;
  }

 private:
  Belos::ReturnType callSolve() {
    using Scalar = typename Types::Scalar;
    using Cg = Belos::PseudoBlockCGSolMgr<Scalar, typename Types::MV, typename Types::OP>;
    const auto* const cg = dynamic_cast<const Cg*>(manager_.get());
    const auto estimate = [cg] { return cg != nullptr ? cg->getConditionEstimate() : Scalar{}; };
    const Scalar before = estimate();
    const Belos::ReturnType result = manager_->solve();
    rules_->noteSolve(estimate() != before);
    return result;
  }

  static List orEmpty(const List& list) {
    static const List empty = Teuchos::parameterList();
    return list.is_null() ? empty : list;
  }

  List current() const { return orEmpty(manager_->getCurrentParameters()); }
  bool isOnlyOwner() const { return manager_.has_ownership() && manager_.strong_count() == 1; }

  void restoreScaling() {
    if (!rules_->hasOverride()) return;
    const ConvergenceTestAdapter::Restoration restoration = rules_->restore(*current());
    undo(restoration.list, restoration.newKeys);
  }

  void undo(const Teuchos::RCP<Teuchos::ParameterList>& list,
            const std::vector<const char*>& newKeys) {
    manager_->setParameters(list);
    for (const char* key : newKeys) {
      if (key == nullptr) continue;
      Teuchos::rcp_const_cast<Teuchos::ParameterList>(current())->remove(key, false);
    }
  }

  Teuchos::RCP<Manager> manager_;
  const std::type_info* type_ = nullptr;
  List valid_;
  std::shared_ptr<ConvergenceTestAdapter> rules_;
  Teuchos::RCP<StatusTest> debugTest_;
};

}  // namespace Wing::Details

#endif
