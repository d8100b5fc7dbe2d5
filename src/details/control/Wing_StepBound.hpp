// How far a guess may move x.
#ifndef WING_STEPBOUND_HPP
#define WING_STEPBOUND_HPP

#include <algorithm>
#include <limits>

#include "details/subspace/options/Wing_Options.hpp"

namespace Wing::Details {

/// A step along the null space leaves no trace in the residual, and a fit amplifies whatever the
/// stored vectors hold of it. It shows in the length alone. The stretch of a step is its length
/// over the residual that it removes; bare solves tell which stretch the matrix calls for.
class StepBound {
 public:
  /// A solve that may have drifted by this share of the bound still counts as a measure of it. The
  /// drift then stays below half of the bare step, so it cannot raise the bound without end.
  static constexpr double negligibleShare = 0.1;

  /// The largest stretch of a guess. A sound guess beyond it costs one bare solve, which at least
  /// doubles the bound, so that can happen only a few times.
  double mostStretch() const {
    if (bare_ == 0) return std::numeric_limits<double>::infinity();
    return solves_ < earlySolves ? 4 * bare_ : 2 * std::max(bare_, early_);
  }

  /// A vector of length 1 counts as null if its image is a hundredth of what the matrix makes of
  /// any step so far.
  double mostImageOfNull() const { return bare_ > 0 ? 0.01 / bare_ : 0; }

  void observeBare(double stretch) { bare_ = std::max(bare_, stretch); }
  void observeGuess(double stretch) {
    if (solves_ < earlySolves) early_ = std::max(early_, stretch);
  }
  void countSolve() { solves_ = std::min(solves_ + 1, earlySolves); }

  /// Whether a refused step had much in it that the bare solver's lacks.
  static bool isExcessive(double refused, double bare) { return refused > 1.5 * bare; }

 private:
  /// A drift needs a full window to build up, and one bare solve shows little of the kinds of b to
  /// come. So the first guesses may go further, and count as a measure too.
  static constexpr int earlySolves = smallWindowSize;

  double bare_ = 0;
  double early_ = 0;
  int solves_ = 0;
};

}  // namespace Wing::Details

#endif
