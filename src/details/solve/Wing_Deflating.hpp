// Deflation within one solve: whether it serves, its pairs, and the stand-in that Belos gets.
#ifndef WING_DEFLATING_HPP
#define WING_DEFLATING_HPP

#include "details/history/Wing_History.hpp"
#include "details/solve/Wing_StandIn.hpp"
#include "details/solve/Wing_StartPlan.hpp"
#include "details/solve/Wing_Substitution.hpp"
#include "details/solve/Wing_System.hpp"
#include "details/window/Wing_Deflator.hpp"

namespace Wing::Details {

template <class Types>
class Deflating {
 public:
  using Linear = System<Types>;
  using Vectors = typename Linear::Vectors;

  Deflating(Linear& system, History<Vectors>& history, const StoppingRule& rule,
            const WorkModel& work)
      : system_(system),
        window_(*history.window()),
        policy_(history.steering().deflation),
        quality_(history.steering().pairQuality),
        rule_(rule),
        wish_(history.options().deflation()),
        prospect_{0, 0, false, work} {
    if (wish_ == Deflate::Never) {
      state_ = Deflation::Disabled;
    } else if (!rule.takesDeflation || history.options().method->pairs != Pairs::Corrections) {
      state_ = Deflation::Unsupported;
    }
  }

  Deflation state() const { return state_; }
  bool isOn() const { return state_ == Deflation::Used; }
  /// Of the column that took most.
  int applications() const {
    return counts_.empty() ? 0 : *std::max_element(counts_.begin(), counts_.end());
  }

  /// Call once, with the residuals of the guesses. Says whether deflation is wanted.
  bool decide(const std::vector<ColumnResiduals>& columns) {
    if (state_ != Deflation::NoBasis) return false;
    bool hasGuess = false;
    for (ColumnResiduals column : columns) {
      const double undeflated =
          column.judge() == Outcome::Accepted ? column.plain.norm(0) : column.plain.norm(1);
      prospect_.depth = std::max(prospect_.depth, logRatio(undeflated, targetOf(rule_, column)));
      column.deflates = true;
      hasGuess = hasGuess || column.judge() == Outcome::Accepted;
    }
    prospect_.pairs = window_.mostPairs();
    prospect_.isFilling = prospect_.pairs < window_.capacity();
    if (hasGuess)
      state_ =
          window_.needs().adjointProducts ? policy_.choose(wish_, prospect_) : Deflation::NoGain;
    return isOn();
  }

  /// A guess that goes a good part of the way with stale pairs is best left so: once some are
  /// fresh, all must be kept fresh.
  bool repaysRefresh(const std::vector<ColumnResiduals>& columns) const {
    const bool guessesWell =
        std::all_of(columns.begin(), columns.end(), [this](const ColumnResiduals& column) {
          return logRatio(column.plain.norm(1), column.plain.norm(0)) > prospect_.depth / 4;
        });
    return wish_ == Deflate::Always ||
           (!guessesWell && policy_.hope(prospect_) > 2 * prospect_.work.refresh(prospect_.pairs));
  }

  enum class Pairing { Trusted, Checked, Stale };

  /// Picks the directions. Unless they are trusted, it has overwritten the work vectors.
  Pairing selectDirections(const std::vector<ColumnResiduals>& columns, bool mayRefresh) {
    const bool isSkewed = std::any_of(columns.begin(), columns.end(),
                                      [](const ColumnResiduals& c) { return c.isSkewed(); });
    double gain = std::numeric_limits<double>::max();
    for (const ColumnResiduals& column : columns) {
      if (column.guessed) gain = std::min(gain, ratio(column.plain.norm(1), column.plain.norm(0)));
    }
    const bool checks = quality_.isCheckDue(gain) || isSkewed;
    if (checks) quality_.noteError(0);
    select(columns);
    if (!checks) return Pairing::Trusted;
    auto misfit = deflator_->misfit(system_.multiply());
    quality_.noteError(misfit.pair);
    // Where the guess shows no new matrix, the weak directions alone may be at fault.
    if (misfit.direction <= PairQuality::mostMisfit || !isSkewed || !mayRefresh) {
      if (misfit.direction > PairQuality::mostMisfit) quality_.noteError(10 * misfit.pair);
      select(columns);
      if (misfit.direction > PairQuality::mostMisfit)
        misfit = deflator_->misfit(system_.multiply());
    }
    if (misfit.direction <= PairQuality::mostMisfit && deflator_->servesAny())
      return Pairing::Checked;
    quality_.noteDoubt();
    return Pairing::Stale;
  }

