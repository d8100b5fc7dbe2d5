// Deflation within one solve: whether it serves, its start, and the adapter that Belos gets.
#ifndef WING_DEFLATING_HPP
#define WING_DEFLATING_HPP

#include "details/subspace/coarse/Wing_Deflator.hpp"
#include "details/subspace/history/Wing_History.hpp"
#include "details/belos/solve/Wing_PreconditionerAdapter.hpp"
#include "details/belos/solve/Wing_StartPlan.hpp"
#include "details/belos/solve/Wing_Substitution.hpp"
#include "details/belos/solve/Wing_System.hpp"

namespace Wing::Details {

template <class Types>
class Deflating {
 public:
  using Linear = System<Types>;
  using Vectors = typename Linear::Vectors;
  using WorkVectors = typename CoarseSpace<Vectors>::WorkVectors;

  Deflating(Linear& system, History<Vectors>& history, const StoppingRule& rule,
            const WorkModel& work)
      : system_(system),
        history_(history),
        policy_(history.steering().deflation),
        rule_(rule),
        wish_(history.options().deflation()),
        prospect_{0, 0, false, history.expectsChange(), work} {
    if (wish_ == Deflate::Never) {
      state_ = Deflation::Disabled;
    } else if (!rule.deflation || history.options().method->pairs != Pairs::Corrections) {
      state_ = Deflation::Unsupported;
    }
  }

  Deflation state() const { return state_; }
  bool isOn() const { return state_ == Deflation::Used; }
  std::size_t dimension() const { return isOn() ? history_.coarseSpace().dimension() : 0; }
  /// Of the column that took most.
  int iterations() const {
    if (counts_.empty()) return 0;
    return *std::max_element(counts_.begin(), counts_.end()) / rule_.applicationsOfIteration;
  }

  /// Call once, with the residuals of the guesses.
  void decide(const std::vector<ColumnResiduals>& columns) {
    if (state_ != Deflation::NoBasis) return;
    bool hasGuess = false;
    bool isFinite = true;
    for (const ColumnResiduals& column : columns) {
      const Outcome outcome = column.judge();
      const double start = column.plain.norm(outcome == Outcome::Accepted ? 0 : 1);
      prospect_.depth = std::max(prospect_.depth, logRatio(start, targetOf(rule_, column)));
      hasGuess = hasGuess || column.guessed;
      isFinite = isFinite && outcome != Outcome::NotFinite;
    }
    const Window<Vectors>& window = *history_.window();
    prospect_.pairs = window.mostPairs();
    prospect_.isLearning =
        prospect_.pairs < (prospect_.work.hasEntries ? groupSize : window.capacity());
    if (!hasGuess || !isFinite) return;
    state_ = prospect_.depth > 0 ? policy_.choose(wish_, prospect_) : Deflation::NoGain;
  }

  /// Brings the coarse space up to date, and turns deflation off where that cannot serve.
  WorkVectors prepare() {
    if (!isOn()) return WorkVectors::Kept;
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::CoarseSpace));
    CoarseSpace<Vectors>& space = history_.coarseSpace();
    const WorkVectors work = space.update(
        {system_.multiply(), system_.blocks(), history_.rowScales().sizes()}, *history_.window());
    if (space.dimension() > 0) {
      deflator_.emplace(space, history_.window()->slots());
    } else {
      state_ = Deflation::NoBasis;
      policy_.rest(state_);
    }
    return work;
  }

  /// Marks the columns for the plan, unless one needs a bare solve to judge its refused guess.
  void mark(std::vector<ColumnResiduals>& columns) {
    if (!isOn()) return;
    std::vector<ColumnResiduals> marked = columns;
    for (ColumnResiduals& column : marked) {
      column.amplification = history_.coarseSpace().amplification();
      if (column.isTooLong() && mayDrift(rule_, column)) state_ = Deflation::NoBasis;
    }
    if (isOn()) columns = std::move(marked);
  }

  /// Moves x, which has this residual, to the start that a deflated solve needs.
  void correct(const Vectors& residual) { deflator_->correct(residual, system_.x()); }

  /// Puts the adapter where the manager will apply it. It ends an attempt that takes far longer
  /// than the `bare` iterations.
  void install(ProblemOverrides<Vectors>& shown, double bare) {
    if (!isOn()) return;
    const auto& problem = system_.problem();
    const bool isLeft = rule_.deflation == DeflationForm::Hermitian && !problem.isRightPrec();
    const auto callers = isLeft ? problem.getLeftPrec() : problem.getRightPrec();
    typename Deflator<Vectors>::Action m;
    if (!callers.is_null()) m = system_.action(callers);
    const double usual = std::max(bare, policy_.undeflated(prospect_));
    counts_.assign(history_.window()->columns(), 0);
    (isLeft ? shown.left : shown.right) = Teuchos::rcp(
        new PreconditionerAdapter<Vectors>(system_.b().getMap(), [this, m, usual](const Vectors& r, Vectors& z) {
          for (std::size_t k = 0; k < r.getNumVectors(); ++k) {
            if (++counts_[system_.columnOf(r, k)] >
                    rule_.applicationsOfIteration * (2 * usual + 20) &&
                usual > 0) {
              throw AttemptAborted("Wing: the deflated solve crawls, and is repeated bare.");
            }
          }
          apply(m, r, z);
        }));
  }

  /// The deflated attempt went wrong, and the bare solver did better.
  void noteFailure() {
    state_ = Deflation::Failed;
    policy_.rest(state_);
    history_.coarseSpace().forgetModes();
  }

  /// It was refused for a step that the bare solver has taken too.
  void noteFalseAlarm() { state_ = Deflation::Failed; }

  /// Tells the policy of a solve, and adds to the facts what deflation had to do with it.
  void account(SolveFacts& facts) {
    if (facts.converged && !facts.wasted) policy_.observe(state_, prospect_, facts.iterations);
    if (!counts_.empty()) facts.guided = true;
    if (!counts_.empty() && facts.converged) facts.undeflated = policy_.undeflated(prospect_);
    facts.isInsisted = wish_ == Deflate::Always && state_ != Deflation::Unsupported;
  }

 private:
  void apply(const typename Deflator<Vectors>::Action& m, const Vectors& r, Vectors& z) {
    switch (*rule_.deflation) {
      case DeflationForm::Hermitian: return deflator_->applyForCg(m, r, z);
      case DeflationForm::Right: return deflator_->applyOnRight(m, r, z);
      case DeflationForm::Projection: return deflator_->project(m, system_.multiply(), r, z);
    }
  }

  Linear& system_;
  History<Vectors>& history_;
  DeflationPolicy& policy_;
  const StoppingRule& rule_;
  Deflate wish_;
  Prospect prospect_;
  Deflation state_ = Deflation::NoBasis;
  std::optional<Deflator<Vectors>> deflator_;
  std::vector<int> counts_;  // applications, by column
};

}  // namespace Wing::Details

#endif
