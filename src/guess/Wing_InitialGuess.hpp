// Starting guesses for a sequence of systems, with any solver.
#ifndef WING_INITIALGUESS_HPP
#define WING_INITIALGUESS_HPP

#include <Teuchos_Describable.hpp>

#include "details/subspace/history/Wing_Prediction.hpp"
#include "guess/Wing_NamedHistories.hpp"

namespace Wing {

namespace Details {
struct GuessAccess;
}

/// A history of (x, b) pairs, one window for each column, and the method that turns it into
/// guesses. `MV` is a Tpetra::MultiVector. Make one with createInitialGuess().
///
/// form(), update() and add() are collective. Vectors on a new map, or with a new number of
/// columns, clear the history. Misuse throws on every rank and changes nothing.
template <class MV>
class InitialGuess final : public Teuchos::Describable {
 public:
  using MultiVector = MV;                    ///< the type of x and b
  using Operator = Details::OperatorOf<MV>;  ///< the Tpetra::Operator on them

  /// Writes the guess for b into x. A column stays as it is where its history is empty or its b is
  /// not finite.
  void form(const MV& b, MV& x) {
    const Teuchos::TimeMonitor monitor(history_.timer(Details::Phase::Form));
    bind(x, b);
    history_.record(operator_.get(), b);
    Details::Window<MV>* const window = history_.window();
    if (window != nullptr && window->damaged() && operator_.is_null()) window->clear();
    auto prediction = open();
    if (window != nullptr) {
      prediction->refreshIfOrdered();
      prediction->form(b, x, nullptr);
      if (prediction->watchesStaleness() &&
          prediction->refreshIfDue(x, prediction->measureStaleness(b, x))) {
        prediction->form(b, x, nullptr);
      }
      learnFrom(*prediction);
    }
    formed_ = std::move(prediction);
  }

  /// Stores x with the b of the last form(), whose dot products it reuses. A column that is not
  /// finite, or whose b was zero, is left out.
  ///
  /// `residual` is ||b - A x|| / ||b||, or a bound on it such as the solver's tolerance. It keeps
  /// the fit from amplifying the error of x. Without it x counts as exact, unless setOperator()
  /// lets Wing store A x in place of b.
  void update(const MV& x, std::optional<double> residual = std::nullopt) {
    const Teuchos::TimeMonitor monitor(history_.timer(Details::Phase::Store));
    if (!formed_ || !formed_->isOpen()) {
      throw std::logic_error(
          "Wing: update(x) needs a form(b, x) before it, once for each update. "
          "add(x, b) stores a pair without one.");
    }
    checkResidual(residual);
    Details::Window<MV>* const window = history_.window();
    if (window != nullptr && !window->slots().hasSeen(Details::Side::Solution, x) &&
        window->kernels().holdsOnAnyRank(!window->slots().fits(Details::Side::Solution, x))) {
      throw std::invalid_argument("Wing: the x of update() (" + Details::shapeText(x) +
                                  ") does not fit the last form(): its map or its number of "
                                  "columns differs.");
    }
    const auto prediction = std::move(formed_);
    if (window == nullptr) return;
    prediction->storeUnseen(x, residual, multiply());
    learnFrom(*prediction);
  }

  /// Stores any pair, as form(b, ...) and update(x, residual) would.
  void add(const MV& x, const MV& b, std::optional<double> residual = std::nullopt) {
    const Teuchos::TimeMonitor monitor(history_.timer(Details::Phase::Store));
    checkResidual(residual);
    bind(x, b);
    const auto prediction = open();
    if (history_.window() == nullptr) return;
    prediction->offer(b);
    prediction->storeUnseen(x, residual, multiply());
    learnFrom(*prediction);
  }

  /// Forgets all pairs; during a wrapped solve, at its end. The options and the operator stay.
  void reset() { history_.reset(); }

  /// Writes all that the history has learnt into one file, which every rank must be able to reach.
  /// An earlier file of that name is replaced only once the new one is whole. Collective; a failure
  /// throws std::runtime_error on every rank.
  void save(const std::string& path) const { history_.save(path); }

  /// Goes on from a file of save(), on any ranks that have the same global ids. The options and the
  /// operator stay. Collective; a file that does not fit throws std::runtime_error on every rank,
  /// and changes nothing. A history that has met no system yet learns its size from the first, so
  /// that solve, form() or add() throws for a file of another size, until reset().
  void load(const std::string& path) { history_.load(path); }

  /// Hands over the matrix, for "Refresh" and for storing A x in place of b. Its values may change
  /// in place afterwards. A wrapped solver does not need this; null takes it back.
  void setOperator(const Teuchos::RCP<const Operator>& matrix) { operator_ = matrix; }

