// One solve: form, guard, solve, store.
#ifndef WING_GUIDEDSOLVE_HPP
#define WING_GUIDEDSOLVE_HPP

#include <limits>

#include "belos/Wing_Attempts.hpp"
#include "belos/Wing_Deflating.hpp"
#include "guess/Wing_CorrectionCycle.hpp"
#include "guess/Wing_GuessState.hpp"
#include "guess/Wing_SolutionCycle.hpp"

namespace Wing::Details {

/// What the wrapper answers in place of its manager.
struct Answers {
  bool skippedManager = false;
  std::optional<double> achievedTol;
  std::optional<int> iterations;  ///< of all attempts
};

/// The history is bound to the vectors of the system.
template <class Types>
class GuidedSolve {
 public:
  using Linear = System<Types>;
  using Vectors = typename Linear::Vectors;

  GuidedSolve(Inner<Types>& inner, Linear& system, GuessState<Vectors>& state, StoppingRule rule)
      : inner_(inner),
        system_(system),
        state_(state),
        history_(*state.history()),
        rule_(std::move(rule)),
        work_(system.workModel(rule_.krylov == Krylov::Gmres
                                   ? WorkModel::Recurrence::Orthogonalising
                                   : WorkModel::Recurrence::Short)),
        guard_(system, history_, state.rowScales, rule_),
        attempts_(inner, system, guard_, rule_, state.steering.balance),
        deflating_(system, state, rule_, work_) {
    report.columns.resize(history_.columns());
    report.stoppingRuleCarried = !rule_.tests.empty();
    state_.awaitsUpdate = false;
    state_.inUse = true;
  }
  GuidedSolve(const GuidedSolve&) = delete;
  GuidedSolve& operator=(const GuidedSolve&) = delete;
  ~GuidedSolve() { state_.inUse = false; }

  Belos::ReturnType run() {
    const Intent intent = prepare();
    form(intent);
    Attempt last;
    try {
      guard(intent);
      last = solve();
    } catch (...) {
      restoreCallersX();
      system_.publishX();
      throw;
    }
    system_.publishX();
    report.converged = last.result == Belos::Converged;
    answers.achievedTol = last.achievedTol;
    answers.iterations = report.iterations;
    report.deflation = deflating_.state();
    account(last);
    store(last);
    return last.result;
  }

  SolveReport report;
  Answers answers;

 private:
  /// Decides whether to guess, and with which fit and window.
  Intent prepare() {
    const bool tries = history_.mostPairs() > 0 && state_.steering.backOff.shouldTry();
    if (!tries && history_.mostPairs() > 0) report.pause = state_.steering.backOff.reason();
    state_.prepare(work_, system_.multiply());
    report.windowSize = static_cast<int>(history_.capacity());
    if (tries && state_.mustRefresh()) refresh();

    lookAtSystem();
    if (state_.options().method->pairs == Pairs::Solutions) {
      cycle_ = std::make_unique<SolutionCycle<Vectors>>(history_, system_.b(), OldX::Keep);
    } else {
      cycle_ = std::make_unique<CorrectionCycle<Vectors>>(
          history_, system_.b(), guard_.callersResidual(), system_.multiply());
    }
    return tries ? Intent::Guess : Intent::StoreOnly;
  }

  /// While x is the caller's.
  void lookAtSystem() {
    const Teuchos::TimeMonitor monitor(*state_.timers.guard);
    if (system_.isPreconditioned() && state_.rowScales.isDue(work_)) {
      state_.rowScales.probe(history_, system_.multiply());
    }
    guard_.findCallersResidual();
  }

  /// The caller's x waits in the window.
  void form(Intent intent) {
    const Teuchos::TimeMonitor monitor(*state_.timers.form);
    cycle_->form(system_.x(), intent);
    bool& seeksPresetRows = state_.steering.seeksPresetRows;
    if (cycle_->guessedAny() && seeksPresetRows &&
        state_.options().method->pairs == Pairs::Solutions) {
      seeksPresetRows = guard_.keepPresetRows(*cycle_);
    }
    if (cycle_->guessedAny() && history_.needs().probe) {
      report.projection =
          criterion() == Criterion::Energy ? Projection::Galerkin : Projection::LeastSquares;
    }
  }

  /// Judges each guess by its true residual, and plans the start and the tolerance.
  void guard(Intent intent) {
    if (findsStalePairs()) formAfterRefresh(intent);
    if (deflating_.decide(columns_)) prepareDeflation(intent);
    const Teuchos::TimeMonitor monitor(*state_.timers.guard);
    plan_.emplace(rule_, columns_, StartPlan::Guesses::Use);
    deflating_.follow(*plan_);
    guard_.moveTo(*cycle_, *plan_);
    reportGuesses(intent);
  }

