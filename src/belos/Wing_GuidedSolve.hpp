// One solve: form, guard, solve, store.
#ifndef WING_GUIDEDSOLVE_HPP
#define WING_GUIDEDSOLVE_HPP

#include <limits>

#include "belos/Wing_Guard.hpp"
#include "belos/Wing_Inner.hpp"
#include "guess/Wing_CorrectionCycle.hpp"
#include "guess/Wing_GuessState.hpp"
#include "guess/Wing_SolutionCycle.hpp"

namespace Wing::Details {

/// What the wrapper answers in place of its manager.
struct Answers {
  bool skippedManager = false;
  std::optional<double> achievedTol;
};

/// The history is bound to the vectors of the system.
template <class Scalar, class MV, class OP>
class GuidedSolve {
 public:
  using Linear = System<Scalar, MV, OP>;
  using Vectors = typename Linear::Vectors;

  GuidedSolve(Inner<Scalar, MV, OP>& inner, Linear& system, GuessState<Vectors>& state,
              StoppingRule rule)
      : inner_(inner),
        system_(system),
        state_(state),
        history_(*state.history()),
        rule_(std::move(rule)),
        work_(system.workModel(rule_.krylov == Krylov::Gmres
                                   ? WorkModel::Recurrence::Orthogonalising
                                   : WorkModel::Recurrence::Short)),
        guard_(system, history_, rule_) {
    report.columns.resize(history_.columns());
    report.stoppingRuleCarried = !rule_.tests.empty();
    state_.awaitsUpdate = false;
    state_.inUse = true;
  }
  GuidedSolve(const GuidedSolve&) = delete;
  GuidedSolve& operator=(const GuidedSolve&) = delete;
  ~GuidedSolve() { state_.inUse = false; }

  Belos::ReturnType run() {
    tries_ = history_.mostPairs() > 0 && state_.steering.backOff.shouldTry();
    prepare();
    if (tries_ && state_.mustRefresh()) refresh();
    form();
    try {
      guard();
      solve();
    } catch (...) {
      restoreCallersX();
      throw;
    }
    account();
    store();
    return result_;
  }

  SolveReport report;
  Answers answers;

 private:
  /// Chooses the fit and the size of the window.
  void prepare() {
    const Teuchos::TimeMonitor monitor(*state_.timers.store);
    state_.prepare(work_, system_.multiply());
    if (state_.options().method->pairs == Pairs::Solutions) {
      cycle_ = std::make_unique<SolutionCycle<Vectors>>(history_, system_.b(), OldX::Keep);
    } else {
      cycle_ = std::make_unique<CorrectionCycle<Vectors>>(
          history_, system_.b(), guard_.callersResidual(), system_.multiply());
    }
    report.windowSize = static_cast<int>(history_.capacity());
  }

  /// The caller's x waits in the window.
  void form() {
    const Teuchos::TimeMonitor monitor(*state_.timers.form);
    cycle_->form(system_.x(), tries_ ? Intent::Guess : Intent::StoreOnly);
    if (cycle_->guessedAny() && history_.needs().probe) {
      report.projection =
          criterion() == Criterion::Energy ? Projection::Galerkin : Projection::LeastSquares;
    }
  }

  Criterion criterion() const {
    return history_.needs().probe == Side::Solution ? Criterion::Energy : Criterion::Residual;
  }

  /// Judges each guess by its true residual, and plans the start and the tolerance.
  void guard() {
    const bool watches = !report.refreshed && state_.watchesStaleness() && cycle_->guessedAny();
    // A Galerkin guess shows a change for nothing, so its misfit can wait until it does.
    const bool waits = watches && !state_.steering.refresh.isAlert() && cycle_->minimisesEnergy();
    bool isStale = measure(watches && !waits);
    if (waits && std::any_of(columns_.begin(), columns_.end(),
                             [](const ColumnResiduals& column) { return column.isSkewed(); })) {
      isStale = measure(true);
    }
    if (isStale) {
      restoreCallersX();
      refresh();
      form();
      measure(false);
    }
    const Teuchos::TimeMonitor monitor(*state_.timers.guard);
    plan_.emplace(rule_, columns_, StartPlan::Guesses::Use);
    guard_.moveTo(*cycle_, *plan_);
    reportGuesses();
  }

