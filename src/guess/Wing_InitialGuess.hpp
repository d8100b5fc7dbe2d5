// Starting guesses for a sequence of systems, with any solver.
#ifndef WING_INITIALGUESS_HPP
#define WING_INITIALGUESS_HPP

#include <Teuchos_Describable.hpp>

#include "guess/Wing_GuessState.hpp"
#include "guess/Wing_NamedHistories.hpp"
#include "guess/Wing_SolutionCycle.hpp"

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
  using MultiVector = MV;
  using Operator = Details::OperatorOf<MV>;

  /// Writes the guess for b into x. A column stays as it is where its history is empty or its b is
  /// not finite.
  void form(const MV& b, MV& x) {
    const Teuchos::TimeMonitor monitor(*state_.timers.form);
    bind(x, b);
    state_.record(operator_.get(), b);
    if (Details::History<MV>* const history = state_.history()) {
      if (history->damaged() && operator_.is_null()) history->clear();
      prepare();
      const bool mustRefresh = !operator_.is_null() && state_.mustRefresh();
      if (mustRefresh) state_.refresh(multiply());
      const bool watches = !operator_.is_null() && !mustRefresh && state_.watchesStaleness();
      cycle_ =
          std::make_unique<Cycle>(*history, b, watches ? Details::OldX::Keep : Details::OldX::Drop);
      cycle_->form(x, Details::Intent::Guess);
      if (watches && isStale(b, x)) {
        for (std::size_t j = 0; j < history->columns(); ++j) cycle_->blend(x, j, 1);
        state_.refresh(multiply());
        cycle_->form(x, Details::Intent::Guess);
      }
    }
    state_.awaitsUpdate = true;
  }

  /// Stores x with the b of the last form(), whose dot products it reuses. A column that is not
  /// finite, or whose b was zero, is left out.
  ///
  /// `residual` is ||b - A x|| / ||b||, or a bound on it such as the solver's tolerance. It keeps
  /// the fit from amplifying the error of x. Without it x counts as exact, unless setOperator()
  /// lets Wing store A x in place of b.
  void update(const MV& x, std::optional<double> residual = std::nullopt) {
    const Teuchos::TimeMonitor monitor(*state_.timers.store);
    if (!state_.awaitsUpdate) {
      throw std::logic_error(
          "Wing: update(x) needs a form(b, x) before it, once for each update. "
          "add(x, b) stores a pair without one.");
    }
    checkResidual(residual);
    Details::History<MV>* const history = state_.history();
    if (history != nullptr && !history->window().fits(Details::Side::Solution, x)) {
      throw std::invalid_argument("Wing: the x of update() (" + Details::shapeText(x) +
                                  ") does not fit the last form(): its map or its number of "
                                  "columns differs.");
    }
    state_.awaitsUpdate = false;
    store(x, residual);
  }

  /// Stores any pair, as form(b, ...) and update(x, residual) would.
  void add(const MV& x, const MV& b, std::optional<double> residual = std::nullopt) {
    const Teuchos::TimeMonitor monitor(*state_.timers.store);
    checkResidual(residual);
    bind(x, b);
    if (state_.history() == nullptr) return;
    prepare();
    cycle_ = std::make_unique<Cycle>(*state_.history(), b, Details::OldX::Drop);
    cycle_->project(b);
    store(x, residual);
  }

  /// Forgets all pairs. The options and the operator stay.
  void reset() { state_.reset(); }

  /// Hands over the matrix, for "Refresh" and for storing A x in place of b. Its values may change
  /// in place afterwards. A wrapped solver does not need this; null takes it back.
  void setOperator(const Teuchos::RCP<const Operator>& matrix) { operator_ = matrix; }

  /// The pairs that a column holds.
  int getNumPairs(std::size_t column = 0) const {
    const Details::History<MV>* const history = state_.history();
    if (history == nullptr || column >= history->columns()) return 0;
    return static_cast<int>(history->pairs(column));
  }

  std::string description() const override {
    return "Wing::InitialGuess{" + toString(state_.options()) +
           ", Pairs: " + std::to_string(getNumPairs()) + "}";
  }

 private:
  friend struct Details::GuessAccess;
  using Cycle = Details::SolutionCycle<MV>;

  explicit InitialGuess(const Details::Options& options) : state_(options) {}

  void bind(const MV& x, const MV& b) {
    if (state_.inUse) throw std::logic_error("Wing: a solve that is under way uses this history.");
    if (!state_.bind(x, b)) throw Details::misfitError(x, b);
    state_.awaitsUpdate = false;
  }

  static void checkResidual(std::optional<double> residual) {
    if (residual && (!Details::isFinite(*residual) || *residual < 0)) {
      throw std::invalid_argument("Wing: the residual of a pair is " + std::to_string(*residual) +
                                  ", but must be finite and not negative.");
    }
  }

  Details::Multiply<MV> multiply() const {
    return {[this](const MV& x, MV& y) { operator_->apply(x, y); }, operator_.get()};
  }

  void prepare() {
    const Details::Multiply<MV> matrix = multiply();
    state_.prepareAlone(operator_.is_null() ? nullptr : &matrix);
  }

  void store(const MV& x, std::optional<double> residual) {
    Details::History<MV>* const history = state_.history();
    if (history == nullptr) return;
    const Details::PairResiduals residuals(history->columns(), residual.value_or(0));
    const bool hasUse = history->needs().exactPairs ||
                        (!residual && (history->needs().precision == Details::Precision::Doubled ||
                                       state_.watchesStaleness()));
    if (hasUse && !operator_.is_null()) {
      cycle_->storeExactly(x, multiply(), residuals);
      state_.watchDefiniteness(multiply());
    } else {
      cycle_->storeWithB(x, residuals, Details::Finiteness::Check);
    }
  }

  /// One application of the operator, and one reduction.
  bool isStale(const MV& b, const MV& x) {
    Details::History<MV>& history = *state_.history();
    if (history.mostPairs() == 0) return false;
    std::vector<Details::Products> misfits = cycle_->localMisfits();
    history.kernels().reduce(misfits);
    MV& residual = *history.window().work(Details::Work::Residual);
    operator_->apply(x, residual);
    residual.update(1, b, -1);
    std::vector<typename MV::mag_type> norms(history.columns());
    residual.norm2(Teuchos::arrayViewFromVector(norms));
    std::vector<Details::Staleness> staleness;
    for (std::size_t j = 0; j < norms.size(); ++j) {
      if (!cycle_->guessed(j)) continue;
      staleness.push_back({static_cast<double>(norms[j]), cycle_->expectation(j, misfits[j]), 0});
    }
    return state_.steering.refresh.decide(staleness, history.mostPairs());
  }

  Details::GuessState<MV> state_;
  Teuchos::RCP<const Operator> operator_;
  std::unique_ptr<Cycle> cycle_;  // of the last form(); good while an update is awaited
};

namespace Details {

struct GuessAccess {
  template <class MV>
  static GuessState<MV>& state(InitialGuess<MV>& guess) {
    return guess.state_;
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
    const std::string has = toString(shared->state_.options());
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
    const Options& old = present->state_.options();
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
  const Details::Options defaults(Details::Columns<MV>::epsilon);
  return Details::GuessAccess::create<MV>(options.is_null() ? defaults
                                                            : readOptions(*options, defaults));
}

/// The same, from a plain Teuchos::ParameterList.
template <class MV, class List, class = Details::IfParameterList<List>>
Teuchos::RCP<InitialGuess<MV>> createInitialGuess(const List& options) {
  return createInitialGuess<MV>(Teuchos::rcpFromRef(options));
}

}  // namespace Wing

#endif