  void formAfterRefresh(Intent intent) {
    restoreCallersX();
    refresh();
    lookAtSystem();
    form(intent);
    measure(false);
  }

  /// A guess bears stale pairs, but deflation does not.
  void prepareDeflation(Intent intent) {
    using Pairing = typename Deflating<Types>::Pairing;
    const auto select = [this](bool mayRefresh) {
      const Teuchos::TimeMonitor monitor(*state_.timers.guard);
      return deflating_.selectDirections(columns_, mayRefresh);
    };
    const bool mayRefresh =
        !report.refreshed && state_.watchesStaleness() && deflating_.repaysRefresh(columns_);
    Pairing pairing = select(mayRefresh);
    if (pairing == Pairing::Stale && mayRefresh) {
      formAfterRefresh(intent);
      pairing = select(false);
    }
    if (pairing != Pairing::Trusted) measure(false);
    if (pairing == Pairing::Stale) return deflating_.noteStalePairs();
    for (ColumnResiduals& column : columns_) column.deflates = true;
  }

  /// Solves from the planned start. Should that fail, the caller gets the bare solve.
  Attempt solve() {
    if (plan_->isConverged()) {
      answers.skippedManager = true;
      return attempts_.withoutManager(*plan_);
    }
    if (!plan_->usesGuess()) return solveBare();
    auto shown = guard_.start(columns_);
    deflating_.install(shown, bareIterations());
    Attempt attempt = attempts_.fromGuess(*plan_, shown);
    if (attempt.fault == Attempt::Fault::Threw) attempt.iterations = deflating_.applications();
    report.iterations = attempt.iterations;
    return attempt.isSolved() ? attempt : recover(attempt);
  }

  /// After an attempt from the guess that has not solved the system.
  Attempt recover(Attempt failed) {
    const bool isUnconverged =
        failed.fault != Attempt::Fault::Threw && failed.result != Belos::Converged;
    const double progress = isUnconverged ? shortfall(guard_.trueResiduals(Work::Residual)) : 1;
    if (progress < 1 && attempts_.wasStoppedOnPurpose(failed, bareIterations())) return failed;

    wasted_ = failed;
    if (progress < 1) guard_.setXAside();
    restoreCallersX();
    plan_.emplace(rule_, columns_, StartPlan::Guesses::Drop);
    Attempt bare = solveBare();
    if (bare.result == Belos::Converged && deflating_.isOn()) {
      deflating_.noteFailure(failed.fault == Attempt::Fault::Belied);
    } else if (bare.result == Belos::Converged) {
      state_.steering.seeksPresetRows = true;
      if (failed.fault == Attempt::Fault::Belied) {
        inner_.rules().noteFalseSuccess(rule_);
        report.stoppingRuleCarried = false;
      } else if (failed.fault != Attempt::Fault::Unbalanced) {
        inner_.rules().forbidLoans();
      }
    } else if (progress < 1 && !(shortfall(guard_.trueResiduals(Work::Second)) <= progress)) {
      guard_.takeXBack();  // neither got there, and the first got further
      return failed;
    } else if (deflating_.isOn()) {
      deflating_.noteFailure(false);
    }
    for (ColumnReport& column : report.columns) {
      if (column.outcome == Outcome::Accepted) column.outcome = Outcome::SolveFailed;
    }
    return bare;
  }

  double bareIterations() const {
    return state_.steering.bare.expected(factsOf(rule_, columns_, {}));
  }

  Attempt solveBare() {
    xIsCallers_ = true;
    Attempt attempt = attempts_.bare(*plan_);
    report.iterations += attempt.iterations;
    return attempt;
  }

  /// The largest share of the caller's residual that is left in any column; NaN wins.
  double shortfall(const std::vector<TrueResidual>& residuals) const {
    double largest = 0;
    for (std::size_t j = 0; j < residuals.size(); ++j) {
      const double share =
          residuals[j].norm == 0 ? 0 : residuals[j].norm / columns_[j].plain.norm(1);
      if (!isFinite(share)) return share;
      largest = std::max(largest, share);
    }
    return largest;
  }

  /// Tells the policies how the solve went.
  void account(const Attempt& last) {
    SolveFacts facts = factsOf(rule_, columns_, last.residuals);
    facts.iterations = report.iterations;
    if (wasted_) {
      facts.wasted = wasted_->iterations;
      facts.isMended = wasted_->fault == Attempt::Fault::Unbalanced;
    }
    facts.drifting = state_.expectsChange();
    facts.pairs = history_.mostPairs();
    deflating_.account(facts);
    for (std::size_t j = 0; j < last.residuals.size() && !answers.skippedManager; ++j) {
      state_.steering.refresh.observeSolve(
          last.iterations, plan_->startResidual(j) / last.residuals[j], system_.isPreconditioned());
    }
    report.iterationsSaved = state_.steering.observe(facts, work_, state_.options().method->pairs,
                                                     criterion(), state_.windowSizes());
    state_.rowScales.noteWork(work_.solve(report.iterations + 1));
  }

