// The decorator, and wrap().
#ifndef WING_SOLVERMANAGER_HPP
#define WING_SOLVERMANAGER_HPP

#include "belos/Wing_Report.hpp"
#include "details/belos/solve/Wing_Matching.hpp"
#include "details/belos/solve/Wing_Solve.hpp"
#include "guess/Wing_InitialGuess.hpp"

namespace Wing {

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
  using System = Details::System<Types>;
  using Vectors = typename System::Vectors;

 public:
  using Guess = InitialGuess<Vectors>;  ///< the type of its history

  /// As wrap(inner, guess), which deduces the template arguments.
  SolverManager(const Teuchos::RCP<Base>& inner, const Teuchos::RCP<Guess>& guess) : inner_(inner) {
    setInitialGuess(guess);
  }

  /// Forms a guess, solves from it, and stores the new pair. Collective.
  Belos::ReturnType solve() override {
    answers_ = {};
    Details::SolveResult solved = solveProblem(inner_.problem());
    answers_ = solved.answers;
    Details::enter(report_, std::move(solved.report));
    return solved.result;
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
        Details::readOptions(Details::optionsIn(*list), history().options());
    const auto guess = Details::GuessAccess::choose(guess_, options);
    Details::GuessAccess::history(*guess).checkAllows(options);  // before Belos's keys change
    const auto rest = Teuchos::parameterList(*list);
    rest->remove(Details::guessSublist);
    if (rest->numParams() > 0) inner_.setParameters(rest);
    guess_ = guess;
    history().configure(options);
  }

  /// Those of the inner solver, and the sublist "Initial Guess".
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    if (!valid_.is_null()) return valid_;  // Stratimikos asks before each solve
    const auto inner = inner_->getValidParameters();
    const auto list = inner.is_null() ? Teuchos::parameterList() : Teuchos::parameterList(*inner);
    list->set(Details::guessSublist,
              Details::validOptions(Details::ColumnKernels<Vectors>::epsilon),
              "Wing's options for the starting guess.");
    return valid_ = list;
  }

  /// Those of the inner solver alone.
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override {
    return inner_.callersParameters();
  }

  /// A clone of the inner solver, with an empty history of its own that records nothing. It keeps
  /// "Match History".
  Teuchos::RCP<Base> clone() const override {
    Details::Options options = history().options();
    options.matchesHistory = options.findsKind();
    options.history.clear();
    options.recordDirectory.clear();
    return Teuchos::rcp(
        new SolverManager(inner_->clone(), Details::GuessAccess::create<Vectors>(options)));
  }

  /// That of the inner solver.
  const Problem& getProblem() const override { return inner_.problem(); }
  /// Goes to the inner solver. The history lasts.
  void setProblem(const Teuchos::RCP<Problem>& problem) override { inner_->setProblem(problem); }
  /// Resets the inner solver. The history lasts.
  void reset(const Belos::ResetType type) override { inner_->reset(type); }

  /// The iterations of the last solve, with those of an attempt that failed.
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
    inner_.rules().noteUserTest();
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
  Details::History<Vectors>& history() const { return Details::GuessAccess::history(*guess_); }

  Details::SolveResult solveProblem(Problem& problem) {
    if (!isReady(problem)) return Details::solveBare(inner_, history(), Outcome::Unsupported);
    System system(problem, workspace_);
    if (!system.holdsTpetraVectors()) {
      const MV& x = *problem.getLHS();
      return refuse("its vectors, of the type " + Details::nameOfType(typeid(x)) +
                    ", do not consist of " + Details::nameOfType(typeid(Vectors)));
    }
    Details::StoppingRule rule = inner_.rule(system.traits());
    rule.mayBeOperator = rule.mayBeOperator || history().options().isImposed;
    if (history().options().findsKind() &&
        !Details::matchHistory(system, inner_.type(), rule, guess_, kind_)) {
      return refuse("a rank is out of memory");
    }
    if (history().isInSolve()) return refuse("an outer solve is using the same history");
    if (!bind(system, rule.workVectors)) return refuse("it is not square, or x is b");
    history().record(system.matrix(), system.b());
    if (!history().options().guesses())
      return Details::solveBare(inner_, history(), Outcome::Disabled);
    if (history().window() == nullptr) return refuse("a rank is out of memory");
    if (rule.trust == Details::Trust::None) return refuse("this solver takes no guess");
    return Details::solve(inner_, system, history(), rule);
  }

  /// The inner solver has its own words for a problem that is not.
  bool isReady(const Problem& problem) {
    if (problem.getOperator().is_null() || problem.getLHS().is_null() ||
        problem.getRHS().is_null()) {
      throw std::logic_error("Wing: the problem lacks its operator, its x or its b.");
    }
    using Traits = typename Types::VectorTraits;
    const int xColumns = Traits::GetNumberVecs(*problem.getLHS());
    const int bColumns = Traits::GetNumberVecs(*problem.getRHS());
    if (xColumns != bColumns) {
      throw std::invalid_argument("Wing: x and b do not fit: x has " + std::to_string(xColumns) +
                                  " columns, and b has " + std::to_string(bColumns) + '.');
    }
    return problem.isProblemSet() || inner_.rules().ignoresProblemResidual();
  }

  /// False for a system that is sound, but not square or solved in place.
  bool bind(const System& system, std::size_t solverVectors) {
    const Vectors& x = system.x();
    const Vectors& b = system.b();
    if (&x == &b) return false;
    if (history().bind(x, b, solverVectors)) return true;
    const auto* const matrix = system.matrix();
    if (matrix != nullptr && x.getNumVectors() == b.getNumVectors() &&
        matrix->getDomainMap()->isCompatible(*x.getMap()) &&
        matrix->getRangeMap()->isCompatible(*b.getMap())) {
      return false;
    }
    throw Details::misfitError(x, b);
  }

  Details::SolveResult refuse(const std::string& reason) {
    Types::Access::noteBareSolve(reason);
    return Details::solveBare(inner_, history(), Outcome::Unsupported);
  }

  Details::Inner<Types> inner_;
  Teuchos::RCP<Guess> guess_;
  std::shared_ptr<Details::SystemKind> kind_;  // of the last solve, under "Match History"
  typename System::Workspace workspace_;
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
