// A system that nearly repeats the last, and is not started from its x, is a finite difference.
// The change may lie below the tolerance, and the caller will divide by it.
//
// With w = (b - A x_last) - r_last, Wing solves for b + (K - 1) w as for any b, and moves x_last
// the K-th part of the way to that answer. So the change of x is K times as accurate, and the
// residual lies between those of two solves.
#ifndef WING_FINITEDIFFERENCE_HPP
#define WING_FINITEDIFFERENCE_HPP

#include <functional>

#include "details/solve/Wing_Attempts.hpp"
#include "details/solve/Wing_Solve.hpp"

namespace Wing::Details {

template <class MV>
bool holdsLatestSolution(Window<MV>& window) {
  for (std::size_t j = 0; j < window.columns(); ++j) {
    if (!window.previous(j).last || !window.previous(j).last->isLatest) return false;
  }
  return window.holds() == Pairs::Corrections;
}

/// r = b - A x_last. It overwrites the scratch's v.
template <class MV>
void findResidualOfLast(const System<MV>& system, Window<MV>& window, MV& r) {
  for (std::size_t j = 0; j < window.columns(); ++j)
    window.kernels().copy(window.scratch().v(j), window.spare(j, Side::Solution));
  findResidual(system, window.kernels(), window.scratch().v(), r);
}

/// The largest of the columns, relative to the last b.
template <class MV>
double relativeChange(Window<MV>& window, const double* squares) {
  double largest = 0;
  for (std::size_t j = 0; j < window.columns(); ++j) {
    if (!isFinite(squares[j])) return squares[j];
    largest = std::max(largest, ratio(std::sqrt(squares[j]), window.previous(j).last->normOfB));
  }
  return largest;
}

/// K, and w in place of r_last in the scratch's image; or nothing. One reduction, and where b has
/// hardly changed, an application and a reduction more.
template <class MV>
std::optional<double> findMagnification(System<MV>& system, const StoppingRule& rule,
                                        Window<MV>& window, Repeats& repeats) {
  const auto& kernels = window.kernels();
  Scratch<MV>& scratch = window.scratch();
  const std::size_t columns = window.columns();
  const bool hasResidual = std::exchange(window.previous(0).last->hasResidual, false);
  std::vector<double> squares(columns + 1);
  for (std::size_t j = 0; j < columns; ++j) {
    squares[j] = kernels.localSquaredDistance(kernels.read(system.b(), j),
                                              window.spare(j, Side::RightHandSide));
    squares[columns] +=
        kernels.localSquaredDistance(kernels.read(system.x(), j), window.spare(j, Side::Solution));
  }
  kernels.reduce(squares);
  if (squares[columns] == 0) {
    repeats = {};
    return std::nullopt;
  }
  const bool isAbsolute = rule.tests.back().scale == Scale::One;
  const double tolerance = ratio(rule.tolerance, isAbsolute ? window.previous(0).last->normOfB : 1);
  const auto factorFor = [&](double change) {
    return isFinite(change) ? magnification(repeats, change, tolerance, kernels.epsilon)
                            : std::nullopt;
  };
  double change = relativeChange(window, squares.data());
  if (factorFor(change) && !hasResidual) {
    // A checkpoint has no residual, so a change of the matrix since then goes unseen.
    for (std::size_t j = 0; j < columns; ++j) {
      kernels.combine(scratch.image(j),
                      {kernels.read(system.b(), j), window.spare(j, Side::RightHandSide)},
                      {1.0, -1.0});
    }
  } else if (factorFor(change)) {
    const Teuchos::RCP<MV> r = scratch.newVector(Side::RightHandSide, columns);
    findResidualOfLast(system, window, *r);
    for (std::size_t j = 0; j < columns; ++j) {
      kernels.combine(scratch.image(j), {kernels.read(*r, j), scratch.image(j)}, {1.0, -1.0});
      squares[j] = kernels.localSquare(scratch.image(j)).real.hi;
    }
    kernels.reduce(squares);
    change = relativeChange(window, squares.data());
  }
  const std::optional<double> factor = factorFor(change);
  repeats = updated(repeats, change);
  repeats.staysBare = factor && repeats.wasShortAndBare;
  return repeats.staysBare ? std::nullopt : factor;
}

/// Holds x to the caller's rule, as a guess in place of the caller's `x0`. The manager has work to
/// do only if that rule has become stricter. If it converges, x is the window's last solution.
template <class MV>
Attempt finishFrom(const MV& x0, System<MV>& system, const StoppingRule& rule, Window<MV>& window) {
  const auto& kernels = window.kernels();
  Scratch<MV>& scratch = window.scratch();
  const Teuchos::RCP<MV> r0 = scratch.newVector(Side::RightHandSide, window.columns());
  findResidual(system, kernels, x0, *r0);
  Given<MV> given{system, rule, kernels, operatorsOf(system), system.b(), {}, r0, {}};
  if (rule.readsPreconditioned) {
    const Teuchos::RCP<MV> mr0 = scratch.newVector(Side::RightHandSide, window.columns());
    system.precondition(*r0, *mr0);
    given.mr0 = mr0;
  }
  const Iterate<MV> iterate{system.x(), scratch.image(),
                            rule.readsPreconditioned ? &scratch.vLikeB() : nullptr};
  findResidual(given, iterate);
  preconditionResidual(given, iterate);
  std::vector<Products> sums;
  for (std::size_t j = 0; j < window.columns(); ++j) {
    sums.insert(sums.end(), {localSquares(given, given.b, static_cast<const MV*>(nullptr), j),
                             localSquares(given, *r0, given.mr0.get(), j),
                             localSquares(given, iterate.r, iterate.mr, j)});
  }
  kernels.reduce(sums);
  std::vector<ColumnResiduals> columns;
  std::vector<ResidualNorms> norms;
  for (std::size_t j = 0; j < window.columns(); ++j) {
    norms.push_back(normsOf(sums[3 * j + 2]));
    columns.push_back({rootOf(sums[3 * j][0]), true, normsOf(sums[3 * j + 1]), norms[j], {}});
  }
  const StartingPoint start(rule, columns, std::vector<double>(columns.size()), norms, false);
  Attempt attempt{Belos::Converged, 0, {}, start.achievedAtStart()};
  if (!start.isConverged()) {
    const auto result =
        system.attempt(rule, start.tolerance(), overridesFor(given, start, iterate));
    if (!result) return {};
    attempt = {*result, system.iterations(), {}, achievedTolOf(given, start)};
  }
  for (std::size_t j = 0; j < columns.size() && attempt.result == Belos::Converged; ++j) {
    const double normOfB = columns[j].normOfB;
    window.keepLast(j, iterate.x, given.b, {normOfB, ratio(norms[j].plain, normOfB), true});
  }
  return attempt;
}

/// w stands in the scratch's image. Unless the result has converged, x is the caller's.
template <class MV>
SolveResult solveMagnified(System<MV>& system, const StoppingRule& rule, History<MV>& history,
                           double factor, const std::function<SolveResult()>& solve) {
  Window<MV>& window = *history.window();
  const auto& kernels = window.kernels();
  Scratch<MV>& scratch = window.scratch();
  const std::size_t columns = window.columns();
  MV& x = system.x();
  const Teuchos::RCP<MV> x0 = scratch.newVector(Side::Solution, columns);
  const Teuchos::RCP<MV> last = scratch.newVector(Side::Solution, columns);
  const Teuchos::RCP<MV> b = scratch.newVector(Side::RightHandSide, columns);
  const Teuchos::RCP<MV> r = scratch.newVector(Side::RightHandSide, columns);
  kernels.copy(*x0, x);
  findResidual(system, kernels, x, *r);
  for (std::size_t j = 0; j < columns; ++j) {
    kernels.copy(kernels.write(*last, j), window.spare(j, Side::Solution));
    kernels.combine(kernels.write(*b, j), {scratch.image(j), kernels.read(system.b(), j)},
                    {factor - 1, 1.0});
    kernels.combine(kernels.write(*r, j), {scratch.image(j), kernels.read(*r, j)},
                    {factor - 1, 1.0});
  }
  ProblemOverrides<MV> magnified = residualsToShow(system, scratch, r);
  magnified.b = b;
  const auto giveBack = [&] {
    kernels.copy(x, *x0);
    system.publishX();
  };
  try {
    std::shared_ptr<void> posed = system.pose(magnified);
    SolveResult solved = solve();
    posed.reset();
    // Such an estimate must come from the caller's own system.
    if (system.keys().estimatesCondition()) solved.result = Belos::Unconverged;
    if (solved.result == Belos::Converged) {
      for (std::size_t j = 0; j < columns; ++j) {
        auto* const column = kernels.write(x, j);
        kernels.combine(column, {column, kernels.read(*last, j)}, {1.0, -1.0});
        kernels.combine(column, {column, kernels.read(*last, j)}, {1 / factor, 1.0});
      }
      const Claim claim = history.claim(Holder::Solve);
      const Attempt attempt = finishFrom(*x0, system, rule, window);
      solved.result = attempt.result;
      solved.answers = {solved.answers.skippedManager && attempt.iterations == 0,
                        attempt.achievedTol, solved.report.iterations += attempt.iterations};
    }
    solved.result == Belos::Converged ? system.publishX() : giveBack();
    return solved;
  } catch (...) {
    giveBack();
    throw;
  }
}

/// `solve` solves the system that is posed when it is called.
template <class MV>
SolveResult solveWatchingForDifferences(System<MV>& system, History<MV>& history,
                                        const StoppingRule& rule,
                                        const std::function<SolveResult()>& solve) {
  // A solver that is nested in `solve` may replace the window.
  const auto window = [&]() -> Window<MV>& { return *history.window(); };
  const auto isWatched = [&] {
    return history.state().repeats.isWatched && history.window() && holdsLatestSolution(window()) &&
           !rule.tests.empty() && takesOtherSystems(system, rule);
  };
  std::optional<SolveResult> solved;
  try {
    if (isWatched()) {
      ControlState state = history.state();
      const std::optional<double> factor = findMagnification(system, rule, window(), state.repeats);
      history.setState(state);
      if (factor) solved = solveMagnified(system, rule, history, *factor, solve);
    }
  } catch (const OutOfMemory&) {
    solved.reset();  // and x is the caller's
  }
  if (!solved || solved->result != Belos::Converged) {
    const int lost = solved ? solved->report.iterations : 0;
    solved = solve();
    if (lost > 0) solved->addLost(lost);
  }
  if (isWatched()) {
    const Teuchos::TimeMonitor monitor(history.timer(Phase::Store));
    findResidualOfLast(system, window(), window().scratch().image());
    window().previous(0).last->hasResidual = true;
  }
  return *solved;
}

}  // namespace Wing::Details

#endif