  void store(const Attempt& last) {
    using Kind = Ending::Kind;
    const Teuchos::TimeMonitor monitor(*state_.timers.store);
    std::vector<Ending> endings(history_.columns(), {Kind::Unsolved});
    // On a changing matrix an idle solve is stored all the same: the pairs that it came from leave,
    // and its direction is needed.
    const bool isIdle = report.iterations == 0 && !state_.expectsChange();
    for (std::size_t j = 0; j < last.residuals.size(); ++j) {
      Kind kind = isIdle ? Kind::Idle : Kind::FromGuess;
      if (report.columns[j].outcome != Outcome::Accepted) kind = Kind::FromCallersX;
      endings[j] = {kind, plan_->startResidual(j), last.residuals[j],
                    std::max(last.leftover.value_or(1), 1.0)};
    }
    const std::vector<bool> stored = cycle_->store(system_.x(), endings, system_.multiply());
    for (std::size_t j = 0; j < stored.size(); ++j) report.columns[j].stored = stored[j];
    if (!isIdle) state_.watchDefiniteness(system_.multiply());
  }

  /// Measures the guesses, and says whether the pairs have gone so stale that a refresh pays.
  bool findsStalePairs() {
    const bool watches = !report.refreshed && state_.watchesStaleness() && cycle_->guessedAny();
    // A Galerkin guess shows a change for nothing, so its misfit can wait until it does.
    if (!watches || state_.steering.refresh.isAlert() || !cycle_->minimisesEnergy()) {
      return measure(watches);
    }
    measure(false);
    return std::any_of(columns_.begin(), columns_.end(),
                       [](const ColumnResiduals& column) { return column.isSkewed(); }) &&
           measure(true);
  }

  bool measure(bool watchesStaleness) {
    const Teuchos::TimeMonitor monitor(*state_.timers.guard);
    auto misfits = watchesStaleness ? cycle_->localMisfits() : std::vector<Products>();
    columns_ = guard_.measure(*cycle_, caution(), misfits);
    std::vector<Staleness> staleness;
    for (std::size_t j = 0; j < misfits.size(); ++j) {
      if (!columns_[j].guessed) continue;
      staleness.push_back({columns_[j].plain.norm(0), cycle_->expectation(j, misfits[j]),
                           targetOf(rule_, columns_[j]),
                           columns_[j].skew && !columns_[j].isSkewed()});
    }
    return watchesStaleness && state_.steering.refresh.decide(staleness, history_.mostPairs());
  }

  void reportGuesses(Intent intent) {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const ColumnResiduals& column = columns_[j];
      const Outcome outcome = column.judge();
      const bool paused =
          outcome == Outcome::NoHistory && intent == Intent::StoreOnly && history_.pairs(j) > 0;
      report.columns[j] = {
          paused ? Outcome::BackedOff : outcome, static_cast<int>(history_.pairs(j)),
          static_cast<int>(cycle_->fit(j).rank), column.plain.norm(1),
          column.guessed ? column.plain.norm(0) : std::numeric_limits<double>::quiet_NaN()};
    }
  }

  Caution caution() const {
    const Steering& steering = state_.steering;
    return {steering.balance.margin(),
            rule_.tests.empty() ? std::optional(steering.bare.mostGain()) : std::nullopt};
  }

  Criterion criterion() const {
    return history_.needs().probe == Side::Solution ? Criterion::Energy : Criterion::Residual;
  }

  void restoreCallersX() {
    for (std::size_t j = 0; j < history_.columns() && !xIsCallers_; ++j) {
      cycle_->blend(system_.x(), j, 1);
    }
  }

  void refresh() {
    state_.refresh(system_.multiply());
    report.refreshed = true;
    // A matrix that has jumped may have brought new scales, and uneven ones may have moved.
    if (!state_.expectsChange() || state_.rowScales.areUneven()) state_.rowScales.noteNewMatrix();
  }

  Inner<Types>& inner_;
  Linear& system_;
  GuessState<Vectors>& state_;
  History<Vectors>& history_;
  StoppingRule rule_;
  WorkModel work_;
  Guard<Types> guard_;
  Attempts<Types> attempts_;
  Deflating<Types> deflating_;
  std::unique_ptr<Cycle<Vectors>> cycle_;
  bool xIsCallers_ = false;        // the bare solver has taken over
  std::optional<Attempt> wasted_;  // an attempt that had to be repeated
  std::vector<ColumnResiduals> columns_;
  std::optional<StartPlan> plan_;
};

}  // namespace Wing::Details

#endif
