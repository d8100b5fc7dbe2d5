// The decorator, and wrap().
#ifndef WING_SOLVERMANAGER_HPP
#define WING_SOLVERMANAGER_HPP

#include "details/adapters/Wing_BelosSystem.hpp"
#include "details/solve/Wing_Solve.hpp"
#include "guess/Wing_InitialGuess.hpp"
#include "report/Wing_Report.hpp"

namespace Wing {
namespace Details {

/// For Stratimikos, whose callers say when they want a build, and for Wing::auto.
struct WrapperAccess {
  template <class Wrapper>
  static auto& setup(Wrapper& wrapper) {
    return wrapper.setup_;
  }
  template <class Wrapper>
  static SolverState& state(Wrapper& wrapper) {
    return wrapper.state_;
  }
};

}  // namespace Details

/// Any Belos solver, started from a guess. It stops where the bare solver would have stopped, and
/// reads like the bare solver afterwards. Make one with wrap(). `Dense` is the last template
/// argument of the newest Belos, where that is not its default.
template <class Scalar, class MV, class OP, class... Dense>
class SolverManager final : public Details::BelosTypes<Scalar, MV, OP, Dense...>::Manager {
  using Types = Details::BelosTypes<Scalar, MV, OP, Dense...>;
  using Base = typename Types::Manager;
  using Problem = typename Types::Problem;
  using StatusTest = typename Types::StatusTest;
  using Magnitude = typename Teuchos::ScalarTraits<Scalar>::magnitudeType;
  using Vectors = typename Types::Access::Vectors;
  using GuessAccess = Details::GuessAccess<Vectors>;
  using Setup = Details::SetupFunction<Types>;

 public:
  using Guess = InitialGuess<Vectors>;  ///< the type of its history

  /// As wrap(inner, guess), which deduces the template arguments.
  SolverManager(const Teuchos::RCP<Base>& inner, const Teuchos::RCP<Guess>& guess) : inner_(inner) {
    setInitialGuess(guess);
  }

  /// Forms a guess, solves from it, and stores the new pair. Collective.
  Belos::ReturnType solve() override {
    answers_ = {};
    Details::BelosSystem<Types> system(inner_, workspace_, setup_);
    Details::SolveResult solved = Details::solve<Vectors>(system, guess_, state_);
    answers_ = solved.answers;
    Details::enter(report_, std::move(solved.report));
    return solved.result;
  }

  /// Leaves the builds of the preconditioner to Wing, which lets one serve later matrices for as
  /// long as that pays. solve() calls `build` on all ranks, before the first solve and where a
  /// build is due. It must build for the problem's operator, and set the result in the problem if
  /// that is a new object. An empty function ends this.
  void setPreconditionerSetup(std::function<void(Problem&)> build) {
    setup_ = build ? std::make_shared<Setup>(Setup{std::move(build)}) : nullptr;
  }

  /// The last solve, and the totals.
  const Report& getReport() const { return report_; }

  /// The history. Under "Match History", that of the last solve.
  Teuchos::RCP<Guess> getInitialGuess() const { return guess_; }

  /// Goes on with another history.
  void setInitialGuess(const Teuchos::RCP<Guess>& guess) {
    if (guess.is_null()) throw std::invalid_argument("Wing: the InitialGuess is null.");
    guess_ = guess;
  }

  /// The sublist "Initial Guess" changes those options that it names, and the history lasts. All
  /// else goes to the inner solver. Collective where the method or the window changes.
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    if (list.is_null() || !list->isParameter(Details::guessSublist)) {
      return inner_.setParameters(list);
    }
    const Details::Options options =
        Details::readOptions(Details::optionsIn(*list), GuessAccess::options(*guess_));
    const auto guess = GuessAccess::choose(guess_, options);
    GuessAccess::checkAllows(*guess, options);  // before Belos's keys change
    const auto rest = Teuchos::parameterList(*list);
    rest->remove(Details::guessSublist);
    if (rest->numParams() > 0) inner_.setParameters(rest);
    guess_ = guess;
    GuessAccess::configure(*guess_, options);
  }

