// The table that WING_REPORT asks for.
#ifndef WING_AUTO_SUMMARY_HPP
#define WING_AUTO_SUMMARY_HPP

#include <cstddef>
#include <string>

#include "report/Wing_Report.hpp"

namespace Wing::Auto {

/// What a row of the table stands for.
struct KindLabel {
  long long history;  ///< zero without "Match History"
  std::string solver;
  std::size_t rows;
  std::size_t columns;
};

void countSolver();
void countInnerSolve();
/// `rank` is this one's among those of the solve.
void countSolve(const KindLabel& kind, const SolveReport& solve, int rank);

/// Call at the start. Teuchos's timers are gone at exit, so they are read when Kokkos ends.
void watchForBelos();

/// To the standard error stream, if WING_REPORT asks for it and this process has led a solve, or
/// is the first of the run.
void printSummary();

}  // namespace Wing::Auto

#endif
