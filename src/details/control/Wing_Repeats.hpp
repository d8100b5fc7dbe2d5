// Tells a finite difference from a sequence that nears a steady state.
#ifndef WING_REPEATS_HPP
#define WING_REPEATS_HPP

#include <optional>

namespace Wing::Details {

/// Changes of the system are relative to b.
struct Repeats {
  /// The caller's last start was not the solution before it.
  bool isWatched = false;
  /// The last solve was bare and so short that the next had best be bare too, and err alike.
  bool wasShortAndBare = false;
  bool staysBare = false;  ///< for that reason
  double lastChange = 1;   ///< of the last system that was no finite difference
  double sinceThen = 0;    ///< the sum of the changes
};

/// For a system that differs from the last by `change`, and is solved to a relative residual of
/// `tolerance` in numbers of the precision `epsilon`. If it is a finite difference: the factor that
/// lifts the change clear of the tolerance.
std::optional<double> magnification(const Repeats& repeats, double change, double tolerance,
                                    double epsilon);

Repeats updated(Repeats repeats, double change);

}  // namespace Wing::Details

#endif
