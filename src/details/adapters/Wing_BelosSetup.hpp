// The caller's function that builds a preconditioner for its LinearProblem.
#ifndef WING_BELOSSETUP_HPP
#define WING_BELOSSETUP_HPP

#include <array>
#include <memory>

#include "details/adapters/Wing_Inner.hpp"
#include "details/solve/Wing_PreconditionerSetup.hpp"
#include "report/Wing_Stopwatch.hpp"

namespace Wing::Details {

/// What a wrapper keeps of it.
template <class Types>
struct SetupFunction {
  std::function<void(typename Types::Problem&)> build;
  BuildRequest request = BuildRequest::Unknown;
  /// What it builds from, if that is not the problem's operator.
  Teuchos::RCP<const typename Types::OP> source{};
  /// What it rebuilds in place, if that is not the problem's preconditioner.
  Teuchos::RCP<const Teuchos::Describable> product{};
  /// The type and the settings of what it builds, where those are known.
  std::string settings{};
};

template <class Types>
class BelosSetup final : public PreconditionerSetup {
  using Pointer = Teuchos::RCP<const typename Types::OP>;
  using Sides = std::array<Pointer, 2>;

 public:
  BelosSetup(std::shared_ptr<SetupFunction<Types>> function, Inner<Types>& inner)
      : function_(std::move(function)), inner_(inner), problem_(inner.problem()) {}

  BuildRequest request() const override { return function_->request; }

  void build() override {
    const bool wasSet = problem_.isProblemSet();
    const Stopwatch stopwatch;
    function_->build(problem_);
    seconds_ += stopwatch.seconds();
    hasBuilt_ = true;
    if (wasSet && !problem_.isProblemSet()) problem_.setProblem();
    if (request() != BuildRequest::Unknown) function_->request = BuildRequest::None;
  }

  /// Of its builds.
  double seconds() const { return seconds_; }

  void acknowledge() override {
    if (request() == BuildRequest::New) function_->request = BuildRequest::Saved;
    if (request() == BuildRequest::Made) function_->request = BuildRequest::None;
  }

  std::any keep() override {
    Kept kept{shown(), function_->product, function_->settings, parts(), std::make_shared<char>()};
    const auto mark = [&](auto pointer) {
      if (pointer.is_null()) return;
      Teuchos::set_extra_data(kept.mark, markKey, Teuchos::inOutArg(pointer), Teuchos::POST_DESTROY,
                              /*force_unique=*/false);
    };
    mark(kept.product);
    for (const Pointer& side : kept.sides) mark(side);
    return kept;
  }

  bool canServe(const std::any& objects) const override {
    const Kept* const kept = std::any_cast<Kept>(&objects);
    if (kept == nullptr || !canRestore(*kept)) return false;
    const auto isCurrent = [&](const auto& pointer) {
      return pointer.is_null() || markOf(pointer) == kept->mark;
    };
    return isCurrent(kept->product) && isCurrent(kept->sides[0]) && isCurrent(kept->sides[1]) &&
           kept->parts.areIntact(parts());
  }

  bool isInProblem(const std::any& objects) const override {
    const Kept* const kept = std::any_cast<Kept>(&objects);
    return kept != nullptr && kept->sides[0].get() == shown()[0].get() &&
           kept->sides[1].get() == shown()[1].get();
  }

  void restore(const std::any& objects) override {
    const Kept* const kept = std::any_cast<Kept>(&objects);
    if (kept == nullptr || !canRestore(*kept)) return;
    problem_.setLeftPrec(kept->sides[0]);
    problem_.setRightPrec(kept->sides[1]);
  }

  void publish(bool updatesResidual) override {
    const Sides before = std::exchange(published_, shown());
    const bool isNewLeft = before[0].get() != published_[0].get();
    if (isNewLeft || before[1].get() != published_[1].get()) inner_.showProblemAgain();
    const bool isStale = isNewLeft || (hasBuilt_ && !before[0].is_null());
    if (updatesResidual && isStale && problem_.isProblemSet()) problem_.setProblem();
  }

 private:
  /// Each build leaves a new one on its objects, so that a history sees whether they have been
  /// rebuilt in place for another.
  using Mark = std::shared_ptr<const char>;
  static constexpr const char* markKey = "Wing::build";

  struct Kept {
    Sides sides;
    Teuchos::RCP<const Teuchos::Describable> product;
    std::string settings;
    OperatorParts parts;
    Mark mark;
  };

  template <class Object>
  static Mark markOf(const Teuchos::RCP<Object>& pointer) {
    const auto mark = Teuchos::get_optional_extra_data<Mark>(pointer, markKey);
    return mark.is_null() ? nullptr : *mark;
  }

  Sides shown() const { return {problem_.getLeftPrec(), problem_.getRightPrec()}; }

  OperatorParts parts() const {
    OperatorParts all;
    Types::Access::addParts(
        function_->source.is_null() ? problem_.getOperator() : function_->source, all);
    return all;
  }

  bool canRestore(const Kept& kept) const {
    const auto fits = [](const Pointer& old, const Pointer& present) {
      const bool isAlive = old.is_null() || old.has_ownership();
      return old.get() == present.get() || (isAlive && (present.is_null() || markOf(present)));
    };
    return kept.settings == function_->settings && fits(kept.sides[0], shown()[0]) &&
           fits(kept.sides[1], shown()[1]);
  }

  std::shared_ptr<SetupFunction<Types>> function_;
  Inner<Types>& inner_;
  typename Types::Problem& problem_;
  Sides published_ = shown();
  bool hasBuilt_ = false;
  double seconds_ = 0;
};

}  // namespace Wing::Details

#endif
