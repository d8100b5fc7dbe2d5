// One solve, as the wrapper sees it.
#ifndef WING_SOLVE_HPP
#define WING_SOLVE_HPP

#include "details/solve/Wing_System.hpp"
#include "guess/Wing_InitialGuess.hpp"
#include "report/Wing_Report.hpp"

namespace Wing::Details {

struct SystemKind;

/// What the wrapper answers in place of its manager.
struct Answers {
  bool skippedManager = false;
  std::optional<double> achievedTol;
  std::optional<int> iterations;  ///< of all attempts
};

struct SolveResult {
  Belos::ReturnType result;
  SolveReport report;
  Answers answers{};
  double gain = 0;  ///< the digits that the start has given
};

/// Under "Match History" it replaces `guess` by the history of the system's kind, and `kind` by
/// that kind. Collective.
template <class MV>
SolveResult solve(System<MV>& system, Teuchos::RCP<InitialGuess<MV>>& guess,
                  std::shared_ptr<SystemKind>& kind);

}  // namespace Wing::Details

#ifdef TPETRA_MULTIVECTOR_DEF_HPP  // see Wing_Definitions.hpp
#include "details/solve/Wing_Solve_def.hpp"
#endif

#endif
