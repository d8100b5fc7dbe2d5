#include "report/Wing_Saving.hpp"

#include <algorithm>

namespace Wing::Details {

double SavingEstimate::add(const SolveReport& solve, bool grows) {
  const Seconds& seconds = solve.seconds;
  const Totals totals = totalsOf(solve);
  const bool isBare = totals.accepted == 0 && totals.deflated == 0;
  const double iterations = solve.iterations + 1;
  if (solve.iterations > 0) all_ = {all_.seconds + seconds.inSolver, all_.iterations + iterations};
  if (isBare) bare_ = {bare_.seconds + seconds.inSolver, bare_.iterations + iterations};
  if (solve.builds > 0 && seconds.inBuilds > 0) {
    const double each = seconds.inBuilds / solve.builds;
    secondsOfBuild_ = std::min(secondsOfBuild_.value_or(each), each);
  }

  const Calls& like = grows && bare_.iterations > 0 ? bare_ : all_;
  const double ofIteration = like.seconds / std::max(like.iterations, 1.0);
  const double ofSameCount = isBare ? seconds.inSolver : ofIteration * iterations;
  const double bare = ofSameCount + ofIteration * solve.iterationsSaved +
                      solve.buildsSaved * secondsOfBuild_.value_or(0);
  return bare - seconds.inSolver - seconds.inWing;
}

}  // namespace Wing::Details
