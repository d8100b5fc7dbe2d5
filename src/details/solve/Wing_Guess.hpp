// From the caller's x to the start of a solve.
#ifndef WING_GUESS_HPP
#define WING_GUESS_HPP

#include "details/solve/Wing_DeflatedIteration.hpp"
#include "details/solve/Wing_Undetermined.hpp"

namespace Wing::Details {

struct MeasuredGuess {
  std::vector<ColumnResiduals> columns;
  /// Of the columns that have a guess, where a refresh is allowed and the pairs are in doubt.
  std::optional<std::vector<Staleness>> staleness{};
};

/// The true residuals, in the work vectors. `extraSums` join their reduction.
template <class MV>
std::vector<ColumnResiduals> measureResiduals(SolveContext<MV>& context,
                                              std::vector<Products>* extraSums = nullptr) {
  const Safeguards& bounds = context.plan.safeguards;
  const StartBounds startBounds{
      bounds.rows.margin,
      context.rule.tests.empty() ? std::optional(bounds.gain.most) : std::nullopt,
      bounds.step.mostStretch()};
  std::vector<Products> none;
  return context.residuals.measure(context.predictor(), startBounds,
                                   extraSums != nullptr ? *extraSums : none);
}

template <class MV>
MeasuredGuess measureGuess(SolveContext<MV>& context) {
  const auto& predictor = context.predictor();
  if (!context.prediction.watchesStaleness()) return {measureResiduals(context)};
  // A Galerkin guess shows a change for nothing, so its misfit can wait until it does.
  if (predictor.minimisesEnergy() && !context.plan.drift.isRecent()) {
    std::vector<ColumnResiduals> columns = measureResiduals(context);
    if (std::none_of(columns.begin(), columns.end(),
                     std::mem_fn(&ColumnResiduals::hasOrthogonalityDefect))) {
      return {std::move(columns)};
    }
  }
  std::vector<Products> misfits = predictor.localMisfits();
  std::vector<ColumnResiduals> columns = measureResiduals(context, &misfits);
  std::vector<Staleness> staleness;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const ColumnResiduals& column = columns[j];
    if (!column.guessed) continue;
    staleness.push_back({column.plain.norm(0), predictor.expectation(j, misfits[j]),
                         column.plain.norm(1), targetOf(context.rule, column),
                         column.orthogonalityDefect && !column.hasOrthogonalityDefect()});
  }
  return {std::move(columns), std::move(staleness)};
}

/// A row of zeros or of the identity shows in the residuals. Another diagonal does not, but it
/// comes with a change of the matrix, and GMRES does not mind it.
template <class MV>
bool mayHaveDecoupledRows(const SolveContext<MV>& context, const MeasuredGuess& guess) {
  if (!context.predictor().guessedAny()) return false;
  bool hasChanged = context.history.dirichletRows().expectsDecoupled;
  for (const ColumnResiduals& column : guess.columns) {
    if (column.hasSuspectRows) return true;
    hasChanged = hasChanged || column.hasOrthogonalityDefect();
  }
  if (guess.staleness) {
    hasChanged = hasChanged || std::any_of(guess.staleness->begin(), guess.staleness->end(),
                                           std::mem_fn(&Staleness::provesChange));
  }
  return hasChanged && context.rule.manager->krylov != Krylov::Gmres && unsolvesRows(context);
}

/// Writes into x a guess that leaves alone what the matrix does not determine.
template <class MV>
MeasuredGuess project(SolveContext<MV>& context) {
  {
    const Teuchos::TimeMonitor monitor(context.history.timer(Phase::Guard));
    if (context.prediction.isProbeDue()) context.prediction.probe(preconditionOf(context.system));
    context.residuals.findCallersResidual();
  }
  context.prediction.form(context.system.b(), context.system.x(),
                          &context.residuals.callersResidual());
  const Teuchos::TimeMonitor monitor(context.history.timer(Phase::Guard));
  keepNullSpaceAndPresets(context);
  MeasuredGuess guess = measureGuess(context);
  if (!mayHaveDecoupledRows(context, guess) || !keepDecoupledRows(context)) return guess;
  context.history.coarseSpace().forgetModes();
  return measureGuess(context);
}

/// A wall may have opened or closed since the last probe. That shows as a change of the matrix,
/// unless the step vanishes at the wall; and then it shows in the sum of the step's image.
template <class MV>
bool mayHaveNewNullSpace(const SolveContext<MV>& context, const MeasuredGuess& guess) {
  if (!context.predictor().guessedAny() || context.prediction.findings().wasProbed) return false;
  const bool hasLevel = context.window.nullSpace().level().has_value();
  const auto shows = [hasLevel](const ColumnResiduals& column) {
    return column.hasOrthogonalityDefect() ||
           (hasLevel ? column.guessed && !column.isCloser() : column.hasBalancedImage);
  };
  return context.prediction.hasRefreshed() ||
         std::any_of(guess.columns.begin(), guess.columns.end(), shows) ||
         (guess.staleness && std::any_of(guess.staleness->begin(), guess.staleness->end(),
                                         std::mem_fn(&Staleness::suggestsChange)));
}

/// The guess, from fresh pairs where that pays, and for the null space of this matrix.
template <class MV>
std::vector<ColumnResiduals> formGuess(SolveContext<MV>& context) {
  auto& x = context.system.x();
  MeasuredGuess guess = project(context);
  const bool checksNullSpace = mayHaveNewNullSpace(context, guess);
  const bool isRefreshed = guess.staleness && context.prediction.refreshIfDue(x, *guess.staleness);
  if (checksNullSpace) context.prediction.checkNullSpace(x, preconditionOf(context.system));
  // A solver that finds its own residual has Wing keep the caller's in a work vector too.
  if (isRefreshed || context.prediction.isProbeDue() ||
      (checksNullSpace && context.rule.has(ManagerTraits::IgnoresProblemResidual))) {
    context.prediction.restore(x);
    return project(context).columns;
  }
  if (checksNullSpace) {
    keepNullSpaceAndPresets(context);
    context.residuals.findResiduals();
  }
  return std::move(guess.columns);
}

/// Accepts, damps or refuses each guess, and takes the step in the coarse space.
template <class MV>
StartingPoint moveToStart(SolveContext<MV>& context, DeflatedIteration<MV>& deflation,
                          std::vector<ColumnResiduals> columns) {
  const auto workVectors = deflation.prepare(columns);
  const Teuchos::TimeMonitor monitor(context.history.timer(Phase::Guard));
  if (workVectors == CoarseSpace<MV>::WorkVectors::Overwritten) columns = measureResiduals(context);
  StartingPoint start(context.rule, deflation.marked(std::move(columns)),
                      StartingPoint::Guesses::Use);
  context.residuals.moveTo(context.predictor(), start);
  if (!start.deflates()) return start;
  context.residuals.moveOn([&](const MV& r) { deflation.correct(r); });
  if (start.followsStart()) start.noteCoarseStep(context.residuals.startResiduals());
  return start;
}

}  // namespace Wing::Details

#endif
