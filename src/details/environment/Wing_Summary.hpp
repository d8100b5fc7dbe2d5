// The table that WING_REPORT asks for.
#ifndef WING_SUMMARY_HPP
#define WING_SUMMARY_HPP

#include <Teuchos_Describable.hpp>
#include <cstddef>
#include <string>

#include "details/environment/Wing_Diagnosis.hpp"
#include "details/trilinos/Wing_Collectives.hpp"

namespace Wing::Details {

/// What a row of the table stands for.
struct KindLabel {
  std::string history;  ///< its name, or its number under "Match History", or neither
  std::string solver;
  std::size_t rows;  ///< zero for vectors that are not Tpetra's
  std::size_t columns;
  /// Weak. Where the history has no name or number, the next one takes the row of one that is gone.
  Teuchos::RCP<const Teuchos::Describable> object;
};

/// For the table that goes to the standard error stream at exit, if this process has led the solve
/// or is the first of the run. `rank` is its own among those of the solve.
void addToSummary(const KindLabel& kind, const SolveReport& solve,
                  const Circumstances& circumstances, int rank);

/// At exit the first process prints this line instead, if it has no solve for the table.
void explainEmptySummary(const std::string& line);

bool hasSummary();

/// Those that Wing::auto has left bare.
long long& innerSolves();

/// Call it while MPI runs, to have an answer at exit. Until then it is what the launcher says.
WorldPlace placeInRun();

/// At once, since other ranks may print too.
void printAtExit(const std::string& text);

}  // namespace Wing::Details

#endif
