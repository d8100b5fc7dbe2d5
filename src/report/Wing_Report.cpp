#include "report/Wing_Report.hpp"

#include <algorithm>
#include <cmath>
#include <ostream>
#include <utility>

namespace Wing {

const char* toString(Outcome outcome) {
  switch (outcome) {
    case Outcome::Accepted: return "Accepted";
    case Outcome::NoHistory: return "NoHistory";
    case Outcome::NoBetter: return "NoBetter";
    case Outcome::NotFinite: return "NotFinite";
    case Outcome::BackedOff: return "BackedOff";
    case Outcome::SolveFailed: return "SolveFailed";
    case Outcome::Unsupported: return "Unsupported";
    case Outcome::Disabled: return "Disabled";
  }
  return "";
}

const char* toString(Projection projection) {
  switch (projection) {
    case Projection::None: return "None";
    case Projection::LeastSquares: return "LeastSquares";
    case Projection::Galerkin: return "Galerkin";
  }
  return "";
}

const char* toString(Pause pause) {
  switch (pause) {
    case Pause::None: return "None";
    case Pause::PoorGuesses: return "PoorGuesses";
    case Pause::NoSaving: return "NoSaving";
    case Pause::MoreIterations: return "MoreIterations";
    case Pause::FailedSolves: return "FailedSolves";
    case Pause::Measuring: return "Measuring";
  }
  return "";
}

const char* toString(Deflation deflation) {
  switch (deflation) {
    case Deflation::Used: return "Used";
    case Deflation::Disabled: return "Disabled";
    case Deflation::Unsupported: return "Unsupported";
    case Deflation::NoBasis: return "NoBasis";
    case Deflation::NoGain: return "NoGain";
    case Deflation::Failed: return "Failed";
    case Deflation::Measuring: return "Measuring";
  }
  return "";
}

std::ostream& operator<<(std::ostream& out, const Report& report) {
  const Totals& totals = report.totals;
  out << "Totals: " << totals.solves << " solves, " << totals.accepted << " from a guess, "
      << totals.iterations << " iterations, " << totals.refreshes << " refreshes\n";
  if (totals.solves == 0) return out;
  const SolveReport& last = report.last;
  out << "Last solve: " << (last.converged ? "converged" : "not converged") << " after "
      << last.iterations << " iterations" << (last.refreshed ? ", pairs refreshed" : "")
      << (last.stoppingRuleCarried ? "" : ", stopping rule not carried over") << '\n';
  for (std::size_t j = 0; j < last.columns.size(); ++j) {
    const ColumnReport& column = last.columns[j];
    out << "  Column " << j << ": " << toString(column.outcome) << ", " << column.pairs
        << " pairs, rank " << column.rank << ", residual " << column.residualBefore
        << " before and " << column.residualAfter << " after the guess, "
        << (column.stored ? "stored" : "not stored") << '\n';
  }
  if (last.pause != Pause::None) out << "  Paused: " << toString(last.pause) << '\n';
  out << "  Projection " << toString(last.projection) << ", window of " << last.windowSize << '\n'
      << "  Deflation: " << toString(last.deflation) << ", and used in " << totals.deflated
      << " solves\n";
  if (last.coarseSize > 0) out << "  Coarse space of " << last.coarseSize << " directions\n";
  out << "Iterations saved, estimated: " << std::llround(totals.iterationsSaved) << " in all, "
      << std::llround(last.iterationsSaved) << " in the last solve\n";
  if (totals.builds != 0 || totals.buildsSaved != 0) {
    out << "Builds of the preconditioner: " << totals.builds << " made, " << totals.buildsSaved
        << " saved\n";
  }
  return out;
}

Totals Details::totalsOf(const SolveReport& solve) {
  const bool accepted =
      std::any_of(solve.columns.begin(), solve.columns.end(),
                  [](const ColumnReport& column) { return column.outcome == Outcome::Accepted; });
  Totals totals;
  totals.solves = 1;
  totals.accepted = accepted ? 1 : 0;
  totals.iterations = solve.iterations;
  totals.refreshes = solve.refreshed ? 1 : 0;
  totals.iterationsSaved = solve.iterationsSaved;
  totals.deflated = solve.deflation == Deflation::Used ? 1 : 0;
  totals.builds = solve.builds;
  totals.buildsSaved = solve.buildsSaved;
  totals.seconds = solve.seconds;
  return totals;
}

void Details::add(Totals& sum, const Totals& more) {
  sum.solves += more.solves;
  sum.accepted += more.accepted;
  sum.iterations += more.iterations;
  sum.refreshes += more.refreshes;
  sum.iterationsSaved += more.iterationsSaved;
  sum.deflated += more.deflated;
  sum.builds += more.builds;
  sum.buildsSaved += more.buildsSaved;
  for (const auto part :
       {&Seconds::inSolver, &Seconds::inBuilds, &Seconds::inWing, &Seconds::saved}) {
    sum.seconds.*part += more.seconds.*part;
  }
}

void Details::enter(Report& report, SolveReport solve) {
  add(report.totals, totalsOf(solve));
  report.last = std::move(solve);
}

}  // namespace Wing
