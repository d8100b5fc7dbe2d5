#include "details/control/Wing_DeflationPolicy.hpp"

#include <algorithm>

namespace Wing::Details {
namespace {

double deflatedWork(const Prospect& prospect, double iterations) {
  return prospect.work.solve(iterations) + iterations * WorkModel::deflation +
         prospect.work.deflatedSolve(prospect.isChanging);
}

}  // namespace

double DeflationPolicy::undeflated(const Prospect& prospect) const {
  return depth_ > 0 ? iterations_ * std::max(prospect.depth, 0.0) / depth_ : 0;
}

double DeflationPolicy::hope(const Prospect& prospect) const {
  // It takes at least half of the iterations where it works at all.
  const double iterations = undeflated(prospect);
  return prospect.work.solve(iterations) - deflatedWork(prospect, iterations / 2);
}

Deflation DeflationPolicy::choose(Deflate wish, const Prospect& prospect) {
  rest_ = std::max(rest_ - 1, 0);
  if (rest_ > 0 && (wish == Deflate::Automatic || cause_ == Deflation::Failed)) return cause_;
  if (wish == Deflate::Always) return Deflation::Used;
  // Multigrid leaves no slow modes. A short solve ends before they hold it up.
  if (prospect.work.preconditioner == WorkModel::Preconditioner::Multigrid || hope(prospect) <= 0) {
    return Deflation::NoGain;
  }
  // Without pieces, a mode or two gain nothing.
  if (!prospect.work.hasEntries && prospect.pairs < smallWindowSize / 2) return Deflation::NoGain;
  // The set-up waits until the solves so far would have repaid it.
  forgone_ = std::min(forgone_ + hope(prospect), prospect.work.coarseSetUp());
  if (forgone_ < prospect.work.coarseSetUp()) return Deflation::NoGain;
  // The first solves had a poorer start than the later ones, and tell little about them.
  const bool isClear = wasMeasuredFull_ && share_ > 0.2;
  return sinceMeasured_ >= (isClear ? 128 : 16) ? Deflation::Measuring : Deflation::Used;
}

void DeflationPolicy::observe(Deflation state, const Prospect& prospect, int iterations) {
  if (state != Deflation::Used) {
    constexpr int fewest = 6;  // a shorter solve has not reached its lasting rate
    if (!(prospect.depth > 1) || (iterations < fewest && state != Deflation::Measuring)) return;
    const double kept = sinceMeasured_ > 0 ? 0.25 : 0.5;
    iterations_ = kept * iterations_ + iterations;
    depth_ = kept * depth_ + prospect.depth;
    sinceMeasured_ = 0;
    wasMeasuredFull_ = !prospect.isLearning;
    return;
  }
  ++sinceMeasured_;
  const double without = prospect.work.solve(undeflated(prospect));
  if (!(without > 0)) return;
  const double balance = without - deflatedWork(prospect, iterations);
  share_ += (balance / without - share_) / 4;
  // The slow modes may be yet to come.
  const double entry = prospect.isLearning ? std::max(balance, 0.0) : balance;
  credit_ = std::min(credit_.value_or(without / 4) + entry, 2 * without);
  if (*credit_ < 0) rest(Deflation::NoGain);
  if (sinceMeasured_ == 64) strikes_ = 0;
}

void DeflationPolicy::rest(Deflation cause) {
  // A failure wastes a solve or two, which should stay within a twentieth of all work.
  rest_ = 32 << strikes_;
  strikes_ = std::min(strikes_ + 1, 5);
  cause_ = cause;
  credit_.reset();
}

}  // namespace Wing::Details
