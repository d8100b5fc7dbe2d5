// Deflation within one solve: its self-test, its start, and the preconditioner that Belos gets.
#ifndef WING_DEFLATEDITERATION_HPP
#define WING_DEFLATEDITERATION_HPP

#include <algorithm>
#include <climits>
#include <optional>
#include <vector>

#include "details/coarse/Wing_Deflator.hpp"
#include "details/history/Wing_History.hpp"
#include "details/solve/Wing_NullVectors.hpp"

namespace Wing::Details {

template <class MV>
class DeflatedIteration {
 public:
  DeflatedIteration(const Given<MV>& given, const Plan& plan, System<MV>& system,
                    History<MV>& history)
      : given_(given), plan_(plan), system_(system), history_(history), state_(plan.deflation) {
    if (state_ != Deflation::Disabled && !given.rule.deflation) state_ = Deflation::Unsupported;
  }

  /// Used, or why not.
  Deflation state() const { return state_; }
  bool isOn() const { return state_ == Deflation::Used; }
  /// The plan asked for it, but this matrix has none.
  bool lacksCoarseSpace() const { return lacksCoarseSpace_; }

  /// Zero without a self-test.
  int testIterations() const { return testIterations_; }
  bool hasJustPassed() const { return isOn() && hasTested_; }
  bool hasJustFailed() const { return state_ == Deflation::Failed && hasTested_; }
  /// A matrix that had passed has turned singular.
  bool hasFoundNewNullVector() const { return hasFoundNewNullVector_; }
  /// It has ended the attempt, for taking too long.
  bool hasEnded() const { return hasEnded_; }

  /// Of the column that took most.
  int iterations() const {
    if (counts_.empty()) return 0;
    return *std::max_element(counts_.begin(), counts_.end()) / applicationsOfIteration();
  }

  /// Call once, with the residuals of the guesses. Brings the coarse space up to date, if the plan
  /// has a use for it, and tests it where that is due. Says whether it has overwritten the window's
  /// scratch.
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

    // A null vector that was found is not exact enough to be taken out of a solution.
    if (window.nullSpace().found() > 0) {
      state_ = Deflation::Failed;
      return false;
    }

    const Teuchos::TimeMonitor monitor(history_.timer(Phase::CoarseSpace));
    CoarseSpace<MV>& space = history_.coarseSpace();
    const bool hasUsedScratch =
        space.update({given_.a, given_.system.blocks(), history_.probe().sizes()}, window);
    lacksCoarseSpace_ = space.dimension() == 0;
    if (!lacksCoarseSpace_) deflator_.emplace(space, window.scratch());
    hasTested_ = !lacksCoarseSpace_ && space.isTestDue();
    try {
      if (hasTested_ && !passesSelfTest(window)) state_ = Deflation::Failed;
    } catch (const OutOfMemory&) {
      lacksCoarseSpace_ = true;
    }
    if (lacksCoarseSpace_) state_ = Deflation::NoBasis;
    if (hasTested_ && isOn()) space.notePassedTest();
    if (state_ == Deflation::Failed) space.forgetModes();
    // As any deflated solve that goes wrong, a test is followed by the bare solve.
    for (ColumnResiduals& column : columns) {
      if (window.nullSpace().barsGuesses() || hasBrokenDown_) column.refuse();
    }
    return hasUsedScratch || hasTested_;
  }

  /// Moves x, which has the residual r, to the start that a deflated solve needs.
  void correct(const MV& r, MV& x) { deflator_->correct(r, x); }

  /// Adds the preconditioner.
  ProblemOverrides<MV> install(ProblemOverrides<MV> overrides) {
    if (!isOn()) return overrides;
    return withPreconditioner(std::move(overrides),
                              std::max(plan_.guesses.bareRate * digits_.fromCallersX,
                                       plan_.undeflatedRate * digits_.fromStart));
  }

