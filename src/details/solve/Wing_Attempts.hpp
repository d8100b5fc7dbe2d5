// The calls of the manager for one system: from the guess, and bare if that fails.
#ifndef WING_ATTEMPTS_HPP
#define WING_ATTEMPTS_HPP

#include "details/managers/Wing_Inner.hpp"
#include "details/policies/Wing_RowBalance.hpp"
#include "details/solve/Wing_Guard.hpp"

namespace Wing::Details {

/// How a call of the manager ended, or the start that needed none.
struct Attempt {
  enum class Fault {
    None,
    Threw,
    Belied,     ///< the manager reports success, but the true residual is too large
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

  bool isSolved() const { return !residuals.empty(); }
  void fail(Fault cause) {
    fault = cause;
    residuals.clear();
  }
};

template <class Types>
class Attempts {
 public:
  Attempts(Inner<Types>& inner, System<Types>& system, Guard<Types>& guard,
           const StoppingRule& rule, RowBalance& balance)
      : inner_(inner), system_(system), guard_(guard), rule_(rule), balance_(balance) {}

  /// For a plan that has converged as it stands.
  static Attempt withoutManager(const StartPlan& plan) {
    const double achieved = plan.achievedAtStart();
    return {Belos::Converged, 0, plan.finalResiduals(achieved), achieved};
  }

  /// `shown` is what the problem shows meanwhile.
  Attempt fromGuess(const StartPlan& plan, const typename System<Types>::Shown& shown) {
    Attempt attempt;
    try {
      const auto substitution = typename System<Types>::Substitution(system_, shown);
      attempt.result =
          system_.lendX([&] { return inner_.solve(rule_, plan.tolerance(), plan.columns()); });
    } catch (const Belos::BelosError&) {
      attempt.fault = Attempt::Fault::Threw;
      return attempt;
    }
    finish(attempt, plan);
    if (attempt.leftover) {
      const bool isBalanced = plan.deflates() ? balance_.acceptsDeflated(*attempt.leftover)
                                              : balance_.accepts(*attempt.leftover);
      balance_.observeGuided(*attempt.leftover);
      if (!isBalanced) attempt.fail(Attempt::Fault::Unbalanced);
    }
    if (rule_.reportsAchieved || rule_.trust == Trust::Declared) {
      try {
        attempt.achievedTol = plan.onCallersScale(static_cast<double>(inner_->achievedTol()));
      } catch (const std::runtime_error&) {
        attempt.achievedTol.reset();  // a stranger need not have one; the caller's call will say so
      }
    }
    return attempt;
  }

  Attempt bare(const StartPlan& plan) {
    Attempt attempt{system_.lendX([this] { return inner_.solveBare(); })};
    finish(attempt, plan);
    if (attempt.leftover) balance_.observeBare(*attempt.leftover);
    return attempt;
  }

  /// Whether the caller has ended an attempt that did not converge. A stranger shows that by
  /// stopping with nothing gone wrong, short of its limits and of what a bare solve takes.
  bool wasStoppedOnPurpose(const Attempt& attempt, double bareIterations) const {
    if (attempt.fault != Attempt::Fault::None || attempt.result == Belos::Converged) return false;
    return inner_.wasStopped() ||
           (rule_.isStranger && attempt.iterations > 0 && attempt.iterations < bareIterations &&
            attempt.iterations < rule_.mostIterations && !inner_->isLOADetected());
  }

 private:
  void finish(Attempt& attempt, const StartPlan& plan) {
    attempt.iterations = inner_->getNumIters();
    if (attempt.result != Belos::Converged) return;
    const bool isTrusted = rule_.trust == Trust::Known &&
                           plan.columns() <= rule_.mostColumnsTrusted &&
                           !(plan.deflates() && rule_.needsLinearity);
    if (isTrusted && !guard_.watchesSmallRows()) {
      // Managers that take the columns one by one report an achievedTol() of 1.
      const double tolerance = plan.tolerance().value_or(rule_.tolerance);
      attempt.residuals = plan.finalResiduals(
          rule_.reportsAchieved ? std::min(tolerance, static_cast<double>(inner_->achievedTol()))
                                : tolerance);
      return;
    }
    const std::vector<TrueResidual> residuals = guard_.trueResiduals(Work::Residual);
    for (std::size_t j = 0; j < residuals.size(); ++j) {
      attempt.residuals.push_back(residuals[j].norm);
      if (!isTrusted && !plan.isBorneOut(j, residuals[j].norm)) {
        return attempt.fail(Attempt::Fault::Belied);
      }
    }
    attempt.leftover = plan.leftover(residuals);
  }

  Inner<Types>& inner_;
  System<Types>& system_;
  Guard<Types>& guard_;
  const StoppingRule& rule_;
  RowBalance& balance_;
};

}  // namespace Wing::Details

#endif
