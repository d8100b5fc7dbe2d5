// The judge for the guesses of a wrapped solve.
#ifndef WING_SOLVEJUDGE_HPP
#define WING_SOLVEJUDGE_HPP

#include "details/subspace/history/Wing_Cycle.hpp"
#include "details/belos/solve/Wing_Undetermined.hpp"

namespace Wing::Details {

/// Has the guard measure each guess, and keeps the residuals for the plan of the solve.
template <class Types>
class SolveJudge final : public Judge<typename System<Types>::Vectors> {
 public:
  using Vectors = typename System<Types>::Vectors;

  SolveJudge(const System<Types>& system, History<Vectors>& history, ResidualEvaluator<Types>& guard,
             const StoppingRule& rule, const WorkModel& work)
      : system_(system),
        history_(history),
        guard_(guard),
        undetermined_(system, history, guard),
        rule_(rule),
        work_(work) {}

  /// Of the last measurement.
  const std::vector<ColumnResiduals>& columns() const { return columns_; }

  const Vectors* lookAtStart() override {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    if (history_.rowScales().isDue(work_)) {
      Precondition<Vectors> precondition;
      if (system_.isPreconditioned()) {
        precondition = [this](const Vectors& r, Vectors& z) { system_.precondition(r, z); };
      }
      history_.rowScales().probe(*history_.window(), system_.multiply(), precondition);
    }
    guard_.findCallersResidual();
    return &guard_.callersResidual();
  }

  std::optional<std::vector<Staleness>> check(const Predictor<Vectors>& predictor,
                                              Watch watch) override {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    undetermined_.keepNullSpaceAndPresets(predictor);
    auto staleness = measureFor(watch, predictor);
    if (!mayHaveDecoupledRows(predictor, staleness) ||
        !undetermined_.keepDecoupledRows(predictor)) {
      return staleness;
    }
    history_.coarseSpace().forgetModes();
    return measureFor(watch, predictor);
  }

  /// Fills the work vectors of the guard.
  void measure(const Predictor<Vectors>& predictor) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    std::vector<Products> none;
    columns_ = guard_.measure(predictor, caution(), none);
  }

 private:
  std::optional<std::vector<Staleness>> measureFor(Watch watch,
                                                   const Predictor<Vectors>& predictor) {
    // A Galerkin guess shows a change for nothing, so its misfit can wait until it does.
    if (watch == Watch::Nothing ||
        (predictor.minimisesEnergy() && !history_.steering().refresh.isAlert())) {
      measure(predictor);
      const auto hasOrthogonalityDefect = [](const ColumnResiduals& column) { return column.hasOrthogonalityDefect(); };
      if (watch == Watch::Nothing || std::none_of(columns_.begin(), columns_.end(), hasOrthogonalityDefect)) {
        return std::nullopt;
      }
    }
    return measureStaleness(predictor);
  }

  /// A row of zeros or of the identity shows in the residuals. Another diagonal does not, but it
  /// comes with a change of the matrix, and GMRES does not mind it.
  bool mayHaveDecoupledRows(const Predictor<Vectors>& predictor,
                            const std::optional<std::vector<Staleness>>& staleness) const {
    if (!predictor.guessedAny()) return false;
    bool hasChanged = history_.steering().expectsDecoupledRows;
    for (const ColumnResiduals& column : columns_) {
      if (column.hasSuspectRows) return true;
      hasChanged = hasChanged || column.hasOrthogonalityDefect();
    }
    for (std::size_t k = 0; staleness && k < staleness->size(); ++k) {
      hasChanged = hasChanged || (*staleness)[k].provesChange();
    }
    return hasChanged && rule_.krylov != Krylov::Gmres && undetermined_.unsolvesRows(predictor);
  }

  std::vector<Staleness> measureStaleness(const Predictor<Vectors>& predictor) {
    std::vector<Products> misfits = predictor.localMisfits();
    columns_ = guard_.measure(predictor, caution(), misfits);
    std::vector<Staleness> staleness;
    for (std::size_t j = 0; j < misfits.size(); ++j) {
      const ColumnResiduals& column = columns_[j];
      if (!column.guessed) continue;
      staleness.push_back({column.plain.norm(0), predictor.expectation(j, misfits[j]),
                           targetOf(rule_, column), column.orthogonalityDefect && !column.hasOrthogonalityDefect()});
    }
    return staleness;
  }

  Caution caution() const {
    const Steering& steering = history_.steering();
    return {steering.balance.margin(),
            rule_.tests.empty() ? std::optional(steering.bare.mostGain()) : std::nullopt,
            steering.stepBound.mostStretch()};
  }

  const System<Types>& system_;
  History<Vectors>& history_;
  ResidualEvaluator<Types>& guard_;
  Undetermined<Types> undetermined_;
  const StoppingRule& rule_;
  const WorkModel& work_;
  std::vector<ColumnResiduals> columns_;
};

}  // namespace Wing::Details

#endif
