// The choices of the method "Automatic".
#ifndef WING_AUTOMATIC_HPP
#define WING_AUTOMATIC_HPP

#include "details/control/Wing_Savings.hpp"

namespace Wing::Details {

struct Strategy {
  Criterion criterion;
  std::size_t capacity;
};

/// The window of the moment.
struct WindowSizes {
  std::size_t pairs;
  std::size_t capacity;
  std::size_t most;

  /// Twice the capacity, once the window is full.
  std::size_t grown() const;
};

/// Cheap solves get least squares in a small window, which needs no second application. Dear ones
/// get a window that grows, and the Galerkin fit unless the matrix is indefinite or well
/// conditioned.
class Automatic {
 public:
  void observe(const SolveFacts& facts);
  Strategy choose(const WorkModel& work, const WindowSizes& window);
  /// For the method "Galerkin", and where Wing does not see the solves.
  Strategy withoutCounts(const WindowSizes& window) const;

  /// Whether to look at the pairs for signs of an indefinite matrix, in this solve.
  bool seeksIndefiniteness();
  /// Such a sign was put to the test.
  void noteVerdict(bool isIndefinite);
  bool isIndefinite() const { return isIndefinite_; }

 private:
  double iterations_ = 0;  // of a solve, lately
  bool isDrifting_ = false;
  int solves_ = 0;
  int misses_ = 0;  // guesses in a row that found no pattern
  Criterion criterion_ = Criterion::Energy;
  int untilChange_ = 0;
  bool isDear_ = false;
  bool takesTurns_ = false;
  bool isIndefinite_ = false;
  int looks_ = 0;
  int falseAlarms_ = 0;
  int wait_ = 0;
};

}  // namespace Wing::Details

#endif
