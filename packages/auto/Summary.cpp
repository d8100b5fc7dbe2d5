#include "auto/Summary.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <optional>

#include "auto/Environment.hpp"
#include "auto/Nesting.hpp"
#include "auto/Process.hpp"
#include "details/trilinos/Wing_Collectives.hpp"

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
  std::optional<Details::WorldPlace> place;  ///< MPI does not tell at exit
  bool hasBelosRun = false;
};

Counts& counts() {
  static auto* const all = new Counts();  // it outlives the program's own statics
  return *all;
}

void notePlace() {
  const Details::WorldPlace world = Details::worldPlace();
  if (world.ranks > 1) counts().place = world;
}

int numberIn(std::initializer_list<const char*> names, int otherwise) {
  for (const char* name : names) {
    if (const std::string text = variable(name); !text.empty()) {
      return static_cast<int>(std::strtol(text.c_str(), nullptr, 10));
    }
  }
  return otherwise;
}

Details::WorldPlace placeInRun() {
  return counts().place.value_or(Details::WorldPlace{
      numberIn({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}, 0),
      numberIn({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_NTASKS"}, 1)});
}

std::string rowText(const std::string& history, const std::string& solver, const std::string& size,
                    const Totals& totals) {
  const auto iterations = static_cast<double>(totals.iterations);
  char line[256];
  static_cast<void>(
      std::snprintf(line, sizeof line, "%7s  %-18s %14s %8lld %8lld %8lld %11lld %9lld %6.2fx\n",
                    history.c_str(), solver.c_str(), size.c_str(), totals.solves, totals.accepted,
                    totals.deflated, totals.iterations, std::llround(totals.iterationsSaved),
                    1 + totals.iterationsSaved / std::max(iterations, 1.0)));
  return line;
}

std::string tableText(Counts all, int rank) {
  std::string text =
      "Wing: the solves of each kind of system" +
      (rank == 0 ? "" : ", on rank " + std::to_string(rank)) +
      ". The saving is estimated from those that ran bare.\n"
      "history  solver             rows x columns   solves  guessed deflated  iterations     saved"
      "   fewer\n";
  std::stable_sort(all.rows.begin(), all.rows.end(),
                   [](const Row& a, const Row& b) { return a.kind.history < b.kind.history; });
  for (const auto& [kind, totals] : all.rows) {
    text += rowText(kind.history > 0 ? std::to_string(kind.history) : "-", kind.solver,
                    std::to_string(kind.rows) + " x " + std::to_string(kind.columns), totals);
  }
  if (all.others.solves > 0) text += rowText("others", "", "", all.others);
  if (all.innerSolves == 0) return text;
  return text + std::to_string(all.innerSolves) +
         " inner solves of operators or preconditioners ran bare.\n";
}

std::string whyNothingWasWrapped(const Counts& all) {
  if (all.innerSolves > 0) return "Each ran inside an operator or a preconditioner.";
  if (all.solvers > 0) {
    return "Belos's factory made " + std::to_string(all.solvers) +
           " solver(s), but none has finished a solve, or the program wraps them itself.";
  }
  return "Belos's factory was not asked for a solver on Tpetra's vectors. The program may "
         "construct its solvers directly, as Stratimikos does; use other vectors, such as Xpetra's "
         "or "
         "Epetra's; or have a Trilinos that is static, or is not the one that Wing was built with.";
}

}  // namespace

void countSolver() {
  notePlace();
  ++counts().solvers;
}

void countInnerSolve() {
  ++counts().innerSolves;
}

void countSolve(const KindLabel& kind, const SolveReport& solve, int rank) {
  notePlace();
  if (rank != 0 && placeInRun().rank != 0) return;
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

void watchForBelos() {
  Kokkos::push_finalize_hook([] { counts().hasBelosRun = hasBelosRun(); });
}

void printSummary() {
  if (!wantsReport()) return;
  const Counts& all = counts();
  const Details::WorldPlace place = placeInRun();
  const bool isSimulation = all.solvers > 0 || Details::hasStartedMpi() || linksTrilinos();
  if (all.rows.empty() && (place.rank != 0 || !isSimulation)) return;
  const std::string program = program_invocation_short_name;
  std::string text;
  if (!all.rows.empty()) {
    text = tableText(all, place.rank);
  } else if (place.ranks == 1 || all.hasBelosRun) {
    text = "Wing: no solve was wrapped in " + program + ". " + whyNothingWasWrapped(all) + '\n';
  } else {
    text = "Wing: rank 0 of " + program + " has not run Belos, or not that of Wing's Trilinos. " +
           "Ranks that solve without it print their own report.\n";
  }
  static_cast<void>(std::fflush(stdout));
  static_cast<void>(std::fputs(text.c_str(), stderr));  // at once, since other ranks may print too
}

}  // namespace Wing::Auto