  /// Solves from the planned start. Should that fail, the caller gets the bare solve.
  void solve() {
    if (plan_->isConverged()) {
      result_ = Belos::Converged;
      solved_ = true;
      answers = {true, plan_->achievedAtStart()};
      estimateResiduals(*answers.achievedTol);
    } else if (!plan_->usesGuess()) {
      solveBare();
    } else if (!solveFromGuess()) {
      restoreCallersX();
      for (ColumnReport& column : report.columns) {
        if (column.outcome == Outcome::Accepted) column.outcome = Outcome::SolveFailed;
      }
      plan_.emplace(rule_, columns_, StartPlan::Guesses::Drop);
      solveBare();
      if (result_ == Belos::Converged) inner_.rules().noteFailure(rule_.trust);
    }
    report.converged = result_ == Belos::Converged;
  }

  /// Tells the policies how the solve went.
  void account() {
    SolveFacts facts{report.iterations,   solved_, std::nullopt,
                     std::nullopt,        false,   state_.expectsChange(),
                     history_.mostPairs()};
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const ColumnResiduals& column = columns_[j];
      const Outcome outcome = column.judge();
      if (outcome == Outcome::Accepted || outcome == Outcome::NoBetter) {
        facts.gain = std::max(facts.gain.value_or(0), column.plain.norm(1) / column.plain.norm(0));
      }
      facts.guided = facts.guided || outcome == Outcome::Accepted;
      if (!rule_.tests.empty()) {
        facts.depth = std::max(facts.depth.value_or(0),
                               std::log(column.plain.norm(1) / targetOf(rule_, column)));
      }
      if (solved_ && !answers.skippedManager) {
        state_.steering.refresh.observeSolve(
            report.iterations, plan_->startResidual(j) / residuals_[j], system_.isPreconditioned());
      }
    }
    report.iterationsSaved = state_.steering.observe(facts, work_, state_.options().method->pairs,
                                                     criterion(), state_.windowSizes());
  }

  void store() {
    const Teuchos::TimeMonitor monitor(*state_.timers.store);
    std::vector<Ending> endings(history_.columns(), {Ending::Kind::Unsolved});
    // On a changing matrix an idle solve is stored all the same: the pairs that it came from leave,
    // and its direction is needed.
    const bool isIdle = report.iterations == 0 && !state_.expectsChange();
    for (std::size_t j = 0; j < endings.size() && solved_; ++j) {
      const Ending::Kind kind = report.columns[j].outcome != Outcome::Accepted
                                    ? Ending::Kind::FromCallersX
                                : isIdle ? Ending::Kind::Idle
                                         : Ending::Kind::FromGuess;
      endings[j] = {kind, plan_->startResidual(j), residuals_[j]};
    }
    const std::vector<bool> stored = cycle_->store(system_.x(), endings, system_.multiply());
    for (std::size_t j = 0; j < stored.size(); ++j) report.columns[j].stored = stored[j];
    if (!isIdle) state_.watchDefiniteness(system_.multiply());
  }

  /// Says whether the pairs have gone so stale that a refresh pays.
  bool measure(bool watchesStaleness) {
    const Teuchos::TimeMonitor monitor(*state_.timers.guard);
    auto misfits = watchesStaleness ? cycle_->localMisfits() : std::vector<Products>();
    columns_ = guard_.measure(*cycle_, misfits);
    std::vector<Staleness> staleness;
    for (std::size_t j = 0; j < misfits.size(); ++j) {
      if (!columns_[j].guessed) continue;
      staleness.push_back({columns_[j].plain.norm(0), cycle_->expectation(j, misfits[j]),
                           targetOf(rule_, columns_[j])});
    }
    return watchesStaleness && state_.steering.refresh.decide(staleness, history_.mostPairs());
  }