 private:
  /// The bare solver's answers lie in M range(A). So its answer to A x = A x* is known for
  /// x* = M A B c, and whatever a deflated solve adds to that, no residual shows.
  bool passesSelfTest(Window<MV>& window) {
    const auto& kernels = given_.kernels;
    Scratch<MV>& scratch = window.scratch();
    const Teuchos::RCP<MV> known = scratch.newVector(Side::Solution);
    const Teuchos::RCP<MV> r = scratch.newVector(Side::RightHandSide);
    deflator_->drawFromSpace(*known);
    given_.a.apply(*known, *r);
    const double size = kernels.norms({kernels.read(*r, 0)})[0];
    if (!isFinitePositive(size)) return false;
    kernels.scale(kernels.write(*r, 0), 1 / size);
    kernels.copy(*known, *r);
    for (const PreconditionerSide side : {PreconditionerSide::Left, PreconditionerSide::Right}) {
      if (const Apply<MV> m = system_.preconditioner(side)) {
        m(*r, *known);
        kernels.copy(*r, *known);
      }
    }
    given_.a.apply(*known, *r);
    const std::vector<double> norms = kernels.norms({kernels.read(*known, 0), kernels.read(*r, 0)});
    hasBrokenDown_ = !isFinitePositive(norms[0]) || !isFinitePositive(norms[1]);
    if (hasBrokenDown_) return false;

    const double ofRound = std::max(plan_.guesses.bareRate, plan_.undeflatedRate) *
                           digitsBetween(1, Constants::toleranceOfRound);
    double usual =
        0;  // for all rounds so far; one that may still pass has another for its restarts
    const auto solve = [&](const Teuchos::RCP<MV>& y, const Teuchos::RCP<MV>& b, double tolerance,
                           bool hasStalled) {
      usual += ofRound;
      deflator_->correct(*b, *y);
      given_.a.apply(*y, *r);
      auto* const column = kernels.write(*r, 0);
      kernels.combine(column, {kernels.read(*b, 0), column}, {1.0, -1.0});
      const std::optional<int> count =
          solveOther(system_, given_.rule, scratch, y, b, r, tolerance,
                     withPreconditioner({}, usual + (hasStalled ? 0 : ofRound), testIterations_));
      testIterations_ += count.value_or(iterations());
      if (!count) hasBrokenDown_ = true;
      return count && count >= given_.rule.mostIterations.value_or(INT_MAX) ? std::nullopt : count;
    };
    const double harmless = Constants::mostErrorOfSelfTest * norms[0];
    const Remainder<MV> rest =
        takeOutRange<MV>(given_, *known, harmless, norms[1] / norms[0], solve, window);
    hasFoundNewNullVector_ = rest.isNull && history_.coarseSpace().hasPassedTest();
    // The bare solver resolves a mode that is nearly null, if it lies well above the tolerance. A
    // guess would get it roughly right, and so hide its error.
    const double visible =
        Constants::errorOverTolerance * given_.rule.tolerance * norms[1] / norms[0];
    if (!rest.stalled.is_null() && !rest.isNull && rest.imageOfStalled > visible) {
      addToNullSpace(rest, window);
      window.nullSpace().barGuesses();
    }
    return rest.length <= harmless && rest.stalled.is_null();
  }

  /// It ends an attempt that takes longer than the `usual` iterations without it, of which some may
  /// be `spent`.
  ProblemOverrides<MV> withPreconditioner(ProblemOverrides<MV> overrides, double usual,
                                          int spent = 0) {
    const System<MV>& system = given_.system;
    const bool isLeft = given_.rule.deflation == DeflationForm::Hermitian &&
                        !system.traits().hasRightPreconditioner;
    const Apply<MV> m =
        system.preconditioner(isLeft ? PreconditionerSide::Left : PreconditionerSide::Right);
    const double most = applicationsOfIteration() * (usual - spent + Constants::slackOfDeflation);
    hasEnded_ = false;
    counts_.assign(given_.x0.size(), 0);
    (isLeft ? overrides.left : overrides.right) = [this, m, usual, most](const MV& r, MV& z) {
      for (std::size_t k = 0; k < r.getNumVectors(); ++k) {
        if (++counts_[given_.system.columnOf(r, k)] > most && usual > 0) {
          hasEnded_ = true;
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

  int applicationsOfIteration() const {
    return given_.rule.has(ManagerTraits::AppliesTwice) ? 2 : 1;
  }

  const Given<MV>& given_;
  const Plan& plan_;
  System<MV>& system_;
  History<MV>& history_;
  Deflation state_;
  bool lacksCoarseSpace_ = false;
  bool hasTested_ = false;
  bool hasFoundNewNullVector_ = false;
  bool hasBrokenDown_ = false;  // that test
  bool hasEnded_ = false;
  int testIterations_ = 0;
  Digits digits_;
  std::optional<Deflator<MV>> deflator_;
  std::vector<int> counts_;  // applications, by column
};

}  // namespace Wing::Details

#endif
