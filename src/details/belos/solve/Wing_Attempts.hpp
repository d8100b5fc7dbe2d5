// The calls of the manager for one system: from the guess, and bare if that fails.
#ifndef WING_ATTEMPTS_HPP
#define WING_ATTEMPTS_HPP

#include "details/belos/managers/Wing_Inner.hpp"
#include "details/control/Wing_Steering.hpp"
#include "details/belos/solve/Wing_ThrowWatch.hpp"
#include "details/belos/solve/Wing_Verification.hpp"

namespace Wing::Details {

/// How a call of the manager ended, or the start that needed none.
struct Attempt {
  enum class Fault {
    None,
    Threw,
    Strayed,    ///< deflation has taken x further than the matrix calls for
    FalseConvergence,     ///< the manager reports success, but the true residual is too large
    Unbalanced  ///< the same for the small rows alone
  };

  Belos::ReturnType result = Belos::Unconverged;
  int iterations = 0;
  /// ||b - A x|| of each column, where it converged and no true residual says otherwise.
  std::vector<double> residuals{};
  /// On the caller's scale, where the manager's own answer will not do.
  std::optional<double> achievedTol{};
  std::optional<double> leftover{};  ///< see RowBalance
  Fault fault = Fault::None;
  std::vector<double> steps{};  ///< of each column from the caller's x, where it has strayed

  bool isSolved() const { return !residuals.empty(); }
  void fail(Fault cause) {
    fault = cause;
    residuals.clear();
  }
};

/// How a system was solved, in one attempt or in two.
struct Solved {
  StartPlan plan;  ///< of the last call of the manager
  Attempt last;
  int iterations;                   ///< of all attempts
  std::optional<Attempt> wasted{};  ///< one that had to be repeated
  bool isExcused = false;           ///< see SolveFacts
};

template <class Types>
class Attempts {
 public:
  Attempts(Inner<Types>& inner, System<Types>& system, ResidualEvaluator<Types>& guard,
           const Verification<Types>& verification, const StoppingRule& rule, Steering& steering)
      : inner_(inner),
        system_(system),
        guard_(guard),
        verification_(verification),
        rule_(rule),
        balance_(steering.balance),
        shortfall_(steering.shortfall) {}

  /// For a plan that has converged as it stands.
  static Attempt withoutManager(const StartPlan& plan) {
    const double achieved = plan.achievedAtStart();
    return {Belos::Converged, 0, plan.finalResiduals(achieved), achieved};
  }

  /// `shown` is what the problem shows meanwhile. Whatever the caller's code throws passes through.
  Attempt fromGuess(const StartPlan& plan, const ProblemOverrides<typename System<Types>::Vectors>& shown) {
    Attempt attempt;
    const auto flag = std::make_shared<ThrowFlag>();
    try {
      const Substitution<Types> substitution(system_.problem(), shown);
      std::optional<ThrowWatch<Types>> watch;
      if (rule_.takesFlagging) watch.emplace(system_.problem(), flag);
      attempt.result =
          system_.solveOnX([&] { return inner_.solve(rule_, plan.tolerance(), plan.columns()); });
    } catch (const AttemptAborted&) {
      attempt.fault = Attempt::Fault::Threw;
    } catch (const Belos::BelosError& error) {
      // The "TPETRA ..." solvers raise no error of this type.
      if (!wasRaisedByBelos(error) || flag->isSet || inner_.rules().ignoresProblemResidual()) {
        throw;
      }
      attempt.fault = Attempt::Fault::Threw;
    }
    if (attempt.fault == Attempt::Fault::Threw) return attempt;
    if (plan.deflates()) verification_.keepNullSpace();
    finish(attempt, plan);
    if (attempt.leftover) {
      const bool isBalanced = plan.deflates() ? balance_.acceptsDeflated(*attempt.leftover)
                                              : balance_.accepts(*attempt.leftover);
      if (!plan.deflates()) balance_.observeGuided(*attempt.leftover);
      if (!isBalanced) attempt.fail(Attempt::Fault::Unbalanced);
    }
    if (rule_.reportsAchieved || rule_.trust == Trust::Declared) {
      try {
        attempt.achievedTol = plan.onCallersScale(static_cast<double>(inner_->achievedTol()));
      } catch (const std::runtime_error&) {
        attempt.achievedTol.reset();  // an unknown solver need not have one; the caller's call will say so
      }
    }
    return attempt;
  }

  Attempt bare(const StartPlan& plan) {
    Attempt attempt{system_.solveOnX([this] { return inner_.solveBare(); })};
    finish(attempt, plan);
    if (attempt.leftover) balance_.observeBare(*attempt.leftover);
    return attempt;
  }

