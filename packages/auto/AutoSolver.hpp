// What Belos's factory hands to a program that knows nothing of Wing.
#ifndef WING_AUTO_AUTOSOLVER_HPP
#define WING_AUTO_AUTOSOLVER_HPP

#include "auto/Environment.hpp"
#include "auto/Nesting.hpp"
#include "auto/Summary.hpp"
#include "belos/Wing_SolverManager.hpp"

namespace Wing::Auto {

/// A wrapped solver that takes its options at the first solve, where it can agree on them with the
/// other ranks. It is bare for good from its first inner solve on.
template <class Types>
class AutoSolver final : public Types::Manager,
                         public Details::Unwrappable<typename Types::Manager> {
  using Manager = typename Types::Manager;
  using Problem = typename Types::Problem;
  using StatusTest = typename Types::StatusTest;
  using Vectors = typename Types::MV;
  using List = Teuchos::ParameterList;

 public:
  AutoSolver(const Teuchos::RCP<Manager>& bare, std::string name)
      : bare_(bare), wrapped_(wrap(bare)), name_(std::move(name)) {}

  Belos::ReturnType solve() override {
    const SolveScope scope;
    if (scope.isInner()) {
      countInnerSolve();
      unwrap();
    }
    if (wrapped_.is_null()) return bare_->solve();
    const Teuchos::RCP<const Vectors> b = wrapped_->getProblem().getRHS();
    if (!hasOptions_ && !b.is_null()) {
      wrapped_->setInitialGuess(Details::GuessAccess::create<Vectors>(
          agreeOnOptions(*b->getMap()->getComm(), Details::ColumnKernels<Vectors>::epsilon)));
      hasOptions_ = true;
    }
    const Belos::ReturnType result = wrapped_->solve();
    const auto& history = Details::GuessAccess::history(*wrapped_->getInitialGuess());
    countSolve({history.kindNumber(), name_, b->getGlobalLength(), b->getNumVectors()},
               wrapped_->getReport().last);
    return result;
  }

  Teuchos::RCP<Manager> unwrap() override {
    wrapped_.reset();  // which gives the manager its own settings back
    return bare_;
  }

  Teuchos::RCP<Manager> clone() const override {
    return Teuchos::rcp(new AutoSolver(bare_->clone(), name_));
  }

  Teuchos::RCP<const List> getValidParameters() const override {
    return bare_->getValidParameters();
  }
  Teuchos::RCP<const List> getCurrentParameters() const override {
    return active().getCurrentParameters();
  }
  void setParameters(const Teuchos::RCP<List>& list) override { active().setParameters(list); }
  const Problem& getProblem() const override { return bare_->getProblem(); }
  void setProblem(const Teuchos::RCP<Problem>& problem) override { active().setProblem(problem); }
  void reset(const Belos::ResetType type) override { active().reset(type); }
  int getNumIters() const override { return active().getNumIters(); }
  bool isLOADetected() const override { return active().isLOADetected(); }
  typename Teuchos::ScalarTraits<typename Types::Scalar>::magnitudeType achievedTol()
      const override {
    return active().achievedTol();
  }
  void setUserConvStatusTest(
      const Teuchos::RCP<StatusTest>& test,
      const typename Types::StatusTestCombo::ComboType& combination) override {
    active().setUserConvStatusTest(test, combination);
  }
  void setDebugStatusTest(const Teuchos::RCP<StatusTest>& test) override {
    active().setDebugStatusTest(test);
  }
  std::string description() const override { return active().description(); }
  void describe(Teuchos::FancyOStream& out, const Teuchos::EVerbosityLevel level) const override {
    active().describe(out, level);
  }

 private:
  Manager& active() const { return wrapped_.is_null() ? *bare_ : *wrapped_; }

  Teuchos::RCP<Manager> bare_;
  Teuchos::RCP<Details::Wrapper<Manager>> wrapped_;
  std::string name_;
  bool hasOptions_ = false;
};

}  // namespace Wing::Auto

#endif