  void reportGuesses() {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const ColumnResiduals& column = columns_[j];
      const Outcome outcome = column.judge();
      const bool paused = outcome == Outcome::NoHistory && !tries_ && history_.pairs(j) > 0;
      report.columns[j] = {
          paused ? Outcome::BackedOff : outcome, static_cast<int>(history_.pairs(j)),
          static_cast<int>(cycle_->fit(j).rank), column.plain.norm(1),
          column.guessed ? column.plain.norm(0) : std::numeric_limits<double>::quiet_NaN()};
    }
  }

  /// False where the bare solve should follow.
  bool solveFromGuess() {
    try {
      const auto residuals = guard_.showStart();
      result_ = inner_.solve(rule_, plan_->tolerance(), history_.columns());
    } catch (const Belos::BelosError&) {
      return false;
    }
    report.iterations += inner_->getNumIters();
    solved_ = result_ == Belos::Converged && findResiduals();
    if (!solved_ && (result_ == Belos::Converged || !inner_.failsWithoutGuess)) return false;
    if (plan_->tolerance() && (rule_.reportsAchieved || rule_.trust == Trust::Declared)) {
      rescaleAchievedTol();
    }
    return true;
  }

  void solveBare() {
    xIsCallers_ = true;
    result_ = inner_->solve();
    report.iterations += inner_->getNumIters();
    inner_.failsWithoutGuess = result_ != Belos::Converged;
    solved_ = result_ == Belos::Converged && findResiduals();
  }

  /// After a converged solve. False where the true residual belies the manager.
  bool findResiduals() {
    if (rule_.trust == Trust::Known && history_.columns() <= rule_.mostColumnsTrusted) {
      // Managers that take the columns one by one report an achievedTol() of 1.
      const double tolerance = plan_->tolerance().value_or(rule_.tolerance);
      estimateResiduals(rule_.reportsAchieved
                            ? std::min(tolerance, static_cast<double>(inner_->achievedTol()))
                            : tolerance);
      return true;
    }
    residuals_ = guard_.trueResiduals();
    bool borneOut = true;
    for (std::size_t j = 0; j < residuals_.size(); ++j) {
      borneOut = borneOut && plan_->isBorneOut(j, residuals_[j]);
    }
    return borneOut;
  }

  void estimateResiduals(double achieved) {
    residuals_.resize(columns_.size());
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      residuals_[j] = plan_->finalResidual(j, achieved);
    }
  }

  void rescaleAchievedTol() {
    try {
      answers.achievedTol = plan_->onCallersScale(static_cast<double>(inner_->achievedTol()));
    } catch (const std::runtime_error&) {
      answers.achievedTol.reset();  // a stranger need not have one; the caller's call will say so
    }
  }

  void restoreCallersX() {
    for (std::size_t j = 0; j < history_.columns() && !xIsCallers_; ++j) {
      cycle_->blend(system_.x(), j, 1);
    }
  }

  void refresh() {
    state_.refresh(system_.multiply());
    report.refreshed = true;
  }

  Inner<Scalar, MV, OP>& inner_;
  Linear& system_;
  GuessState<Vectors>& state_;
  History<Vectors>& history_;
  StoppingRule rule_;
  WorkModel work_;
  Guard<Scalar, MV, OP> guard_;
  std::unique_ptr<Cycle<Vectors>> cycle_;
  bool tries_ = false;
  bool solved_ = false;      // converged, and no true residual says otherwise
  bool xIsCallers_ = false;  // the bare solver has taken over
  std::vector<ColumnResiduals> columns_;
  std::optional<StartPlan> plan_;
  std::vector<double> residuals_;  // ||b - A x|| after a converged solve
  Belos::ReturnType result_ = Belos::Unconverged;
};

}  // namespace Wing::Details

#endif
