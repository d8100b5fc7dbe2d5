// The seconds that a solve has saved, from those that the solves of its history have taken.
#ifndef WING_SAVING_HPP
#define WING_SAVING_HPP

#include <optional>

#include "report/Wing_Report.hpp"

namespace Wing::Details {

class SavingEstimate {
 public:
  /// Learns from `solve`, and returns its Seconds::saved. An iteration `grows` in cost with the
  /// length of the solve, as that of GMRES does.
  double add(const SolveReport& solve, bool grows);

 private:
  /// A call of the solver costs about one iteration more than it takes.
  struct Calls {
    double seconds = 0;
    double iterations = 0;
  };

  Calls bare_;
  Calls all_;
  std::optional<double> secondsOfBuild_;  // the least, since the first also loads code
};

}  // namespace Wing::Details

#endif
