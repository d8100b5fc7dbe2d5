// Deflation within one solve: its start, and the preconditioner that Belos gets.
#ifndef WING_DEFLATEDITERATION_HPP
#define WING_DEFLATEDITERATION_HPP

#include <algorithm>
#include <optional>
#include <vector>

#include "details/coarse/Wing_Deflator.hpp"
#include "details/history/Wing_History.hpp"
#include "details/solve/Wing_Residuals.hpp"

namespace Wing::Details {

template <class MV>
class DeflatedIteration {
 public:
  DeflatedIteration(const Given<MV>& given, const Plan& plan, History<MV>& history)
      : given_(given), plan_(plan), history_(history), state_(plan.deflation) {
    if (state_ != Deflation::Disabled && !given.rule.deflation) state_ = Deflation::Unsupported;
  }

  /// Used, or why not.
  Deflation state() const { return state_; }
  bool isOn() const { return state_ == Deflation::Used; }
  /// The plan asked for it, but this matrix has none.
  bool lacksCoarseSpace() const { return lacksCoarseSpace_; }

  /// Of the column that took most.
  int iterations() const {
    if (counts_.empty()) return 0;
    return *std::max_element(counts_.begin(), counts_.end()) / applicationsOfIteration();
  }

  /// Call once, with the residuals of the guesses. Brings the coarse space up to date, if the plan
  /// has a use for it, and gives the columns its amplification. Says whether it has overwritten the
  /// window's scratch.
  bool prepare(std::vector<ColumnResiduals>& columns) {
    if (state_ == Deflation::Disabled || state_ == Deflation::Unsupported) return false;
    Window<MV>& window = *history_.window();
    const auto anyColumn = [&](auto test) {
      return std::any_of(columns.begin(), columns.end(), test);
    };
    const bool hasNoStart =
        plan_.activity != Activity::Guess || window.mostPairs() == 0 ||
        anyColumn([](const ColumnResiduals& c) { return c.judge() == Outcome::NotFinite; });
    if (hasNoStart || (isOn() && !anyColumn(std::mem_fn(&ColumnResiduals::guessed)))) {
      state_ = Deflation::NoBasis;
    }
    if (!isOn()) return false;
    digits_ = digitsOf(given_.rule, columns);
    if (digits_.fromStart <= plan_.leastDeflatedDigits) {
      state_ = Deflation::NoGain;
      return false;
    }

    const Teuchos::TimeMonitor monitor(history_.timer(Phase::CoarseSpace));
    CoarseSpace<MV>& space = history_.coarseSpace();
    const bool hasUsedScratch =
        space.update({given_.a, given_.system.blocks(), history_.probe().sizes()}, window);
    lacksCoarseSpace_ = space.dimension() == 0;
    // Only a bare solve can judge a guess that was refused for its length.
    const auto needsBareSolve = [&](ColumnResiduals column) {
      column.amplification = space.amplification();
      return column.isTooLong() && mayDrift(given_.rule, column);
    };
    if (lacksCoarseSpace_ || anyColumn(needsBareSolve)) {
      state_ = Deflation::NoBasis;
    } else {
      deflator_.emplace(space, window.scratch());
      for (ColumnResiduals& column : columns) column.amplification = space.amplification();
    }
    return hasUsedScratch;
  }

  /// Moves x, which has the residual r, to the start that a deflated solve needs.
  void correct(const MV& r, MV& x) { deflator_->correct(r, x); }

  /// Adds the preconditioner, which ends an attempt that takes far longer than it would undeflated.
  ProblemOverrides<MV> install(ProblemOverrides<MV> overrides) {
    if (!isOn()) return overrides;
    const System<MV>& system = given_.system;
    const bool isLeft = given_.rule.deflation == DeflationForm::Hermitian &&
                        !system.traits().hasRightPreconditioner;
    const Apply<MV> m =
        system.preconditioner(isLeft ? PreconditionerSide::Left : PreconditionerSide::Right);
    const double usual =
        std::max(plan_.bareRate * digits_.fromCallersX, plan_.undeflatedRate * digits_.fromStart);
    const double most = applicationsOfIteration() *
                        (Constants::slowestDeflation * usual + Constants::slackOfDeflation);
    counts_.assign(given_.x0.size(), 0);
    (isLeft ? overrides.left : overrides.right) = [this, m, usual, most](const MV& r, MV& z) {
      for (std::size_t k = 0; k < r.getNumVectors(); ++k) {
        if (++counts_[given_.system.columnOf(r, k)] > most && usual > 0) {
          throw AttemptAborted("Wing: the deflated solve crawls, and is repeated bare.");
        }
      }
      switch (*given_.rule.deflation) {
        case DeflationForm::Hermitian: return deflator_->applyForCg(m, r, z);
        case DeflationForm::Right: return deflator_->applyOnRight(m, r, z);
        case DeflationForm::Projection: return deflator_->project(m, given_.a.apply, r, z);
      }
    };
    return overrides;
  }

 private:
  int applicationsOfIteration() const {
    return given_.rule.has(ManagerTraits::AppliesTwice) ? 2 : 1;
  }

  const Given<MV>& given_;
  const Plan& plan_;
  History<MV>& history_;
  Deflation state_;
  bool lacksCoarseSpace_ = false;
  Digits digits_;
  std::optional<Deflator<MV>> deflator_;
  std::vector<int> counts_;  // applications, by column
};

}  // namespace Wing::Details

#endif
