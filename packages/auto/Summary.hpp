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
void countSolve(const KindLabel& kind, const SolveReport& solve);

/// To the standard error stream, if WING_REPORT asks for it and this process speaks for the run.
void printSummary();

}  // namespace Wing::Auto

#endif
