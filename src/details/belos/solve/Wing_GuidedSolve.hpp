// One solve: form, guard, solve, store.
#ifndef WING_GUIDEDSOLVE_HPP
#define WING_GUIDEDSOLVE_HPP

#include <limits>

#include "details/belos/solve/Wing_Attempts.hpp"
#include "details/belos/solve/Wing_Deflating.hpp"
#include "details/belos/solve/Wing_SolveJudge.hpp"
#include "details/belos/solve/Wing_StepReview.hpp"

namespace Wing::Details {

/// What the wrapper answers in place of its manager.
struct Answers {
  bool skippedManager = false;
  std::optional<double> achievedTol;
  std::optional<int> iterations;  ///< of all attempts
};

struct Guided {
  Belos::ReturnType result;
  SolveReport report;
  Answers answers;
};

/// The history has a window, which is bound to the vectors of the system.
template <class Types>
class GuidedSolve {
 public:
  using Linear = System<Types>;
  using Vectors = typename Linear::Vectors;

  GuidedSolve(Inner<Types>& inner, Linear& system, History<Vectors>& history, StoppingRule rule)
      : inner_(inner),
        system_(system),
        history_(history),
        window_(*history.window()),
        steering_(history.steering()),
        rule_(std::move(rule)),
        work_(system.workModel(rule_.krylov == Krylov::Gmres
                                   ? WorkModel::Recurrence::Orthogonalising
                                   : WorkModel::Recurrence::Short)),
        cycle_(history, Holder::Solve),
        guard_(system, window_, history.rowScales(), rule_),
        judge_(system, history, guard_, rule_, work_),
        verification_(system, window_, cycle_),
        attempts_(inner, system, guard_, verification_, rule_, steering_),
        deflating_(system, history, rule_, work_) {}
  GuidedSolve(const GuidedSolve&) = delete;
  GuidedSolve& operator=(const GuidedSolve&) = delete;
  ~GuidedSolve() = default;

  Guided run() && {
    const Task<Vectors> task{system_.b(), system_.x(), system_.multiply(), judge_, prepare()};
    const Start start = orCallersX([&] {
      cycle_.guess(task);
      return guard(task);
    });
    const Solved solved = solve(start);
    system_.publishX();
    account(start, solved);
    const bool isContaminated =
        reviewSteps(system_, history_, cycle_.predictor(), verification_, solved);
    store(solved);
    if (isContaminated) {
      window_.clear();
      history_.coarseSpace().forgetModes();
      for (ColumnReport& column : report_.columns) column.stored = false;
    }
    return {solved.last.result,
            std::move(report_),
            {start.plan.isConverged(), solved.last.achievedTol, solved.iterations}};
  }

 private:
  struct Start {
    std::vector<ColumnResiduals> columns;
    StartPlan plan;
  };

  /// Decides whether to guess, and with which fit and window.
  Intent prepare() {
    const bool tries = window_.mostPairs() > 0 && steering_.backOff.shouldTry();
    if (!tries && window_.mostPairs() > 0) report_.pause = steering_.backOff.reason();
    history_.prepare(work_, system_.multiply());
    report_.windowSize = static_cast<int>(window_.capacity());
    report_.stoppingRuleCarried = !rule_.tests.empty();
    return tries ? Intent::Guess : Intent::StoreOnly;
  }

  /// Should `step` throw, the caller has the x that it gave.
  template <class Step>
  auto orCallersX(const Step& step) {
    try {
      return step();
    } catch (...) {
      cycle_.restore(system_.x());
      system_.publishX();
      throw;
    }
  }

