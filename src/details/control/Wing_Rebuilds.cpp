#include "details/control/Wing_Rebuilds.hpp"

#include <algorithm>
#include <climits>
#include <utility>

namespace Wing::Details {
namespace {

using namespace Constants;

MeanSolve& freshLike(RebuildState& state, const PreconditionedSolve& solve) {
  return solve.wasDeflated ? state.freshDeflated : state.fresh;
}

/// One iteration is the least that any solve takes.
bool showsRate(const PreconditionedSolve& solve) {
  return solve.converged && solve.iterations > 1 && solve.digits > 0;
}

}  // namespace

double priceOfBuild(Preconditioning kind) {
  return kind == Preconditioning::Diagonal ? iterationsOfDiagonalBuild : iterationsOfBuild;
}

bool isBuildDue(const RebuildState& state, const MatrixChange& change, double price) {
  if (!change.canServe || !change.isOld) return !change.canServe;
  // Each such row adds an outlying eigenvalue, which costs an iteration at least.
  return !state.hasConverged || state.backoff.pauseLeft > 0 || change.outliers >= price ||
         state.lostIterations >= price;
}

int mostIterations(const RebuildState& state, double digits, double price) {
  const double usual = std::max(state.longest, state.fresh.rate() * digits);
  return static_cast<int>(std::min<double>(crawlOfSolve * usual + price, INT_MAX));
}

bool isAccurate(const RebuildState& state, const PreconditionedSolve& solve) {
  const double gap = state.gap > residualGap ? scatterOfGap * state.gap : residualGap;
  return solve.converged && solve.gap <= gap &&
         solve.smallRows <= scatterOfSmallRows * state.smallRows;
}

bool isMeasuring(const RebuildState& state) {
  const bool isKnown = std::max(state.fresh.count, state.freshDeflated.count) == cycle;
  return state.freshSolves < (isKnown ? 1 : cycle) || !state.hasConverged;
}

RebuildState afterBuild(RebuildState state, bool isNewMatrix, double price) {
  Backoff& backoff = state.backoff;
  backoff.pauseLeft = std::max(backoff.pauseLeft - 1, 0);
  if (state.laterMatrices > 0) {
    const int saved = state.laterMatrices - (isNewMatrix ? 0 : 1);
    const double gain = saved - state.lostIterations / price;
    backoff = backoff.after(gain);
    // The first matrix of a run is often unlike the rest, so one loss says little.
    if (gain <= 0 && backoff.balance <= 0) {
      const double buildsOfMatrix = 1 + state.fresh.iterations / price;
      backoff = backoff.paused(backoff.lastPause == 0 ? 1 : shareForFailures * buildsOfMatrix,
                               longestPause);
    }
    // The problem may have grown harder meanwhile.
    for (MeanSolve* mean : {&state.fresh, &state.freshDeflated})
      mean->count = std::min(mean->count, 1);
  }
  state.recent = {};
  state.freshSolves = state.laterMatrices = 0;
  state.lostIterations = 0;
  return state;
}

RebuildState afterFreshSolve(RebuildState state, const PreconditionedSolve& solve) {
  state.freshSolves = std::min(state.freshSolves + 1, cycle);
  state.hasConverged = solve.converged;
  if (!solve.converged) return state;
  state.longest = std::max({state.longest, solve.iterations, solve.checkIterations});
  state.gap = std::max(state.gap / scatterOfGap, solve.gap);
  state.smallRows = std::max({1.0, state.smallRows / noiseOfSmallRows, solve.smallRows});
  MeanSolve& mean = freshLike(state, solve);
  if (showsRate(solve)) mean = mean.with(solve.iterations, solve.digits);
  return state;
}

RebuildState afterOldSolve(RebuildState state, const PreconditionedSolve& solve, bool isNewMatrix,
                           double price) {
  if (isNewMatrix && state.laterMatrices < INT_MAX) ++state.laterMatrices;
  if (!solve.converged) state.lostIterations += solve.iterations;
  if (!showsRate(solve)) return state;
  MeanSolve& mean = freshLike(state, solve);
  if (mean.count == 0) mean = mean.with(solve.iterations, solve.digits);
  const double usual = mean.rate() * solve.digits;
  const double lost = solve.iterations - usual - scatterOfIterations * std::min(usual, price);
  state.lostIterations = std::max(state.lostIterations + lost, 0.0);

  // One solve shows only one phase of a cycle, so the next few stand in for fresh ones.
  if (mean.count < cycle)
    mean = mean.with(std::min(solve.iterations, (1 + scatterOfPhases) * usual), solve.digits);
  // A fresh solve would be no slower than these. They gain as a coarse space matures.
  if (std::exchange(state.isRecentDeflated, solve.wasDeflated) != solve.wasDeflated)
    state.recent = {};
  state.recent = state.recent.with(solve.iterations, solve.digits);
  if (state.recent.count == cycle && (1 + scatterOfPhases) * state.recent.rate() < mean.rate())
    mean = state.recent;
  return state;
}

}  // namespace Wing::Details
