// What the guesses save, and whether that is worth their cost.
#ifndef WING_SAVINGS_HPP
#define WING_SAVINGS_HPP

#include <cstddef>
#include <optional>

#include "details/control/Wing_WorkModel.hpp"

namespace Wing::Details {

/// One solve, by its hardest column.
struct SolveFacts {
  int iterations = 0;
  /// Those of them that went into an attempt from the guess, where the bare solve had to follow.
  std::optional<int> wasted;
  bool isMended = false;  ///< the cause of that failure is known, and has been answered
  bool converged = false;
  /// It has not converged, but the attempt from the guess got as far as the bare solver does.
  bool isExcused = false;
  /// The logarithm of the factor by which the bare solver would have had to reduce the residual.
  /// Nothing under a rule that Wing cannot read.
  std::optional<double> depth;
  double reached = 0;  ///< the same for the residual at the end
  /// The residual of the caller's x over that of the guess, where one was tried.
  std::optional<double> gain;
  bool guided = false;    ///< Wing changed the solve, and it was not the bare one
  bool drifting = false;  ///< the matrix changes so much that it takes refresh after refresh
  std::size_t pairs = 0;
  /// Where the attempt from the guess was deflated: what it would have taken without.
  std::optional<double> undeflated;
  bool isInsisted = false;  ///< the caller wants deflation whatever it costs
};

/// A guess below this gain has not found the sequence's pattern.
inline constexpr double usefulGain = 2;

/// Estimates the iterations of the bare solver, from the solves that ran bare.
class BareSolver {
 public:
  /// Returns the iterations that the solve has saved: negative where it lost some.
  double observe(const SolveFacts& facts);

  /// What the bare solver would take for this solve; zero before it was seen.
  double expected(const SolveFacts& facts) const;

  /// For a rule that Wing cannot read. It is small at first, and grows with each solve which shows
  /// that the rule does not follow the start.
  double mostGain() const { return mostGain_; }

  /// The solves since the last bare one.
  int age() const { return age_; }
  /// The solve went far deeper than bare ones do. Its rule then follows the start, unknown to Wing,
  /// and a better guess would send it below rounding error.
  bool wasOvershot(const SolveFacts& facts) const;

 private:
  double overshoot(const SolveFacts& facts) const;

  double iterations_ = 0;
  double depth_ = 0;
  double excess_ = 0;  // of what the last one reached over its depth
  int samples_ = 0;
  int age_ = 0;
  double mostGain_ = 4;
};

/// The net under all else: stops the guesses while solves from them cost more than bare ones.
class SafetyNet {
 public:
  /// For a solve that started from a guess. Returns the solves to go without one; mostly zero.
  int book(const SolveFacts& facts, double saved, bool wasOvershot);

 private:
  double debt_ = 0;  // in bare solves
  int strikes_ = 0;
};

/// An account of the work saved, less the work of guessing. When it is overdrawn, Wing rests.
class Payoff {
 public:
  struct Entry {
    double bare;  ///< the work of the bare solve
    double saved;
    double overhead;
    double gain;
    /// More pairs may yet find a pattern, as when several kinds of b take turns.
    bool isFilling;
  };

  /// Returns the solves to go without a guess; mostly zero.
  int book(const Entry& entry);

  /// The saving is so small that an error in the estimate could hide a loss.
  bool isInDoubt() const { return share_ < 0.3; }

 private:
  std::optional<double> credit_;
  double lastGain_ = 1;
  double share_ = 0;  // of the bare work, lately
  int rests_ = 0;
};

}  // namespace Wing::Details

#endif