  struct Unconverged {
    double share;    ///< of the caller's residual that is left, in the worst column
    bool stands;     ///< a bare solve is not wanted, or would end no better
    bool isExcused;  ///< see SolveFacts
  };

  /// For an attempt from the guess without a fault.
  Unconverged judgeUnconverged(const StartPlan& plan, const Attempt& attempt,
                               double bareIterations) const {
    const std::vector<TrueResidual> residuals = guard_.trueResiduals(Work::Residual);
    const CutShort end{attempt.iterations, plan.largestShare(residuals)};
    if (end.share < 1 && wasStoppedOnPurpose(attempt, bareIterations)) {
      return {end.share, true, false};
    }
    if (hasReachedLimit(attempt) && shortfall_.excuses(end, plan.shareAtTarget())) {
      return {end.share, true, shortfall_.isMatchedBy(end)};
    }
    // The "TPETRA ..." solvers have the caller's residual in a work vector.
    const bool isAtBest = !inner_.rules().ignoresProblemResidual() &&
                          verification_.isAtRoundingError(plan, residuals, attempt.iterations);
    return {end.share, isAtBest, isAtBest};
  }

  /// Returns the share of the caller's residual that it has left.
  double noteUnconvergedBare(const StartPlan& plan, const Attempt& bare, Work scratch) {
    const double share = plan.largestShare(guard_.trueResiduals(scratch));
    if (hasReachedLimit(bare)) shortfall_.noteBare({bare.iterations, share});
    return share;
  }

 private:
  /// Whether the caller has ended an attempt that did not converge. An unknown solver shows that by
  /// stopping with nothing gone wrong, short of its limits and of what a bare solve takes.
  bool wasStoppedOnPurpose(const Attempt& attempt, double bareIterations) const {
    return inner_.wasStopped() ||
           (rule_.isUnknownSolver && attempt.iterations > 0 && attempt.iterations < bareIterations &&
            attempt.iterations < rule_.mostIterations && !inner_->isLOADetected());
  }

  bool hasReachedLimit(const Attempt& attempt) const {
    return rule_.mostIterations && attempt.iterations >= *rule_.mostIterations;
  }

  /// The residual that a manager tracks is as true from a guess as from any start. Deflation may
  /// part it from the true one, and Wing may have misread a manager that it does not know.
  void finish(Attempt& attempt, const StartPlan& plan) {
    attempt.iterations = inner_->getNumIters();
    if (attempt.result != Belos::Converged) {
      if (plan.deflates() && hasStrayed(attempt, plan)) attempt.fail(Attempt::Fault::Strayed);
      return;
    }
    if (attempt.iterations > 0) shortfall_.noteConverged(attempt.iterations / plan.partOfDigits());
    const bool isDeflated = plan.deflates();
    const bool isTrusted =
        rule_.trust == Trust::Known && plan.columns() <= rule_.mostColumnsTrusted && !isDeflated;
    if (!guard_.watchesSmallRows() && isTrusted) {
      // Managers that take the columns one by one report an achievedTol() of 1.
      const double tolerance = plan.tolerance().value_or(rule_.tolerance);
      attempt.residuals = plan.finalResiduals(
          rule_.reportsAchieved ? std::min(tolerance, static_cast<double>(inner_->achievedTol()))
                                : tolerance);
      return;
    }
    if (!guard_.watchesSmallRows() && isDeflated) {
      attempt.residuals = verification_.residualsFromPair(plan).value_or(attempt.residuals);
      if (attempt.isSolved()) return;
    }
    if (isDeflated && hasStrayed(attempt, plan)) return attempt.fail(Attempt::Fault::Strayed);
    const std::vector<TrueResidual> residuals = guard_.trueResiduals(Work::Residual);
    for (const TrueResidual& residual : residuals) attempt.residuals.push_back(residual.norm);
    if (!isTrusted && !verification_.bearsOut(plan, attempt.residuals, attempt.iterations)) {
      return attempt.fail(Attempt::Fault::FalseConvergence);
    }
    attempt.leftover = plan.leftover(residuals);
  }

  bool hasStrayed(Attempt& attempt, const StartPlan& plan) const {
    const std::vector<double> steps = verification_.steps();
    for (std::size_t j = 0; j < steps.size(); ++j) {
      if (isFinite(steps[j]) && steps[j] > plan.longestSolve(j)) {
        attempt.steps = steps;
      }
    }
    return !attempt.steps.empty();
  }

  Inner<Types>& inner_;
  System<Types>& system_;
  ResidualEvaluator<Types>& guard_;
  const Verification<Types>& verification_;
  const StoppingRule& rule_;
  RowBalance& balance_;
  Shortfall& shortfall_;
};

}  // namespace Wing::Details

#endif
