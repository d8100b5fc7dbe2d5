// What Belos's factory hands to a program that knows nothing of Wing.
#ifndef WING_AUTO_AUTOSOLVER_HPP
#define WING_AUTO_AUTOSOLVER_HPP

#include "auto/Environment.hpp"
#include "auto/Handshake.hpp"
#include "auto/Nesting.hpp"
#include "auto/Summary.hpp"
#include "belos/Wing_SolverManager.hpp"

namespace Wing::Auto {

/// A manager of Belos's class `Bare`, so that the program may cast to that, whose calls go through
/// a wrapper around itself. It takes its options at the first solve, where it can agree on them
/// with the other ranks, and is bare for good from its first inner solve on.
template <class Types, class Bare>
class AutoSolver final : public Bare, public Details::TransparentSubclass {
  using Manager = typename Types::Manager;
  using Wrapper = Details::Wrapper<Manager>;
  using StatusTest = typename Types::StatusTest;
  using Vectors = typename Types::MV;
  using List = Teuchos::ParameterList;

 public:
  AutoSolver(const Bare& bare, std::string name) : Bare(bare), name_(std::move(name)) {
    wrapper_ = wrap(Teuchos::rcpFromRef<Manager>(*this));
    isProgramsOwn_ = false;
  }
  AutoSolver(const AutoSolver&) = delete;
  AutoSolver& operator=(const AutoSolver&) = delete;
  ~AutoSolver() override = default;

  const std::type_info& enterWrapper() override {
    wrapper_.reset();
    isProgramsOwn_ = true;
    return typeid(Bare);
  }

  Belos::ReturnType solve() override {
    if (isInCall_ || isProgramsOwn_) return Bare::solve();
    const SolveScope scope;
    const Teuchos::RCP<const Vectors> b = rightHandSide();
    if (b.is_null()) return Bare::solve();
    const auto comm = b->getMap()->getComm();
    const std::pair place(comm->getRank(), comm->getSize());
    const Agreement agreed =
        agree(*comm, {ownOptionsHash(), scope.isInner() || wrapper_.is_null(), place != place_});
    place_ = place;
    if (agreed.isInner) {
      countInnerSolve();
      wrapper_.reset();
      return Bare::solve();
    }
    if (agreed.isOnNewRanks) {
      wrapper_->setInitialGuess(Details::GuessAccess<Vectors>::create(
          agreeOnOptions(*comm, agreed.optionsHash.has_value(), Details::epsilonOf<Vectors>)));
    }
    const Belos::ReturnType result = call()->solve();
    const long long kind = Details::GuessAccess<Vectors>::kindNumber(*wrapper_->getInitialGuess());
    countSolve({kind, name_, b->getGlobalLength(), b->getNumVectors()}, wrapper_->getReport().last,
               comm->getRank());
    return result;
  }

  Teuchos::RCP<Manager> clone() const override {
    return Teuchos::rcp(new AutoSolver(dynamic_cast<const Bare&>(*Bare::clone()), name_));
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

  /// Null where the problem lacks it, for which the manager has its own words.
  Teuchos::RCP<const Vectors> rightHandSide() const {
    const auto* const problem = Details::problemOf<Manager>(*this);
    return problem != nullptr ? problem->getRHS() : Teuchos::null;
  }

  std::string name_;
  Teuchos::RCP<Wrapper> wrapper_;
  std::pair<int, int> place_{};  // its rank, and the ranks, in the last solve
  mutable bool isInCall_ = false;
  bool isProgramsOwn_ = false;  // the program has wrapped it itself
};

}  // namespace Wing::Auto

#endif