  /// Plans the start and the tolerance from the true residuals of the guesses, and moves x there.
  Start guard(const Task<Vectors>& task) {
    deflating_.decide(judge_.columns());
    if (deflating_.prepare() == Deflating<Types>::WorkVectors::Overwritten) {
      judge_.measure(cycle_.predictor());
    }
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    std::vector<ColumnResiduals> columns = judge_.columns();
    deflating_.mark(columns);
    StartPlan plan(rule_, columns, StartPlan::Guesses::Use);
    guard_.moveTo(cycle_.predictor(), plan);
    if (plan.deflates()) guard_.moveOn([this](const Vectors& r) { deflating_.correct(r); });
    reportGuesses(columns, task.intent);
    return {std::move(columns), std::move(plan)};
  }

  /// Solves from the planned start. Should that fail, the caller gets the bare solve.
  Solved solve(const Start& start) {
    if (start.plan.isConverged()) return {start.plan, attempts_.withoutManager(start.plan), 0};
    if (!start.plan.isGuided()) {
      const Attempt bare = attempts_.bare(start.plan);
      if (bare.result != Belos::Converged) {
        attempts_.noteUnconvergedBare(start.plan, bare, Work::Residual);
      }
      return {start.plan, bare, bare.iterations};
    }
    Attempt attempt = orCallersX([&] {
      auto shown = guard_.start(start.columns);
      deflating_.install(shown, bareIterations(start));
      return attempts_.fromGuess(start.plan, shown);
    });
    if (attempt.fault == Attempt::Fault::Threw) attempt.iterations = deflating_.iterations();
    return attempt.isSolved() ? Solved{start.plan, attempt, attempt.iterations}
                              : recover(start, attempt);
  }

  /// After an attempt from the guess that has not solved the system.
  Solved recover(const Start& start, const Attempt& failed) {
    double left = std::numeric_limits<double>::infinity();
    if (failed.fault == Attempt::Fault::None) {
      const auto verdict = orCallersX(
          [&] { return attempts_.judgeUnconverged(start.plan, failed, bareIterations(start)); });
      if (verdict.stands) return {start.plan, failed, failed.iterations, {}, verdict.isExcused};
      left = verdict.share;
    }

    if (left < 1) guard_.setXAside();
    cycle_.restore(system_.x());
    const StartPlan plan(rule_, start.columns, StartPlan::Guesses::Drop);
    const Attempt bare = attempts_.bare(plan);
    const int iterations = failed.iterations + bare.iterations;
    if (bare.result == Belos::Converged) {
      blame(failed);
    } else {
      const double bareLeft = attempts_.noteUnconvergedBare(plan, bare, Work::Second);
      if (left < 1 && !(bareLeft <= left)) {
        guard_.takeXBack();  // neither got there, and the first got further
        return {start.plan, failed, iterations, failed};
      }
      if (deflating_.isOn()) deflating_.noteFailure();
    }
    for (ColumnReport& column : report_.columns) {
      if (column.outcome == Outcome::Accepted) column.outcome = Outcome::SolveFailed;
    }
    return {plan, bare, iterations, failed};
  }

  /// The bare solver has succeeded where the guess led to this fault.
  void blame(const Attempt& failed) {
    const Attempt::Fault fault = failed.fault;
    if (fault == Attempt::Fault::Strayed && !verification_.isFarShorterThan(failed.steps)) {
      return deflating_.noteFalseAlarm();
    }
    steering_.expectsDecoupledRows = true;
    if (deflating_.isOn()) return deflating_.noteFailure();
    steering_.presets.noteFailedSolve();
    if (fault == Attempt::Fault::FalseConvergence) {
      inner_.rules().noteFalseConvergence(rule_);
      report_.stoppingRuleCarried = false;
    } else if (fault != Attempt::Fault::Unbalanced) {
      inner_.rules().forbidOverrides();
    }
  }

  double bareIterations(const Start& start) const {
    return steering_.bare.expected(factsOf(rule_, start.columns, {}));
  }

