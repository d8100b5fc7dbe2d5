// The manager inside the wrapper.
#ifndef WING_INNER_HPP
#define WING_INNER_HPP

#include <BelosPseudoBlockCGSolMgr.hpp>
#include <optional>

#include "details/adapters/Wing_BelosTypes.hpp"
#include "details/managers/Wing_ManagerKeys.hpp"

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
    // All wrappers of one manager must know what any of them has found out.
    constexpr const char* name = "Wing::ManagerKeys";
    using Shared = std::shared_ptr<ManagerKeys>;
    if (Teuchos::get_optional_extra_data<Shared>(manager_, name).is_null()) {
      Teuchos::set_extra_data(std::make_shared<ManagerKeys>(type()), name,
                              Teuchos::inOutArg(manager_));
    }
    keys_ = Teuchos::get_extra_data<Shared>(manager_, name);
  }

  Manager* operator->() const { return manager_.get(); }
  const std::type_info& type() const { return *type_; }
  ManagerKeys& keys() { return *keys_; }

  /// The manager may have been given its problem before it was wrapped, so it is asked each time.
  Problem& problem() const {
    const Problem* const address = problemOf(*manager_);
    if (address == nullptr) {
      throw std::logic_error("Wing: no problem is set. Call setProblem before solve.");
    }
    return *const_cast<Problem*>(address);
  }

  void setProblem(const Teuchos::RCP<Problem>& problem) {
    manager_->setProblem(problem);
    given_ = problem.create_weak();
  }

  /// The "TPETRA ..." solvers copy the preconditioner out of the problem, and a foreign one may.
  void showProblemAgain() {
    const ManagerTraits& traits = keys_->traits();
    const bool copies = traits.has(ManagerTraits::IgnoresProblemResidual) &&
                        !traits.has(ManagerTraits::ThyraAdapter);
    if (!copies && !traits.has(ManagerTraits::Foreign)) return;
    if (given_.is_valid_ptr() && given_.get() == &problem()) {
      return manager_->setProblem(given_.create_strong());
    }
    if (copies) {
      throw std::logic_error(
          "Wing: this solver learns of a new preconditioner only from setProblem. Give the problem "
          "to the wrapper's setProblem.");
    }
  }

  StoppingRule rule(const ProblemTraits& problem) {
    if (valid_.is_null()) valid_ = orEmpty(manager_->getValidParameters());
    const List list = current();
    // A foreign manager that makes up its list at each call may not be telling what is in effect.
    if (list != current()) keys_->forbidOverrides();
    return keys_->read(*list, *valid_, problem);
  }

  /// Pseudo-block CG reports only the keys that were set.
  Teuchos::ParameterList parameters() const {
    return *merged(*orEmpty(manager_->getValidParameters()), *current());
  }

  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& given) {
    const bool completes = !given.is_null() && keys_->traits().has(ManagerTraits::WholeList);
    const auto list = completes ? merged(*current(), *given) : given;
    manager_->setParameters(list);
    if (!list.is_null()) keys_->noteParameters(*list);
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
    using Scalar = typename Types::Scalar;
    using Cg = Belos::PseudoBlockCGSolMgr<Scalar, typename Types::MV, typename Types::OP>;
    const auto* const cg = dynamic_cast<const Cg*>(manager_.get());
    const auto estimate = [cg] { return cg != nullptr ? cg->getConditionEstimate() : Scalar{}; };
    const Scalar before = estimate();
    const Belos::ReturnType result = manager_->solve();
    keys_->noteSolve(estimate() != before);
    return result;
  }

  /// Solves under the rule's override, or to `tolerance` relative to the start, where one is given.
  Belos::ReturnType solve(const StoppingRule& rule, std::optional<double> tolerance,
                          std::size_t columns) {
    const std::optional<KeyChange> change = keys_->change(rule, tolerance, columns, *current());
    if (!change) return solveBare();
    Belos::ReturnType result{};
    try {
      manager_->setParameters(change->apply);
      result = solveBare();
    } catch (...) {
      undo(*change);
      throw;
    }
    undo(*change);
    return result;
  }

 private:
  static List orEmpty(const List& list) {
    static const List empty = Teuchos::parameterList();
    return list.is_null() ? empty : list;
  }

  List current() const { return orEmpty(manager_->getCurrentParameters()); }

  void undo(const KeyChange& change) {
    manager_->setParameters(change.undo);
    removeKeys(*Teuchos::rcp_const_cast<Teuchos::ParameterList>(current()), change.newKeys);
  }

  Teuchos::RCP<Manager> manager_;
  const std::type_info* type_ = nullptr;
  Teuchos::RCP<Problem> given_;  // weak
  List valid_;
  std::shared_ptr<ManagerKeys> keys_;
  Teuchos::RCP<StatusTest> debugTest_;
};

}  // namespace Wing::Details

#endif