  /// The pairs that a column holds.
  int getNumPairs(std::size_t column = 0) const { return history_.pairs(column); }

  /// One line, with the options and the number of pairs.
  std::string description() const override {
    return "Wing::InitialGuess{" + toString(history_.options()) +
           ", Pairs: " + std::to_string(getNumPairs()) + "}";
  }

 private:
  friend struct Details::GuessAccess;
  using Prediction = Details::Prediction<MV>;

  explicit InitialGuess(const Details::Options& options) : history_(options) {}

  void bind(const MV& x, const MV& b) {
    const std::size_t workVectors = operator_.is_null() ? 0 : 2;
    if (!history_.bind(x, b, workVectors)) throw Details::misfitError(x, b);
  }

  std::unique_ptr<Prediction> open() {
    using Details::MatrixAccess;
    // A solver that is worth a guess of its own is mostly preconditioned.
    const Details::CostModel costs{std::nullopt, Details::Preconditioning::General};
    const Details::Plan plan =
        decideUnseen(history_.state(), history_.settings(costs),
                     operator_.is_null() ? MatrixAccess::None : MatrixAccess::Operator);
    return std::make_unique<Prediction>(history_, Details::Holder::Caller, plan, multiply());
  }

  void learnFrom(const Prediction& prediction) {
    history_.setState(Details::update(history_.state(), prediction.findings()));
  }

  static void checkResidual(std::optional<double> residual) {
    if (residual && (!Details::isFinite(*residual) || *residual < 0)) {
      throw std::invalid_argument("Wing: the residual of a pair is " + std::to_string(*residual) +
                                  ", but must be finite and not negative.");
    }
  }

  Details::Multiply<MV> multiply() const {
    if (operator_.is_null()) return {};
    return {[this](const MV& x, MV& y) { operator_->apply(x, y); }, operator_.get()};
  }

  mutable Details::History<MV> history_;  // saving goes through the functions that load
  Teuchos::RCP<const Operator> operator_;
  std::unique_ptr<Prediction> formed_;  // until the update
};

namespace Details {

/// How wrapped solvers make, share and use the history of an InitialGuess.
struct GuessAccess {
  template <class MV>
  static History<MV>& history(InitialGuess<MV>& guess) {
    return guess.history_;
  }

  /// A new history, or the one that the options name.
  template <class MV>
  static Teuchos::RCP<InitialGuess<MV>> create(const Options& options) {
    using Pointer = Teuchos::RCP<InitialGuess<MV>>;
    if (options.history.empty()) return Teuchos::rcp(new InitialGuess<MV>(options));
    std::any& place = namedHistory(options.history);
    if (!place.has_value()) place = Teuchos::rcp(new InitialGuess<MV>(options));
    const std::string start = "Wing: the history \"" + options.history + "\" exists ";
    const std::string remedy = " Use another name, or call Wing::releaseHistory first.";
    if (place.type() != typeid(Pointer)) {
      throw std::invalid_argument(start + "for another type of vector." + remedy);
    }
    Pointer shared = std::any_cast<Pointer>(place);
    const std::string has = toString(shared->history_.options());
    if (has != toString(options)) {
      throw std::invalid_argument(start + "with the options {" + has +
                                  "}, but is asked for with {" + toString(options) + "}." + remedy);
    }
    return shared;
  }

  /// The history that a solver which has `present` uses under new options.
  template <class MV>
  static Teuchos::RCP<InitialGuess<MV>> choose(const Teuchos::RCP<InitialGuess<MV>>& present,
                                               const Options& options) {
    const Options& old = present->history_.options();
    const bool staysPrivate = options.history.empty() && old.history.empty();
    return staysPrivate || toString(options) == toString(old) ? present : create<MV>(options);
  }
};

/// For a template, so that `{}` still means a null pointer.
template <class List>
using IfParameterList = std::enable_if_t<std::is_same_v<List, Teuchos::ParameterList>>;

}  // namespace Details

/// An empty history with the given options, or the shared one that their "History" names. The list
/// may be null, and is neither changed nor kept.
template <class MV>
Teuchos::RCP<InitialGuess<MV>> createInitialGuess(
    const Teuchos::RCP<const Teuchos::ParameterList>& options = Teuchos::null) {
  const Details::Options defaults(Details::ColumnKernels<MV>::epsilon);
  return Details::GuessAccess::create<MV>(
      options.is_null() ? defaults : readOptions(Details::optionsFor(*options), defaults));
}

/// The same, from a plain Teuchos::ParameterList.
template <class MV, class List, class = Details::IfParameterList<List>>
Teuchos::RCP<InitialGuess<MV>> createInitialGuess(const List& options) {
  return createInitialGuess<MV>(Teuchos::rcpFromRef(options));
}

}  // namespace Wing

#endif
