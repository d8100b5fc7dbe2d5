// What Belos's factory hands to a program that knows nothing of Wing.
#ifndef WING_AUTO_AUTOSOLVER_HPP
#define WING_AUTO_AUTOSOLVER_HPP

#include "auto/Nesting.hpp"
#include "belos/Wing_SolverManager.hpp"

namespace Wing::Auto {

/// A manager of Belos's class `Bare`, so that the program may cast to that, whose calls go through
/// a wrapper around itself.
template <class Types, class Bare>
class AutoSolver final : public Bare, public Details::TransparentSubclass {
  using Manager = typename Types::Manager;
  using Wrapper = Details::Wrapper<Manager>;
  using StatusTest = typename Types::StatusTest;
  using Vectors = typename Types::MV;
  using List = Teuchos::ParameterList;

 public:
  explicit AutoSolver(const Bare& bare) : Bare(bare) {
    Details::Options options(Details::epsilonOf<Vectors>);
    options.chosenMatch = options.isImposed = true;
    wrapper_ =
        wrap(Teuchos::rcpFromRef<Manager>(*this), Details::GuessAccess<Vectors>::create(options));
    Details::WrapperAccess::state(*wrapper_).innerTest = isInnerSolve;
  }
  AutoSolver(const AutoSolver&) = delete;
  AutoSolver& operator=(const AutoSolver&) = delete;
  ~AutoSolver() override = default;

  const std::type_info& enterWrapper() override {
    wrapper_.reset();
    return typeid(Bare);
  }

  Belos::ReturnType solve() override {
    // Where the problem lacks b, the manager has its own words.
    const auto* const problem = Details::problemOf<Manager>(*this);
    if (isBare() || problem == nullptr || problem->getRHS().is_null()) return Bare::solve();
    return call()->solve();
  }

  Teuchos::RCP<Manager> clone() const override {
    return Teuchos::rcp(new AutoSolver(dynamic_cast<const Bare&>(*Bare::clone())));
  }

  void setParameters(const Teuchos::RCP<List>& list) override {
    isBare() ? Bare::setParameters(list) : call()->setParameters(list);
  }
  int getNumIters() const override {
    return isBare() ? Bare::getNumIters() : call()->getNumIters();
  }
  bool isLOADetected() const override {
    return isBare() ? Bare::isLOADetected() : call()->isLOADetected();
  }
  typename Teuchos::ScalarTraits<typename Types::Scalar>::magnitudeType achievedTol()
      const override {
    return isBare() ? Bare::achievedTol() : call()->achievedTol();
  }
  void setUserConvStatusTest(const Teuchos::RCP<StatusTest>& test,
                             const typename Types::StatusTestCombo::ComboType& how) override {
    isBare() ? Bare::setUserConvStatusTest(test, how) : call()->setUserConvStatusTest(test, how);
  }
  void setDebugStatusTest(const Teuchos::RCP<StatusTest>& test) override {
    isBare() ? Bare::setDebugStatusTest(test) : call()->setDebugStatusTest(test);
  }
  std::string description() const override {
    return isBare() ? Bare::description() : call()->description();
  }

 private:
  /// While it lives, the calls that come back from the wrapper go to the base class.
  class Call {
   public:
    explicit Call(const AutoSolver& solver) : solver_(solver) { solver_.isInCall_ = true; }
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call() { solver_.isInCall_ = false; }

    Wrapper* operator->() const { return solver_.wrapper_.get(); }

   private:
    const AutoSolver& solver_;
  };

  Call call() const { return Call(*this); }
  bool isBare() const { return isInCall_ || wrapper_.is_null(); }

  Teuchos::RCP<Wrapper> wrapper_;  // null once the program has wrapped it itself
  mutable bool isInCall_ = false;
};

}  // namespace Wing::Auto

#endif
