// The judge for the guesses of a wrapped solve.
#ifndef WING_SOLVEJUDGE_HPP
#define WING_SOLVEJUDGE_HPP

#include "details/history/Wing_Cycle.hpp"
#include "details/solve/Wing_Guard.hpp"

namespace Wing::Details {

/// Has the guard measure each guess, and keeps the residuals for the plan of the solve.
template <class Types>
class SolveJudge final : public Judge<typename System<Types>::Vectors> {
 public:
  using Vectors = typename System<Types>::Vectors;

  SolveJudge(const System<Types>& system, History<Vectors>& history, Guard<Types>& guard,
             const StoppingRule& rule, const WorkModel& work)
      : system_(system), history_(history), guard_(guard), rule_(rule), work_(work) {}

  /// Of the last measurement.
  const std::vector<ColumnResiduals>& columns() const { return columns_; }

  const Vectors* lookAtStart() override {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    if (system_.isPreconditioned() && history_.rowScales().isDue(work_)) {
      history_.rowScales().probe(*history_.window(), system_.multiply());
    }
    guard_.findCallersResidual();
    return &guard_.callersResidual();
  }

  std::optional<std::vector<Staleness>> check(const Predictor<Vectors>& predictor,
                                              Watch watch) override {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    PresetSearch& presets = history_.steering().presets;
    if (predictor.guessedAny() && presets.isDue() &&
        history_.options().method->pairs == Pairs::Solutions) {
      presets.noteResult(guard_.keepPresetRows(predictor));
    }
    // A Galerkin guess shows a change for nothing, so its misfit can wait until it does.
    if (watch == Watch::Nothing ||
        (predictor.minimisesEnergy() && !history_.steering().refresh.isAlert())) {
      measure(predictor);
      const auto isSkewed = [](const ColumnResiduals& column) { return column.isSkewed(); };
      if (watch == Watch::Nothing || std::none_of(columns_.begin(), columns_.end(), isSkewed)) {
        return std::nullopt;
      }
    }
    return measureStaleness(predictor);
  }

  /// Fills the work vectors of the guard.
  void measure(const Predictor<Vectors>& predictor) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    std::vector<Products> none;
    columns_ = guard_.measure(predictor, caution(), none);
  }

 private:
  std::vector<Staleness> measureStaleness(const Predictor<Vectors>& predictor) {
    std::vector<Products> misfits = predictor.localMisfits();
    columns_ = guard_.measure(predictor, caution(), misfits);
    std::vector<Staleness> staleness;
    for (std::size_t j = 0; j < misfits.size(); ++j) {
      const ColumnResiduals& column = columns_[j];
      if (!column.guessed) continue;
      staleness.push_back({column.plain.norm(0), predictor.expectation(j, misfits[j]),
                           targetOf(rule_, column), column.skew && !column.isSkewed()});
    }
    return staleness;
  }

  Caution caution() const {
    const Steering& steering = history_.steering();
    return {steering.balance.margin(),
            rule_.tests.empty() ? std::optional(steering.bare.mostGain()) : std::nullopt};
  }

  const System<Types>& system_;
  History<Vectors>& history_;
  Guard<Types>& guard_;
  const StoppingRule& rule_;
  const WorkModel& work_;
  std::vector<ColumnResiduals> columns_;
};

}  // namespace Wing::Details

#endif
