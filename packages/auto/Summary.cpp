#include "auto/Summary.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <optional>

#include "auto/Environment.hpp"
#include "details/subspace/window/Wing_Collectives.hpp"

namespace Wing::Auto {
namespace {

constexpr std::size_t mostRows = 16;

struct Row {
  KindLabel kind;
  Totals totals;
};

struct Counts {
  std::vector<Row> rows;  ///< the least recently used first
  Totals others;
  long long solvers = 0;
  long long innerSolves = 0;
  std::optional<int> rank;  ///< MPI does not tell at exit
};

Counts& counts() {
  static auto* const all = new Counts();  // it outlives the program's own statics
  return *all;
}

void noteRank() {
  const Details::WorldPlace world = Details::worldPlace();
  if (world.ranks > 1) counts().rank = world.rank;
}

bool isFirstRank() {
  if (counts().rank) return *counts().rank == 0;
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (const std::string rank = variable(name); !rank.empty()) return rank == "0";
  }
  return true;
}

/// LD_PRELOAD also reaches the shells and the launchers around a program, and MPI's daemons.
bool isLauncher() {
  const std::string name = program_invocation_short_name;
  if (name == "orted" || name == "prted" || name == "prte") return true;
  rusage children{};
  getrusage(RUSAGE_CHILDREN, &children);
  return children.ru_maxrss > 0 && !Details::hasStartedMpi();
}

void printRow(const std::string& history, const std::string& solver, const std::string& size,
              const Totals& totals) {
  const auto iterations = static_cast<double>(totals.iterations);
  static_cast<void>(std::fprintf(stderr, "%7s  %-18s %14s %8lld %8lld %8lld %11lld %9lld %6.2fx\n",
                                 history.c_str(), solver.c_str(), size.c_str(), totals.solves,
                                 totals.accepted, totals.deflated, totals.iterations,
                                 std::llround(totals.iterationsSaved),
                                 1 + totals.iterationsSaved / std::max(iterations, 1.0)));
}

void say(const std::string& line) {
  static_cast<void>(std::fprintf(stderr, "%s\n", line.c_str()));
}

void printTable(std::vector<Row> rows, const Totals& others) {
  say("Wing: the solves of each kind of system. The saving is estimated from those that ran bare.");
  say("history  solver             rows x columns   solves  guessed deflated  iterations     saved"
      "   fewer");
  std::stable_sort(rows.begin(), rows.end(),
                   [](const Row& a, const Row& b) { return a.kind.history < b.kind.history; });
  for (const auto& [kind, totals] : rows) {
    printRow(kind.history > 0 ? std::to_string(kind.history) : "-", kind.solver,
             std::to_string(kind.rows) + " x " + std::to_string(kind.columns), totals);
  }
  if (others.solves > 0) printRow("others", "", "", others);
}

std::string whyNothingWasWrapped(const Counts& all) {
  if (all.innerSolves > 0) return "Each ran inside an operator or a preconditioner.";
  if (all.solvers > 0) {
    return "Belos's factory made " + std::to_string(all.solvers) +
           " solver(s), but none has finished a solve, or the program wraps them itself.";
  }
  return "Belos's factory was not asked for a solver on Tpetra's vectors. The program may "
         "construct "
         "its solvers directly, as Stratimikos does; use other vectors, such as Xpetra's or "
         "Epetra's; or have a Trilinos that is static, or is not the one that Wing was built with.";
}

}  // namespace

void countSolver() {
  noteRank();
  ++counts().solvers;
}

void countInnerSolve() {
  ++counts().innerSolves;
}

void countSolve(const KindLabel& kind, const SolveReport& solve) {
  noteRank();
  std::vector<Row>& rows = counts().rows;
  const auto found = std::find_if(rows.begin(), rows.end(), [&](const Row& row) {
    return row.kind.history == kind.history && row.kind.rows == kind.rows &&
           row.kind.columns == kind.columns && (kind.history > 0 || row.kind.solver == kind.solver);
  });
  if (found != rows.end()) {
    std::rotate(found, found + 1, rows.end());
  } else {
    rows.push_back({kind, {}});
  }
  Details::add(rows.back().totals, Details::totalsOf(solve));
  if (rows.size() <= mostRows) return;
  Details::add(counts().others, rows.front().totals);
  rows.erase(rows.begin());
}

void printSummary() {
  const Counts& all = counts();
  if (!isFirstRank() || (all.solvers == 0 && isLauncher())) return;
  try {
    if (!wantsReport()) return;
  } catch (const std::exception& error) {
    return say(std::string("Wing: ") + error.what());
  }
  static_cast<void>(std::fflush(stdout));
  if (all.rows.empty()) {
    return say(std::string("Wing: no solve was wrapped in ") + program_invocation_short_name +
               ". " + whyNothingWasWrapped(all));
  }
  printTable(all.rows, all.others);
  if (all.innerSolves > 0) {
    say(std::to_string(all.innerSolves) +
        " inner solves of operators or preconditioners ran bare.");
  }
}

}  // namespace Wing::Auto
