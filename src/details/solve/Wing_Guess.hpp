// From the caller's x to a guess, with its true residual.
#ifndef WING_GUESS_HPP
#define WING_GUESS_HPP

#include <algorithm>
#include <functional>
#include <vector>

#include "details/history/Wing_History.hpp"
#include "details/history/Wing_Predictor.hpp"
#include "details/solve/Wing_Residuals.hpp"

namespace Wing::Details {

struct Guess {
  std::vector<ColumnResiduals> columns;
  /// Of the columns that have a guess, where they were held against what the fit expected.
  std::vector<Staleness> staleness{};
  MatrixFindings findings{};
};

/// Takes out of x - x0 what a solver would have left alone: the null space, and decoupled rows. The
/// matrix does not determine x in a row of zeros. And where a row holds a boundary value but its
/// column is not eliminated, CG converges only if that row stays solved.
template <class MV>
void keepUndetermined(const Given<MV>& given, const History<MV>& history,
                      const Predictor<MV>& predictor, const Iterate<MV>& iterate) {
  const auto& kernels = given.kernels;
  for (std::size_t j = 0; j < given.x0.size(); ++j) {
    if (!predictor.guessed(j)) continue;
    history.window()->nullSpace().removeFrom(kernels, kernels.write(iterate.x, j), given.x0[j]);
    if (!history.probe().hasDecoupledRows()) continue;
    keepSolvedRows(typename MV::execution_space(), kernels.rows(), stepOf(given, iterate, j),
                   history.probe().sizes());
  }
}

/// One reduction. With a guess in x, also one application, and one of the preconditioner if the
/// rule reads that residual.
template <class MV>
Guess measureGuess(const Given<MV>& given, const Safeguards& safeguards, const Probe<MV>& probe,
                   const Predictor<MV>& predictor, bool findsStaleness,
                   const Iterate<MV>& iterate) {
  enum List : std::size_t { Callers, OfGuess, OfStep, Scaled, Work, Misfit, Lists };
  const auto& kernels = given.kernels;
  const std::size_t columns = given.x0.size();
  std::vector<Products> sums(Lists * columns);
  const bool findsOwnMr0 = iterate.mr != nullptr && given.mr0.is_null();
  if (findsOwnMr0) given.a.precondition(*given.r0, *iterate.mr);
  for (std::size_t j = 0; j < columns; ++j) {
    Products* const own = &sums[Lists * j];
    if (iterate.mr != nullptr || !predictor.normOfResidual(j)) {
      own[Callers] = localSquares(given, *given.r0, findsOwnMr0 ? iterate.mr : given.mr0.get(), j);
    }
    if (findsStaleness) own[Misfit] = {predictor.localMisfit(j)};
  }
  if (predictor.guessedAny()) {
    findResidual(given, iterate);
    preconditionResidual(given, iterate);
  }
  for (std::size_t j = 0; j < columns; ++j) {
    if (!predictor.guessed(j)) continue;
    Products* const own = &sums[Lists * j];
    own[OfGuess] = localSquares(given, iterate.r, iterate.mr, j);
    const auto step = stepOf(given, iterate, j);
    for (const double sum : measureStep(typename MV::execution_space(), kernels.rows(), step).at) {
      own[OfStep].push_back(asProduct(sum));
    }
    if (predictor.fit(j).energy) {
      own[Work] = kernels.localDots({step.x, step.x0}, step.r, Precision::Doubled);
    }
    if (!watchesSmallRows(given, probe)) continue;
    own[Scaled] = localScaledSquares(given, probe, iterate.r, j);
  }
  kernels.reduce(sums);

  const StoppingRule& rule = given.rule;
  const bool isCg = rule.manager->krylov == Krylov::ConjugateGradients;
  const StartBounds bounds{safeguards.rows.margin,
                           rule.tests.empty() ? std::optional(safeguards.gain.most) : std::nullopt,
                           safeguards.stretch,
                           isCg ? Constants::growthUnderCg : Constants::growthUnderOthers};
  Guess guess;
  for (std::size_t j = 0; j < columns; ++j) {
    const Products* const own = &sums[Lists * j];
    const double known = predictor.normOfResidual(j).value_or(0);
    const ResidualNorms callers =
        own[Callers].empty() ? ResidualNorms{known, known} : normsOf(own[Callers]);
    ColumnResiduals& column = guess.columns.emplace_back(
        ColumnResiduals{predictor.normOfB(j), predictor.guessed(j), callers, callers, bounds});
    if (!column.guessed) continue;
    column.guess = normsOf(own[OfGuess]);
    column.step = rootOf(own[OfStep][StepMeasures::Square]);

    column.hasSuspectRows = own[OfStep][StepMeasures::Suspects].real.hi > 0;
    column.hasBalancedImage = std::abs(own[OfStep][StepMeasures::SumOfImage].real.hi) <=
                              std::sqrt(kernels.epsilon) * std::max(column.normOfB, callers.plain);
    if (const std::optional<double> energy = predictor.fit(j).energy) {
      const double work = (own[Work][0].real - own[Work][1].real).hi;
      column.orthogonalityDefect = *energy != 0 ? work / *energy : -1;
    }
    if (!own[Scaled].empty())
      column.scaledShare = ratio(rootOf(own[Scaled][0]), rootOf(own[Scaled][1]));
    if (!findsStaleness) continue;
    guess.staleness.push_back({column.guess.plain, predictor.expectation(j, own[Misfit][0]),
                               callers.plain, targetOf(rule, column),
                               column.orthogonalityDefect && !column.hasOrthogonalityDefect()});
  }
  return guess;
}

/// A wall may have opened or closed since the last probe, or a row have lost its neighbours. That
/// shows as a change of the matrix, unless the step vanishes at the wall, or nothing looks for one.
/// Then it shows in the step's image.
template <class MV>
bool castsDoubtOnProbe(const Guess& guess, const History<MV>& history) {
  const bool hasLevel = history.window()->nullSpace().hasLevel();
  const bool restrainsGuess = hasLevel || history.probe().hasDecoupledRows();
  const auto shows = [&](const ColumnResiduals& column) {
    return column.hasOrthogonalityDefect() || column.hasSuspectRows ||
           (restrainsGuess && column.guessed && !column.isCloser()) ||
           (!hasLevel && column.hasBalancedImage);
  };
  return history.probe().doRowsComeAndGo() ||
         std::any_of(guess.columns.begin(), guess.columns.end(), shows) ||
         std::any_of(guess.staleness.begin(), guess.staleness.end(),
                     std::mem_fn(&Staleness::suggestsChange));
}

/// Whether what the last probe found still holds. If so, a level has the weights of the present
/// preconditioner, and the iterate its plain residual. Two applications and one reduction, one
/// of each for every null vector that was found, and an application where the guess has suspect
/// rows.
template <class MV>
bool confirmsProbe(const Given<MV>& given, const Guess& guess, const History<MV>& history,
                   const Predictor<MV>& predictor, const Iterate<MV>& iterate) {
  Scratch<MV>& scratch = history.window()->scratch();
  NullSpace<MV>& nullSpace = history.window()->nullSpace();
  if (!nullSpace.recheck(given.a.apply, scratch)) return false;
  if (nullSpace.weights() != nullptr &&
      nullSpace.setLevel(given.kernels, history.probe().weightsOfLevel(given.a, scratch))) {
    keepUndetermined(given, history, predictor, iterate);
  }
  double newZeroRows = 0;
  if (std::any_of(guess.columns.begin(), guess.columns.end(),
                  std::mem_fn(&ColumnResiduals::hasSuspectRows))) {
    newZeroRows =
        countNewZeroRows(typename MV::execution_space(), given.kernels.rows(),
                         scratch.applyToNoise(given.a.apply, {}), history.probe().sizes());
  }
  const auto* const rowSums = scratch.applyToOnes(given.a.apply);
  given.kernels.copy(scratch.v(0), rowSums);
  findResidual(given, iterate);
  std::vector<Step<typename Given<MV>::Scalar>> steps;
  for (std::size_t j = 0; j < given.x0.size(); ++j) {
    if (predictor.guessed(j)) steps.push_back(stepOf(given, iterate, j));
  }
  return history.probe().agreesWith(given.kernels, nullSpace.hasLevel(), scratch.v(0), steps,
                                    newZeroRows);
}

/// Moves the iterate from the caller's x to the guess: from fresh pairs where that pays, and for
/// the null space of this matrix.
template <class MV>
Guess formGuess(const Given<MV>& given, const Plan& plan, History<MV>& history,
                Predictor<MV>& predictor, const Iterate<MV>& iterate) {
  MatrixFindings found;
  // A matrix that has jumped may have brought new scales, and uneven ones may have moved.
  const auto outdatesProbe = [&] {
    return found.wasRefreshed && !found.wasProbed &&
           (!expectsChange(plan, found) || history.probe().areRowsUneven());
  };
  const auto project = [&](bool probes) {
    if (probes) {
      const auto probed = history.runProbe(plan, given.a);
      found.wasProbed = probed.isFinite;
      found.hasJumped = found.hasJumped || probed.hasOtherDecoupledRows;
    }
    const Teuchos::TimeMonitor monitor(history.timer(Phase::Form));
    predictor.project(given.a.apply, given.b, iterate.x, *given.r0);
    if (plan.activity == Activity::Guess) predictor.form(iterate.x, plan.leastGain);
    keepUndetermined(given, history, predictor, iterate);
  };
  const auto measure = [&](bool findsStaleness) {
    const Teuchos::TimeMonitor monitor(history.timer(Phase::Guard));
    return measureGuess(given, plan.safeguards, history.probe(), predictor, findsStaleness,
                        iterate);
  };

  found.wasRefreshed = history.refreshIfOrdered(plan, given.a);
  project(plan.probesOperator || outdatesProbe());
  const bool watches = !found.wasRefreshed && predictor.guessedAny() && history.detectsChange();
  // A Galerkin guess shows a change for nothing, so its misfit can wait until it does.
  const bool waits = predictor.minimisesEnergy() && !plan.drift.isRecent();
  Guess guess = measure(watches && !waits);
  if (watches && waits &&
      std::any_of(guess.columns.begin(), guess.columns.end(),
                  std::mem_fn(&ColumnResiduals::hasOrthogonalityDefect))) {
    guess = measure(true);
  }

  const bool isInDoubt = predictor.guessedAny() && !found.wasProbed &&
                         (found.wasRefreshed || castsDoubtOnProbe(guess, history));
  bool refreshes = false;
  if (!guess.staleness.empty()) {
    const DriftVerdict verdict = judgeDrift(plan.drift, guess.staleness, plan.refreshPrices);
    found.drift = verdict.drift;
    found.wasRefreshed = refreshes = verdict.isRefreshDue;
  }
  bool probes = refreshes && outdatesProbe();
  if (isInDoubt && !probes) {
    const Teuchos::TimeMonitor monitor(history.timer(Phase::Guard));
    found.wasConfirmed = true;
    probes = !confirmsProbe(given, guess, history, predictor, iterate);
    if (!probes && !refreshes) preconditionResidual(given, iterate);
  }
  if (refreshes || probes) {
    predictor.withdraw(iterate.x);
    if (refreshes) history.refresh(given.a);
    project(probes);
    guess = measure(false);
  }
  for (ColumnResiduals& column : guess.columns) {
    const bool isUnchecked = !plan.canAudit && column.step > longestStep(given.rule, column);
    if (isUnchecked || history.window()->nullSpace().barsGuesses()) column.refuse();
  }
  const bool hasChanged = found.drift && found.drift->solvesSinceChange == 0;
  found.hasJumped =
      found.hasJumped || (hasChanged && plan.drift.solvesSinceChange >= Constants::cycle);
  guess.findings = found;
  return guess;
}

}  // namespace Wing::Details

#endif
