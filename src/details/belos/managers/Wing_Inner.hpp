// The manager inside the wrapper.
#ifndef WING_INNER_HPP
#define WING_INNER_HPP

#include <optional>

#include "details/belos/managers/Wing_BelosTypes.hpp"
#include "details/belos/managers/Wing_Keys.hpp"
#include "details/belos/managers/Wing_ManagerKind.hpp"

namespace Wing::Details {

/// A solver that Wing::auto has wrapped. A program that wraps it again gets the manager inside.
template <class Manager>
class Unwrappable {
 public:
  virtual ~Unwrappable() = default;
  /// From now on it only forwards to the result.
  virtual Teuchos::RCP<Manager> unwrap() = 0;
};

template <class Types>
class Inner {
 public:
  using Manager = typename Types::Manager;
  using Problem = typename Types::Problem;
  using StatusTest = typename Types::StatusTest;
  using List = Teuchos::RCP<const Teuchos::ParameterList>;

  explicit Inner(Teuchos::RCP<Manager> manager) : manager_(std::move(manager)) {
    if (manager_.is_null()) throw std::invalid_argument("Wing: the solver to wrap is null.");
    if (auto* const automatic = dynamic_cast<Unwrappable<Manager>*>(manager_.get())) {
      manager_ = automatic->unwrap();
    }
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
  const std::type_info& type() const { return typeid(*manager_.get()); }
  ConvergenceTestAdapter& rules() { return *rules_; }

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

  /// The achievedTol() of a silent solve that may take no iteration.
  double achievedWithoutIterating() {
    const auto quiet = Teuchos::parameterList();
    const auto usual = Teuchos::parameterList();
    for (const char* key : {"Maximum Iterations", "Verbosity"}) {
      usual->setEntry(key, Parameters{*current(), *valid_}.holder(key).getEntry(key));
      quiet->set(key, 0);
    }
    manager_->setParameters(quiet);
    try {
      manager_->solve();
    } catch (...) {
      manager_->setParameters(usual);
      throw;
    }
    manager_->setParameters(usual);
    return static_cast<double>(manager_->achievedTol());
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
    return manager_->solve();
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
      result = manager_->solve();
    } catch (...) {
      tidy();
      throw;
    }
    tidy();
    return result;
  }

 private:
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
  List valid_;
  std::shared_ptr<ConvergenceTestAdapter> rules_;
  Teuchos::RCP<StatusTest> debugTest_;
};

}  // namespace Wing::Details

#endif
