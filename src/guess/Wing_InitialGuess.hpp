// Starting guesses for a sequence of systems, with any solver.
#ifndef WING_INITIALGUESS_HPP
#define WING_INITIALGUESS_HPP

#include <Teuchos_Describable.hpp>
#include <map>
#include <memory>

#include "details/options/Wing_Options.hpp"
#include "details/trilinos/Wing_TpetraTypes.hpp"
#include "guess/Wing_NamedHistories.hpp"

namespace Wing {

namespace Details {
template <class MV>
struct GuessAccess;
template <class MV>
class History;
template <class MV>
struct OpenSystem;
struct Ranks;
}  // namespace Details

/// A history of (x, b) pairs, one window for each column, and the method that turns it into
/// guesses. `MV` is a Tpetra::MultiVector. Make one with createInitialGuess().
///
/// form(), update() and add() are collective. Vectors on a new map, or with a new number of
/// columns, clear the history; on another set of ranks they start one beside it. Misuse throws on
/// every rank and changes nothing.
template <class MV>
class InitialGuess final : public Teuchos::Describable {
 public:
  using MultiVector = MV;                    ///< the type of x and b
  using Operator = Details::OperatorOf<MV>;  ///< the Tpetra::Operator on them

  ~InitialGuess() override;

  /// Writes the guess for b into x. A column stays as it is where its history is empty or its b is
  /// not finite.
  void form(const MV& b, MV& x);

  /// Stores x with the b of the last form(), whose dot products it reuses. A column that is not
  /// finite, or whose b was zero, is left out.
  ///
  /// `residual` is ||b - A x|| / ||b||, or a bound on it such as the solver's tolerance. It keeps
  /// the fit from amplifying the error of x. Without it x counts as exact, unless setOperator()
  /// lets Wing store A x in place of b.
  void update(const MV& x, std::optional<double> residual = std::nullopt);

  /// Stores any pair, as form(b, ...) and update(x, residual) would.
  void add(const MV& x, const MV& b, std::optional<double> residual = std::nullopt);

  /// Forgets all pairs; during a wrapped solve, at its end. The options and the operator stay.
  void reset();

  /// Writes all that the history has learnt into one file, which every rank must be able to reach.
  /// An earlier file of that name is replaced only once the new one is whole. Collective; a failure
  /// throws std::runtime_error on every rank.
  void save(const std::string& path) const;

  /// Goes on from a file of save(), on any ranks that have the same global ids. The options and the
  /// operator stay. Collective; a file that does not fit throws std::runtime_error on every rank,
  /// and changes nothing. A history that has met no system yet learns its size from the first, so
  /// that solve, form() or add() throws for a file of another size, until reset().
  void load(const std::string& path);

  /// Hands over the matrix, for "Refresh" and for storing A x in place of b. Its values may change
  /// in place afterwards. A wrapped solver does not need this; null takes it back.
  void setOperator(const Teuchos::RCP<const Operator>& matrix) { operator_ = matrix; }

  /// The pairs that a column holds.
  int getNumPairs(std::size_t column = 0) const;

  /// One line, with the options and the number of pairs.
  std::string description() const override;

 private:
  friend struct Details::GuessAccess<MV>;

  explicit InitialGuess(const Details::Options& options);

  void bind(const MV& x, const MV& b);

  std::unique_ptr<Details::OpenSystem<MV>> open();
  void store(Details::OpenSystem<MV>& system, const MV& x, std::optional<double> residual);

  /// One for each set of processes, since those that sit out a solve must still agree with the
  /// rest.
  std::map<long long, std::unique_ptr<Details::History<MV>>> histories_;
  Details::History<MV>* history_;  // that of the last system
  Teuchos::RCP<const Operator> operator_;
  std::unique_ptr<Details::OpenSystem<MV>> formed_;  // until the update
};

namespace Details {

/// How wrapped solvers make, share and use the history of an InitialGuess.
template <class MV>
struct GuessAccess {
  using Pointer = Teuchos::RCP<InitialGuess<MV>>;

  static History<MV>& history(InitialGuess<MV>& guess) { return *guess.history_; }
  /// Makes history() that of these ranks, with their WING_OPTIONS, unless it is in a solve.
  /// Collective.
  static History<MV>& historyOn(const Ranks& ranks, InitialGuess<MV>& guess);

  /// A new history, or the one that the options name.
  static Pointer create(const Options& options);
  /// The history that a solver which has `present` uses under new options.
  static Pointer choose(const Pointer& present, const Options& options);

  // Those of History, which a user's source does not see.
  static const Options& options(const InitialGuess<MV>& guess);
  static void checkAllows(const InitialGuess<MV>& guess, const Options& options);
  static void configure(InitialGuess<MV>& guess, const Options& options);
};

template <class MV>
History<MV>& historyOf(InitialGuess<MV>& guess) {
  return GuessAccess<MV>::history(guess);
}

/// For a template, so that `{}` still means a null pointer.
template <class List>
using IfParameterList = std::enable_if_t<std::is_same_v<List, Teuchos::ParameterList>>;

}  // namespace Details

/// An empty history with the given options, or the shared one that their "History" names. The list
/// may be null, and is neither changed nor kept.
template <class MV>
Teuchos::RCP<InitialGuess<MV>> createInitialGuess(
    const Teuchos::RCP<const Teuchos::ParameterList>& options = Teuchos::null) {
  const Details::Options defaults(Details::epsilonOf<MV>);
  return Details::GuessAccess<MV>::create(
      options.is_null() ? defaults : readOptions(Details::optionsFor(*options), defaults));
}

/// The same, from a plain Teuchos::ParameterList.
template <class MV, class List, class = Details::IfParameterList<List>>
Teuchos::RCP<InitialGuess<MV>> createInitialGuess(const List& options) {
  return createInitialGuess<MV>(Teuchos::rcpFromRef(options));
}

}  // namespace Wing

#ifdef TPETRA_MULTIVECTOR_DEF_HPP  // see Wing_Definitions.hpp
#include "guess/Wing_InitialGuess_def.hpp"
#endif

#endif
