// When to try a guess.
#ifndef WING_BACKOFF_HPP
#define WING_BACKOFF_HPP

#include "report/Wing_Report.hpp"

namespace Wing::Details {

/// After a run of useless guesses only every few solves try one. The two solves before a try
/// store their pairs, so that the first try on a smooth stretch can extrapolate.
class BackOff {
 public:
  /// True for a solve that need not even store its pair. It then counts as done.
  bool sitsOut();

  /// Call once for each solve that could use a guess.
  bool shouldTry();

  /// `gain` is the residual of the caller's x over that of the guess.
  void observe(double gain);

  /// At least so many solves go without a guess.
  void pause(int solves, Pause reason);
  /// For the last pause.
  Pause reason() const { return reason_; }

 private:
  int failures_ = 0;
  int pause_ = 0;
  Pause reason_ = Pause::None;
};

}  // namespace Wing::Details

#endif