  void noteStalePairs() {
    state_ = Deflation::NoBasis;
    policy_.rest(state_);
  }

  /// Keeps the columns that start from their guess as it is. CG needs that.
  void follow(const StartPlan& plan) {
    for (std::size_t j = 0; j < plan.columns() && isOn(); ++j) {
      if (plan.retreat(j) > 0) deflator_->drop(j);
    }
    if (isOn() && !deflator_->servesAny()) state_ = Deflation::NoBasis;
    if (isOn() && plan.isConverged()) state_ = Deflation::NoGain;
  }

  /// Puts the stand-in where the manager will apply it. It ends an attempt that takes far longer
  /// than the `bare` iterations.
  void install(Shown<Vectors>& shown, double bare) {
    if (!isOn()) return;
    const bool isCg = rule_.krylov == Krylov::ConjugateGradients;
    const bool isLeft = isCg && !system_.problem().isRightPrec();
    const auto callers =
        isLeft ? system_.problem().getLeftPrec() : system_.problem().getRightPrec();
    typename Deflator<Vectors>::Action m;
    if (!callers.is_null()) m = system_.action(callers);
    const double usual = std::max(bare, policy_.undeflated(prospect_));
    counts_.assign(window_.columns(), 0);
    (isLeft ? shown.left : shown.right) = Teuchos::rcp(new StandIn<Vectors>(
        system_.b().getMap(), [this, m, isCg, usual](const Vectors& r, Vectors& z) {
          owners_.resize(r.getNumVectors());
          for (std::size_t k = 0; k < owners_.size(); ++k) {
            owners_[k] = system_.columnOf(r, k);
            if (++counts_[owners_[k]] > 2 * usual + 20 && usual > 0) {
              throw AttemptAborted("Wing: the deflated solve crawls, and is repeated bare.");
            }
          }
          isCg ? deflator_->applyForCg(m, r, z, owners_)
               : deflator_->applyForGmres(m, r, z, owners_);
        }));
  }

  /// The deflated attempt went wrong, and the bare solver did better.
  void noteFailure(bool wasBelied) {
    state_ = Deflation::Failed;
    policy_.rest(state_);
    quality_.noteDoubt();
    if (wasBelied) quality_.noteDrift();
  }

  /// Tells the policy of a solve, and adds to the facts what deflation had to do with it.
  void account(SolveFacts& facts) {
    if (facts.converged && !facts.wasted) policy_.observe(state_, prospect_, facts.iterations);
    if (!counts_.empty() && facts.converged) facts.undeflated = policy_.undeflated(prospect_);
    facts.isInsisted = wish_ == Deflate::Always && state_ != Deflation::Unsupported;
  }

 private:
  void select(const std::vector<ColumnResiduals>& columns) {
    if (!deflator_) deflator_.emplace(window_);
    for (std::size_t j = 0; j < columns.size(); ++j) {
      const double reduction =
          std::min(ratio(targetOf(rule_, columns[j]), columns[j].plain.norm(0)), 1.0);
      deflator_->drop(j);
      if (!columns[j].guessed) continue;
      deflator_->select(
          j, quality_.floor(ColumnKernels<Vectors>::epsilon,
                            rule_.needsLinearity ? std::optional(reduction) : std::nullopt));
    }
  }

  Linear& system_;
  Window<Vectors>& window_;
  DeflationPolicy& policy_;
  PairQuality& quality_;
  const StoppingRule& rule_;
  Deflate wish_;
  Prospect prospect_;
  Deflation state_ = Deflation::NoBasis;
  std::optional<Deflator<Vectors>> deflator_;
  typename Deflator<Vectors>::Owners owners_;
  std::vector<int> counts_;  // applications, by column
};

}  // namespace Wing::Details

#endif
