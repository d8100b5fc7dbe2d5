// One system's use of a history: fit, refresh and store.
#ifndef WING_PREDICTION_HPP
#define WING_PREDICTION_HPP

#include "details/history/Wing_CorrectionPredictor.hpp"
#include "details/history/Wing_History.hpp"
#include "details/history/Wing_SolutionPredictor.hpp"

namespace Wing::Details {

/// Holds the spare slots while it lives. Call form() or offer(), and then one store. All are
/// collective, and need a history with a window that is bound to the vectors.
template <class MV>
class Prediction {
 public:
  /// Gives the window the fit and the size of the plan.
  Prediction(History<MV>& history, Holder holder, const Plan& plan, Multiply<MV> multiply)
      : history_(history),
        claim_(history.claim(holder)),
        plan_(plan),
        multiply_(std::move(multiply)),
        isProbeDue_(plan.probesOperator) {
    if (history.window() == nullptr) return;
    if (options().method->pairs() == Pairs::Corrections) adoptFit();
    if (holder == Holder::Solve) refreshIfOrdered();
  }

  /// False once the history has gone on without it.
  bool isOpen() const { return history_.honours(claim_); }
  bool hasRefreshed() const { return hasRefreshed_; }
  bool isProbeDue() const { return isProbeDue_; }
  bool expectsChange() const {
    return plan_.expectsChange || (findings_.drift && findings_.drift->isOngoing);
  }
  const MatrixFindings& findings() const { return findings_; }
  const Predictor<MV>& predictor() const { return *predictor_; }

  /// Whether the guesses are to be held against what the fit expects of them.
  bool watchesStaleness() const {
    return multiply_.exists() && !hasRefreshed_ && predictor_->guessedAny() && detectsChange();
  }

  /// Before form(), where the caller or the window calls for it whatever the residual will be.
  void refreshIfOrdered() {
    if (multiply_.exists() && plan_.activity == Activity::Guess && window().mostPairs() > 0 &&
        window().needs().probe &&
        (options().refresh() == Refresh::Always || window().awaitsRefresh())) {
      refresh();
    }
  }

  /// Before form(). It overwrites the work vectors.
  void probe(const Precondition<MV>& precondition) {
    if (plan_.probesOperator && precondition && options().method->kind == MethodKind::Automatic) {
      history_.setPreconditioning(probePreconditioner(window().slots(), precondition));
    }
    findings_.wasProbed = history_.rowScales().probe(window(), multiply_, precondition);
    isProbeDue_ = false;
  }

