// One system's use of a history: refresh, fit, check and store.
#ifndef WING_CYCLE_HPP
#define WING_CYCLE_HPP

#include "details/subspace/history/Wing_CorrectionPredictor.hpp"
#include "details/subspace/history/Wing_History.hpp"
#include "details/subspace/history/Wing_SolutionPredictor.hpp"

namespace Wing::Details {

/// Whether the pairs may have gone stale, and a refresh would be allowed.
enum class Watch { Nothing, Staleness };

/// Measures the guesses of a cycle against the matrix.
template <class MV>
class Judge {
 public:
  virtual ~Judge() = default;

  /// x is the caller's. Returns its residual, which lives until the store; or null, for a guess
  /// that owes nothing to that x.
  virtual const MV* lookAtStart() = 0;
  /// x holds the guesses. Returns the staleness of each, if that was asked for and is in doubt.
  virtual std::optional<std::vector<Staleness>> check(const Predictor<MV>& predictor,
                                                      Watch watch) = 0;
};

/// What a guess is for.
template <class MV>
struct Task {
  const MV& b;
  MV& x;
  Multiply<MV> multiply;
  Judge<MV>& judge;
  Intent intent = Intent::Guess;
};

/// Holds the spare slots while it lives. Call guess() or offer(), and then one store. All are
/// collective, and need a history with a window that is bound to the vectors.
template <class MV>
class Cycle {
 public:
  Cycle(History<MV>& history, Holder holder) : history_(history), claim_(history.claim(holder)) {}

  /// False once the history has gone on without it.
  bool isOpen() const { return history_.honours(claim_); }
  bool hasRefreshed() const { return hasRefreshed_; }
  bool mayRefresh() const { return !hasRefreshed_ && history_.watchesStaleness(); }
  const Predictor<MV>& predictor() const { return *predictor_; }

  /// Writes the guesses into x, from fresh pairs where that pays.
  void guess(const Task<MV>& task) {
    const bool hasMatrix = task.multiply.exists();
    if (hasMatrix && task.intent == Intent::Guess && history_.mustRefresh()) refresh(task.multiply);
    const bool watches = hasMatrix && mayRefresh();

    const MV* const residual = task.judge.lookAtStart();
    if (residual != nullptr && history_.options().method->pairs == Pairs::Corrections) {
      predictor_ = &corrections_.emplace(window(), task.b, *residual, task.multiply);
    } else {
      const bool mayGoBack = watches || *claim_ == Holder::Solve;
      predictor_ = &solutions_.emplace(window(), task.b, mayGoBack ? OldX::Keep : OldX::Drop);
    }
    fit(task);

    const auto staleness = task.judge.check(
        *predictor_, watches && predictor_->guessedAny() ? Watch::Staleness : Watch::Nothing);
    if (staleness && history_.steering().refresh.decide(*staleness, window().mostPairs())) {
      guessAfterRefresh(task);
    }
  }

  /// Replaces the guesses of guess().
  void guessAfterRefresh(const Task<MV>& task) {
    predictor_->withdraw(task.x);
    refresh(task.multiply);
    task.judge.lookAtStart();
    fit(task);
    task.judge.check(*predictor_, Watch::Nothing);
  }

  /// Prepares the store of a pair whose x needs no guess.
  void offer(const MV& b) {
    predictor_ = &solutions_.emplace(window(), b, OldX::Drop);
    solutions_->project(b);
  }

  /// In a wrapped solve: once any column has a guess, all get the caller's x back, bit for bit.
  void restore(MV& x) const {
    if (predictor_ != nullptr) predictor_->restore(x);
  }

  /// See Predictor. It is the first half of the store.
  std::optional<std::vector<Reach>> endsWithin(const MV& x, const std::vector<Reach>& limits) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Store));
    return predictor_->endsWithin(x, limits);
  }

  /// After a solve that Wing has watched. Says for each column whether its pair was kept.
  std::vector<bool> store(const MV& x, const std::vector<Ending>& endings,
                          const Multiply<MV>& multiply) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Store));
    std::vector<bool> kept = predictor_->store(x, endings, multiply);
    const auto isIdle = [](const Ending& ending) { return ending.kind == Ending::Kind::Idle; };
    if (!std::all_of(endings.begin(), endings.end(), isIdle)) history_.watchDefiniteness(multiply);
    return kept;
  }

  /// After a caller's own solve, of which Wing knows the relative residual at most.
  void storeUnwatched(const MV& x, std::optional<double> residual, const Multiply<MV>& multiply) {
    const MethodNeeds& needs = window().needs();
    const PairResiduals residuals(window().columns(), residual.value_or(0));
    const bool wantsImage =
        needs.exactPairs ||
        (!residual && (needs.precision == Precision::Doubled || history_.watchesStaleness()));
    if (wantsImage && multiply.exists()) {
      solutions_->storeExactly(x, multiply, residuals);
      history_.watchDefiniteness(multiply);
    } else {
      solutions_->storeWithB(x, residuals, Finiteness::Check);
    }
  }

 private:
  Window<MV>& window() const { return *history_.window(); }

  void fit(const Task<MV>& task) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Form));
    predictor_->form(task.x, task.intent);
  }

  void refresh(const Multiply<MV>& multiply) {
    history_.refresh(multiply);
    hasRefreshed_ = true;
    // A matrix that has jumped may have brought new scales, and uneven ones may have moved.
    RowScales<MV>& scales = history_.rowScales();
    if (!history_.expectsChange() || scales.areUneven()) scales.noteNewMatrix();
  }

  History<MV>& history_;
  Claim claim_;
  std::optional<SolutionPredictor<MV>> solutions_;
  std::optional<CorrectionPredictor<MV>> corrections_;
  Predictor<MV>* predictor_ = nullptr;  // one of the two
  bool hasRefreshed_ = false;
};

}  // namespace Wing::Details

#endif
