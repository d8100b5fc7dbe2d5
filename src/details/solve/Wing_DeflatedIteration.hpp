// Deflation within one solve: its start, and the preconditioner that Belos gets.
#ifndef WING_DEFLATEDITERATION_HPP
#define WING_DEFLATEDITERATION_HPP

#include "details/coarse/Wing_Deflator.hpp"
#include "details/solve/Wing_SolveContext.hpp"

namespace Wing::Details {

template <class MV>
class DeflatedIteration {
 public:
  using WorkVectors = typename CoarseSpace<MV>::WorkVectors;

  explicit DeflatedIteration(SolveContext<MV>& context)
      : context_(context), space_(context.history.coarseSpace()), state_(context.plan.deflation) {
    if (state_ != Deflation::Disabled && !context.rule.deflation) state_ = Deflation::Unsupported;
  }

  /// Used, or why not.
  Deflation state() const { return state_; }
  /// The plan asked for it, but this matrix has none.
  bool lacksCoarseSpace() const { return lacksCoarseSpace_; }
  /// Of the column that took most.
  int iterations() const {
    if (counts_.empty()) return 0;
    return *std::max_element(counts_.begin(), counts_.end()) / applicationsOfIteration();
  }

  /// Call once, with the residuals of the guesses. Brings the coarse space up to date, if the plan
  /// has a use for it.
  WorkVectors prepare(const std::vector<ColumnResiduals>& columns) {
    if (state_ == Deflation::Disabled || state_ == Deflation::Unsupported) return WorkVectors::Kept;
    const auto isNotFinite = [](const ColumnResiduals& c) {
      return c.judge() == Outcome::NotFinite;
    };
    const bool hasNoStart = context_.plan.activity != Activity::Guess ||
                            context_.window.mostPairs() == 0 ||
                            std::any_of(columns.begin(), columns.end(), isNotFinite);
    if (hasNoStart || (isOn() && !context_.predictor().guessedAny())) state_ = Deflation::NoBasis;
    if (!isOn()) return WorkVectors::Kept;
    digits_ = digitsOf(context_.rule, columns);
    if (digits_.fromStart <= context_.plan.leastDeflatedDigits) {
      state_ = Deflation::NoGain;
      return WorkVectors::Kept;
    }

    const Teuchos::TimeMonitor monitor(context_.history.timer(Phase::CoarseSpace));
    const WorkVectors work = space_.update({multiplyOf(context_.system), context_.system.blocks(),
                                            context_.history.rowScales().sizes()},
                                           context_.window);
    lacksCoarseSpace_ = space_.dimension() == 0;
    if (lacksCoarseSpace_) {
      state_ = Deflation::NoBasis;
    } else {
      deflator_.emplace(space_, context_.window.slots());
    }
    return work;
  }

  /// The columns as deflated ones, unless one needs a bare solve to judge its refused guess.
  std::vector<ColumnResiduals> marked(std::vector<ColumnResiduals> columns) {
    if (!isOn()) return columns;
    std::vector<ColumnResiduals> deflated = columns;
    for (ColumnResiduals& column : deflated) {
      column.amplification = space_.amplification();
      if (column.isTooLong() && mayDrift(context_.rule, column)) state_ = Deflation::NoBasis;
    }
    return isOn() ? deflated : columns;
  }

  /// Moves x, which has this residual, to the start that a deflated solve needs.
  void correct(const MV& residual) { deflator_->correct(residual, context_.system.x()); }

  /// Adds the preconditioner, which ends an attempt that takes far longer than it would undeflated.
  ProblemOverrides<MV> install(ProblemOverrides<MV> overrides) {
    if (!isOn()) return overrides;
    const System<MV>& system = context_.system;
    const bool isLeft = context_.rule.deflation == DeflationForm::Hermitian &&
                        !system.traits().hasRightPreconditioner;
    const auto m =
        system.preconditioner(isLeft ? PreconditionerSide::Left : PreconditionerSide::Right);
    const double usual = std::max(context_.plan.bareRate * digits_.fromCallersX,
                                  context_.plan.undeflatedRate * digits_.fromStart);
    const double most = applicationsOfIteration() *
                        (Constants::slowestDeflation * usual + Constants::slackOfDeflation);
    counts_.assign(context_.window.columns(), 0);
    (isLeft ? overrides.left : overrides.right) = [this, m, usual, most](const MV& r, MV& z) {
      for (std::size_t k = 0; k < r.getNumVectors(); ++k) {
        if (++counts_[columnOf(context_.system, r, k)] > most && usual > 0) {
          throw AttemptAborted("Wing: the deflated solve crawls, and is repeated bare.");
        }
      }
      apply(m, r, z);
    };
    return overrides;
  }

 private:
  int applicationsOfIteration() const {
    return context_.rule.has(ManagerTraits::AppliesTwice) ? 2 : 1;
  }
  bool isOn() const { return state_ == Deflation::Used; }

  void apply(const typename Deflator<MV>::Action& m, const MV& r, MV& z) {
    switch (*context_.rule.deflation) {
      case DeflationForm::Hermitian: return deflator_->applyForCg(m, r, z);
      case DeflationForm::Right: return deflator_->applyOnRight(m, r, z);
      case DeflationForm::Projection:
        return deflator_->project(m, multiplyOf(context_.system), r, z);
    }
  }

  SolveContext<MV>& context_;
  CoarseSpace<MV>& space_;
  Deflation state_;
  bool lacksCoarseSpace_ = false;
  Digits digits_;
  std::optional<Deflator<MV>> deflator_;
  std::vector<int> counts_;  // applications, by column
};

}  // namespace Wing::Details

#endif