  /// Tells the policies and the report how the solve went.
  void account(const Start& start, const Solved& solved) {
    const Attempt& last = solved.last;
    report_.converged = last.result == Belos::Converged;
    report_.iterations = solved.iterations;
    report_.deflation = deflating_.state();
    report_.coarseSize = static_cast<int>(deflating_.dimension());
    SolveFacts facts = factsOf(rule_, start.columns, last.residuals);
    facts.iterations = solved.iterations;
    facts.isExcused = solved.isExcused;
    if (solved.wasted) {
      facts.wasted = solved.wasted->iterations;
      facts.isMended = solved.wasted->fault == Attempt::Fault::Unbalanced;
    }
    facts.drifting = history_.expectsChange();
    facts.pairs = window_.mostPairs();
    deflating_.account(facts);
    for (std::size_t j = 0; j < last.residuals.size() && !start.plan.isConverged(); ++j) {
      steering_.refresh.observeSolve(
          last.iterations,
          last.residuals[j] > 0 ? solved.plan.startResidual(j) / last.residuals[j] : 0,
          system_.isPreconditioned());
    }
    report_.iterationsSaved = steering_.observe(facts, work_, history_.options().method->pairs,
                                                criterion(), history_.windowSizes());
    history_.rowScales().noteWork(work_.solve(solved.iterations + 1));
  }

  void store(const Solved& solved) {
    using Kind = Ending::Kind;
    const Attempt& last = solved.last;
    std::vector<Ending> endings(window_.columns(), {Kind::Unsolved});
    // On a changing matrix an idle solve is stored all the same: the pairs that it came from leave,
    // and its direction is needed.
    const bool isIdle =
        solved.iterations == 0 && !solved.plan.deflates() && !history_.expectsChange();
    for (std::size_t j = 0; j < last.residuals.size(); ++j) {
      Kind kind = isIdle ? Kind::Idle : Kind::FromGuess;
      if (report_.columns[j].outcome != Outcome::Accepted) kind = Kind::FromCallersX;
      endings[j] = {kind, solved.plan.startResidual(j), last.residuals[j],
                    std::max(last.leftover.value_or(1), 1.0)};
    }
    const std::vector<bool> stored = cycle_.store(system_.x(), endings, system_.multiply());
    for (std::size_t j = 0; j < stored.size(); ++j) report_.columns[j].stored = stored[j];
    if (std::find(stored.begin(), stored.end(), true) != stored.end()) {
      history_.coarseSpace().countCorrection();
    }
  }

  void reportGuesses(const std::vector<ColumnResiduals>& columns, Intent intent) {
    report_.refreshed = cycle_.hasRefreshed();
    if (cycle_.predictor().guessedAny() && window_.needs().probe) {
      report_.projection =
          criterion() == Criterion::Energy ? Projection::Galerkin : Projection::LeastSquares;
    }
    for (std::size_t j = 0; j < columns.size(); ++j) {
      const ColumnResiduals& column = columns[j];
      const Outcome outcome = column.judge();
      const bool paused =
          outcome == Outcome::NoHistory && intent == Intent::StoreOnly && window_.pairs(j) > 0;
      report_.columns.push_back(
          {paused ? Outcome::BackedOff : outcome, static_cast<int>(window_.pairs(j)),
           static_cast<int>(cycle_.predictor().fit(j).rank), column.plain.norm(1),
           column.guessed ? column.plain.norm(0) : std::numeric_limits<double>::quiet_NaN()});
    }
  }

  Criterion criterion() const {
    return window_.needs().probe == Side::Solution ? Criterion::Energy : Criterion::Residual;
  }

  Inner<Types>& inner_;
  Linear& system_;
  History<Vectors>& history_;
  Window<Vectors>& window_;
  Steering& steering_;
  StoppingRule rule_;
  WorkModel work_;
  Cycle<Vectors> cycle_;
  ResidualEvaluator<Types> guard_;
  SolveJudge<Types> judge_;
  Verification<Types> verification_;
  Attempts<Types> attempts_;
  Deflating<Types> deflating_;
  SolveReport report_;
};

}  // namespace Wing::Details

#endif
