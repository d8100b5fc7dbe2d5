#include "details/history/Wing_ControlArchive.hpp"

// Each struct is taken apart by a structured binding, so that a new member does not compile until
// it has its place in the checkpoint.

namespace Wing::Details {
namespace {

void serialize(const Archive& archive, RecentSolves& solves) {
  const int size = archive.value("size", solves.size());
  std::vector<Sample> samples(solves.begin(), solves.end());
  solves = {};
  for (int age = size - 1; age >= 0; --age) {
    Sample sample = archive.isLoading() ? Sample{} : samples[static_cast<std::size_t>(age)];
    auto& [digits, iterations, work, gain, unguidedIterations] = sample;
    archive.field(std::to_string(age), digits, iterations, work, gain, unguidedIterations);
    solves.add(sample);
  }
}

void serialize(const Archive& archive, GuessEstimate& estimate) {
  auto& [guided, bare, sinceBare, isInBareRun, pause, pausedSolvesLeft, backoffExponent] = estimate;
  serialize(archive.part("guided"), guided);
  serialize(archive.part("bare"), bare);
  archive.field("counts", sinceBare, isInBareRun);
  archive.field("pause", pause, pausedSolvesLeft, backoffExponent);
}

void serialize(const Archive& archive, DeflationEstimate& estimate) {
  auto& [deflated, undeflated, deflatedSolves, sinceDeflated, sinceUndeflated, repaidSetUp,
         restCause, rest, backoffExponent] = estimate;
  serialize(archive.part("deflated"), deflated);
  serialize(archive.part("undeflated"), undeflated);
  archive.field("counts", deflatedSolves, sinceDeflated, sinceUndeflated, repaidSetUp);
  archive.field("rest", restCause, rest, backoffExponent);
}

void serialize(const Archive& archive, FitChoice& fit) {
  auto& [criterion, window, solves, sinceChoice, kindsTakeTurns, isIndefinite, definitenessChecks,
         untilDefinitenessCheck] = fit;
  serialize(archive.part("solves"), solves);
  archive.field("choice", criterion, window, sinceChoice, kindsTakeTurns);
  archive.field("definiteness", isIndefinite, definitenessChecks, untilDefinitenessCheck);
}

void serialize(const Archive& archive, Safeguards& safeguards) {
  auto& [step, rows, limit, gain] = safeguards;
  auto& [bareStretch, earlyStretch, solves] = step;
  archive.field("step", bareStretch, earlyStretch, solves);
  auto& [bareRatio, margin, solvesAtMostMargin] = rows;
  archive.field("rows", bareRatio, margin, solvesAtMostMargin);
  auto& [bareEnd, hasConverged] = limit;
  archive.field("hasConverged", hasConverged);
  if (CutShort* const end = archive.optional("hasCutShort", bareEnd)) {
    auto& [iterations, share] = *end;
    archive.field("cutShort", iterations, share);
  }
  auto& [most, bareDigitsBeyond] = gain;
  archive.field("gain", most, bareDigitsBeyond);
}

}  // namespace

void serialize(const Archive& archive, ControlState& state) {
  auto& [guesses, deflation, fit, drift, safeguards, workSinceProbe] = state;
  serialize(archive.part("guesses"), guesses);
  serialize(archive.part("deflation"), deflation);
  serialize(archive.part("fit"), fit);
  auto& [solvesSinceChange, wasRefreshed, isOngoing, lostIterations] = drift;
  archive.field("drift", solvesSinceChange, wasRefreshed, isOngoing, lostIterations);
  serialize(archive.part("safeguards"), safeguards);
  archive.field("workSinceProbe", workSinceProbe);
}

}  // namespace Wing::Details
