#include "details/history/Wing_ControlArchive.hpp"

// Each struct is taken apart by a structured binding, so that a new member does not compile until
// it has its place in the checkpoint.

namespace Wing::Details {
namespace {

void serialize(const Archive& archive, Backoff& backoff) {
  auto& [balance, lastPause, pauseLeft] = backoff;
  archive.field("backoff", balance, lastPause, pauseLeft);
}

void serialize(const Archive& archive, MeanSolve& mean) {
  auto& [iterations, digits, update, count] = mean;
  archive.field("mean", iterations, digits, update, count);
}

void serialize(const Archive& archive, GuessState& state) {
  auto& [bareRate, bareDigits, backoff, pause, patience, audits] = state;
  serialize(archive, backoff);
  archive.field("judgement", bareRate, bareDigits, pause, patience);
  auto& [interval, until, jumpInterval, untilJump] = audits;
  archive.field("audits", interval, until, jumpInterval, untilJump);
}

void serialize(const Archive& archive, DeflationState& state) {
  auto& [undeflated, deflated, repaidSetUp, entriesPerRow, deflatedSolves, backoff, cause] = state;
  serialize(archive.part("undeflated"), undeflated);
  serialize(archive.part("deflated"), deflated);
  serialize(archive, backoff);
  archive.field("judgement", repaidSetUp, entriesPerRow, deflatedSolves, cause);
}

void serialize(const Archive& archive, FitChoice& fit) {
  auto& [criterion, window, iterations, earlierIterations, sinceChoice, gain, kindsTakeTurns,
         isIndefinite, definitenessChecks, untilDefinitenessCheck] = fit;
  archive.field("judgement", criterion, window, iterations, earlierIterations, sinceChoice, gain,
                kindsTakeTurns);
  archive.field("definiteness", isIndefinite, definitenessChecks, untilDefinitenessCheck);
}

void serialize(const Archive& archive, Safeguards& safeguards) {
  auto& [stretch, earlyStretch, rows, limit, gain] = safeguards;
  archive.field("stretch", stretch, earlyStretch);
  auto& [bareRatio, isDeflationSound, margin, solvesAtMostMargin] = rows;
  archive.field("rows", bareRatio, margin, solvesAtMostMargin);
  archive.field("isDeflationSound", isDeflationSound);
  auto& [bareEnd, hasConverged] = limit;
  archive.field("hasConverged", hasConverged);
  if (CutShort* const end = archive.optional("hasCutShort", bareEnd)) {
    auto& [iterations, share] = *end;
    archive.field("cutShort", iterations, share);
  }
  auto& [most, bareDigitsBeyond] = gain;
  archive.field("gain", most, bareDigitsBeyond);
}

void serialize(const Archive& archive, RebuildState& state) {
  auto& [fresh, freshDeflated, longest, gap, smallRows, hasConverged, freshSolves, laterMatrices,
         lostIterations, recent, isRecentDeflated, backoff] = state;
  serialize(archive.part("fresh"), fresh);
  serialize(archive.part("freshDeflated"), freshDeflated);
  serialize(archive, backoff);
  archive.field("solves", longest, gap, smallRows, hasConverged);
  archive.field("sinceBuild", freshSolves, laterMatrices, lostIterations, isRecentDeflated);
  serialize(archive.part("recent"), recent);
}

}  // namespace

void serialize(const Archive& archive, ControlState& state) {
  auto& [guesses, deflation, fit, drift, safeguards, repeats, rebuilds, workSinceProbe] = state;
  serialize(archive.part("guesses"), guesses);
  serialize(archive.part("deflation"), deflation);
  serialize(archive.part("fit"), fit);
  auto& [solvesSinceChange, wasRefreshed, isOngoing, lostIterations] = drift;
  archive.field("drift", solvesSinceChange, wasRefreshed, isOngoing, lostIterations);
  serialize(archive.part("safeguards"), safeguards);
  auto& [isWatched, wasShortAndBare, staysBare, lastChange, sinceThen] = repeats;
  archive.field("repeats", isWatched, wasShortAndBare, staysBare, lastChange, sinceThen);
  serialize(archive.part("rebuilds"), rebuilds);
  archive.field("workSinceProbe", workSinceProbe);
}

}  // namespace Wing::Details