  /// Those of the inner solver, and the sublist "Initial Guess".
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    if (!valid_.is_null()) return valid_;  // Stratimikos asks before each solve
    const auto inner = inner_->getValidParameters();
    const auto list = inner.is_null() ? Teuchos::parameterList() : Teuchos::parameterList(*inner);
    list->set(Details::guessSublist, Details::validOptions(Details::epsilonOf<Vectors>),
              "Wing's options for the starting guess.");
    return valid_ = list;
  }

  /// Those of the inner solver alone.
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override {
    return inner_->getCurrentParameters();
  }

  /// A clone of the inner solver, with an empty history of its own that records nothing. It keeps
  /// "Match History".
  Teuchos::RCP<Base> clone() const override {
    Details::Options options = GuessAccess::options(*guess_);
    if (!options.history.empty()) options.chosenMatch = false;
    options.history.clear();
    options.recordDirectory.clear();
    return Teuchos::rcp(new SolverManager(inner_->clone(), GuessAccess::create(options)));
  }

  /// That of the inner solver.
  const Problem& getProblem() const override { return inner_.problem(); }
  /// Goes to the inner solver. The history lasts.
  void setProblem(const Teuchos::RCP<Problem>& problem) override { inner_.setProblem(problem); }
  /// Resets the inner solver. The history lasts.
  void reset(const Belos::ResetType type) override { inner_->reset(type); }

  /// The iterations of the last solve, with those of checks, and of an attempt that failed.
  int getNumIters() const override {
    return answers_.iterations ? *answers_.iterations : inner_->getNumIters();
  }
  /// Whether the inner solver found a loss of accuracy in the last solve.
  bool isLOADetected() const override {
    return !answers_.skippedManager && inner_->isLOADetected();
  }
  /// On the scale of the caller's tolerance, as for the bare solver.
  Magnitude achievedTol() const override {
    return answers_.achievedTol ? static_cast<Magnitude>(*answers_.achievedTol)
                                : inner_->achievedTol();
  }

  /// Goes to the inner solver. From then on Wing leaves the stopping rule as it is.
  void setUserConvStatusTest(const Teuchos::RCP<StatusTest>& test,
                             const typename Types::StatusTestCombo::ComboType& combination =
                                 Types::StatusTestCombo::SEQ) override {
    inner_->setUserConvStatusTest(test, combination);
    inner_.keys().noteUserTest();
  }
  /// Goes to the inner solver. A solve that this test stops is not repeated.
  void setDebugStatusTest(const Teuchos::RCP<StatusTest>& test) override {
    inner_.setDebugStatusTest(test);
  }

  /// One line, on the inner solver and the history.
  std::string description() const override {
    return "Wing::SolverManager{" + inner_->description() + ", " + guess_->description() + "}";
  }

  /// The description; from VERB_LOW on, and by default, also the report.
  void describe(Teuchos::FancyOStream& out,
                const Teuchos::EVerbosityLevel level = Teuchos::VERB_DEFAULT) const override {
    if (level != Teuchos::VERB_NONE) out << description() << '\n' << report_;
  }

 private:
  friend Details::WrapperAccess;

  Details::Inner<Types> inner_;
  std::shared_ptr<Setup> setup_;
  Teuchos::RCP<Guess> guess_;
  Details::SolverState state_;
  typename Types::Access::Workspace workspace_;
  Details::Answers answers_;
  Report report_;
  mutable Teuchos::RCP<const Teuchos::ParameterList> valid_;
};

namespace Details {

template <class Problem>
struct WrapperFor;

template <template <class...> class Problem, class... Arguments>
struct WrapperFor<Problem<Arguments...>> {
  using Type = typename Instance<SolverManager, Arguments...>::Type;
};

/// Finds the template arguments of a manager's base class, unless it has a dense matrix of its own.
template <class Scalar, class MV, class OP>
SolverManager<Scalar, MV, OP>* wrapperOf(const Belos::SolverManager<Scalar, MV, OP>*);

template <class Manager, class = void>
struct WrapperOfManager
    : WrapperFor<std::decay_t<decltype(std::declval<Manager&>().getProblem())>> {};

template <class Manager>
struct WrapperOfManager<Manager, std::void_t<decltype(wrapperOf(std::declval<Manager*>()))>> {
  using Type = std::remove_pointer_t<decltype(wrapperOf(std::declval<Manager*>()))>;
};

template <class Manager>
using Wrapper = typename WrapperOfManager<Manager>::Type;

}  // namespace Details

/// Wraps `inner`, a Belos::SolverManager or any class derived from it, around a history that may
/// outlive it.
template <class Manager, class MV>
Teuchos::RCP<Details::Wrapper<Manager>> wrap(const Teuchos::RCP<Manager>& inner,
                                             const Teuchos::RCP<InitialGuess<MV>>& guess) {
  return Teuchos::rcp(new Details::Wrapper<Manager>(inner, guess));
}

/// Wraps `inner` with the given options, or with those in the sublist "Initial Guess" of a solver's
/// list. The list may be null, and is neither changed nor kept.
template <class Manager>
Teuchos::RCP<Details::Wrapper<Manager>> wrap(
    const Teuchos::RCP<Manager>& inner,
    const Teuchos::RCP<const Teuchos::ParameterList>& options = Teuchos::null) {
  return wrap(inner,
              createInitialGuess<typename Details::Wrapper<Manager>::Guess::MultiVector>(options));
}

/// The same, with a plain Teuchos::ParameterList.
template <class Manager, class List, class = Details::IfParameterList<List>>
Teuchos::RCP<Details::Wrapper<Manager>> wrap(const Teuchos::RCP<Manager>& inner,
                                             const List& options) {
  return wrap(inner, Teuchos::rcpFromRef(options));
}

}  // namespace Wing

#endif
