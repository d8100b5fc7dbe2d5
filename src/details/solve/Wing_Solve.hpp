// One solve, as the wrapper sees it.
#ifndef WING_SOLVE_HPP
#define WING_SOLVE_HPP

#include "details/solve/Wing_SolveScope.hpp"
#include "details/solve/Wing_System.hpp"
#include "guess/Wing_InitialGuess.hpp"
#include "report/Wing_Report.hpp"

namespace Wing::Details {

struct SystemKind;

/// What a wrapper keeps from solve to solve, beside its history.
struct SolverState {
  std::shared_ptr<SystemKind> kind;  ///< of its last solve, under "Match History"
  long long lastSolve = 0;           ///< among all that this process has matched
  InnerTest innerTest = nullptr;
  bool isInner = false;
  /// Of the builds that Stratimikos has made since the last solve, one each.
  std::vector<double> secondsOfBuilds;
};

/// What the wrapper answers in place of its manager.
struct Answers {
  bool skippedManager = false;
  std::optional<double> achievedTol;
  std::optional<int> iterations;  ///< of all attempts
};

struct SolveResult {
  /// Counts the iterations of an attempt that was thrown away.
  void addLost(int iterations) {
    answers.iterations = report.iterations += iterations;
    report.iterationsSaved -= iterations;
  }
  Belos::ReturnType result;
  SolveReport report;
  Answers answers{};
  double gain = 0;  ///< the digits that the start has given
};

/// It may replace `guess`: by the history of the system's kind, or by one that WING_OPTIONS names.
/// Collective.
template <class MV>
SolveResult solve(System<MV>& system, Teuchos::RCP<InitialGuess<MV>>& guess, SolverState& solver);

}  // namespace Wing::Details

#ifdef TPETRA_MULTIVECTOR_DEF_HPP  // see Wing_Definitions.hpp
#include "details/solve/Wing_Solve_def.hpp"
#endif

#endif