  /// Writes the guesses into x. `residual` is that of x, and lives until the store; or null, for a
  /// guess that owes nothing to x.
  void form(const MV& b, MV& x, const MV* residual) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Form));
    if (predictor_ == nullptr && residual != nullptr &&
        options().method->pairs() == Pairs::Corrections) {
      predictor_ = &corrections_.emplace(window(), b, *residual, multiply_);
    } else if (predictor_ == nullptr) {
      const bool mayGoBack =
          *claim_ == Holder::Solve || (multiply_.exists() && !hasRefreshed_ && detectsChange());
      predictor_ = &solutions_.emplace(window(), b, mayGoBack ? OldX::Keep : OldX::Drop);
    }
    predictor_->form(x, plan_);
  }

  /// For guesses that no wrapped solver will measure: one application, and two reductions.
  std::vector<Staleness> measureStaleness(const MV& b, const MV& x) const {
    std::vector<Products> misfits = predictor_->localMisfits();
    window().kernels().reduce(misfits);
    MV& residual = *window().slots().work(Work::Residual);
    multiply_.apply(x, residual);
    residual.update(1, b, -1);
    std::vector<typename MV::mag_type> norms(window().columns());
    residual.norm2(Teuchos::arrayViewFromVector(norms));
    std::vector<Staleness> staleness;
    for (std::size_t j = 0; j < norms.size(); ++j) {
      if (!predictor_->guessed(j)) continue;
      const auto norm = static_cast<double>(norms[j]);
      staleness.push_back({norm, predictor_->expectation(j, misfits[j]), norm});
    }
    return staleness;
  }

  /// After a refresh x is the caller's again, and form() must follow.
  bool refreshIfDue(MV& x, const std::vector<Staleness>& staleness) {
    const DriftVerdict verdict = judgeDrift(plan_.drift, staleness, plan_.refreshPrices);
    findings_.drift = verdict.drift;
    if (!verdict.isRefreshDue) return false;
    predictor_->withdraw(x);
    refresh();
    return true;
  }

  /// After form(), in the work vectors. Where what is known of the null space no longer holds, x is
  /// the caller's again, and probe() and form() must follow.
  void checkNullSpace(MV& x, const Precondition<MV>& precondition) {
    if (isProbeDue_ || history_.rowScales().confirmsNullSpace(window(), multiply_, precondition))
      return;
    predictor_->withdraw(x);
    isProbeDue_ = true;
  }

  /// Prepares the store of a pair whose x needs no guess.
  void offer(const MV& b) {
    predictor_ = &solutions_.emplace(window(), b, OldX::Drop);
    solutions_->project(b);
  }

  /// In a wrapped solve: once any column has a guess, all get the caller's x back, bit for bit.
  void restore(MV& x) const {
    if (predictor_ != nullptr) predictor_->restore(x);
  }

  /// See Predictor. It is the first half of the store.
  std::optional<std::vector<EndNorms>> endsWithin(const MV& x,
                                                  const std::vector<EndNorms>& limits) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Store));
    return predictor_->endsWithin(x, limits);
  }

  /// After a solve that Wing has watched. Says for each column whether its pair was kept.
  std::vector<bool> store(const MV& x, const std::vector<ColumnResult>& results) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Store));
    std::vector<bool> kept = predictor_->store(x, results, multiply_);
    if (std::find(kept.begin(), kept.end(), true) != kept.end()) {
      history_.coarseSpace().countCorrection();
      checkDefiniteness(multiply_);
    }
    return kept;
  }

  /// After a caller's own solve, of which Wing knows the relative residual at most. The caller may
  /// have handed over another matrix since form().
  void storeUnseen(const MV& x, std::optional<double> residual, const Multiply<MV>& multiply) {
    const MethodNeeds& needs = window().needs();
    const PairResiduals residuals(window().columns(), residual.value_or(0));
    const bool wantsImage =
        needs.exactPairs ||
        (!residual && (needs.precision == Precision::Doubled || detectsChange()));
    if (wantsImage && multiply.exists()) {
      solutions_->storeExactly(x, multiply, residuals);
      checkDefiniteness(multiply);
    } else {
      solutions_->storeWithB(x, residuals, Finiteness::Check);
    }
  }

 private:
  Window<MV>& window() const { return *history_.window(); }
  const Options& options() const { return history_.options(); }

  bool detectsChange() const {
    return options().refresh() == Refresh::Automatic && window().needs().probe;
  }

  void adoptFit() {
    if (*claim_ == Holder::Caller) window().restoreSolutions();
    const bool wasExact = window().needs().exactPairs;
    window().adopt(fitFor(plan_.criterion), plan_.window);
    if (window().needs().exactPairs && !wasExact && multiply_.exists() &&
        options().refresh() != Refresh::Never) {
      const Teuchos::TimeMonitor monitor(history_.timer(Phase::Refresh));
      window().refresh(multiply_);
    }
  }

  void refresh() {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Refresh));
    window().refresh(multiply_);
    hasRefreshed_ = true;
    // A matrix that has jumped may have brought new scales, and uneven ones may have moved.
    isProbeDue_ = isProbeDue_ || !expectsChange() || history_.rowScales().areUneven();
  }

  void checkDefiniteness(const Multiply<MV>& multiply) {
    if (window().criterion() != Criterion::Energy || !plan_.checksDefiniteness) return;
    const std::optional<bool> isIndefinite = window().provesIndefinite(multiply);
    findings_.definiteness = Definiteness::NoSign;
    if (isIndefinite)
      findings_.definiteness = *isIndefinite ? Definiteness::Indefinite : Definiteness::FalseAlarm;
  }

  History<MV>& history_;
  Claim claim_;
  Plan plan_;
  Multiply<MV> multiply_;
  std::optional<SolutionPredictor<MV>> solutions_;
  std::optional<CorrectionPredictor<MV>> corrections_;
  Predictor<MV>* predictor_ = nullptr;  // one of the two
  MatrixFindings findings_;
  bool isProbeDue_;
  bool hasRefreshed_ = false;
};

}  // namespace Wing::Details

#endif
