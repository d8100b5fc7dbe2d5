#include "details/environment/Wing_Summary.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <optional>

#include "details/environment/Wing_Environment.hpp"

namespace Wing::Details {
namespace {

constexpr std::size_t mostRows = 16;

struct Row {
  KindLabel kind;
  long long first;  ///< gives the order of the table
  Totals totals{};
  Diagnosis diagnosis{};
};

struct Summary {
  std::vector<Row> rows;  ///< the least recently used first
  long long rowsMade = 0;
  Totals others;
  long long innerSolves = 0;
  std::string whyEmpty;
  std::optional<WorldPlace> place;
  pid_t process = getpid();
};

Summary& summary() {
  static auto* const all = new Summary();  // it outlives the program's own statics
  return *all;
}

int numberIn(std::initializer_list<const char*> names, int otherwise) {
  for (const char* name : names) {
    if (const std::string text = variable(name); !text.empty()) {
      return static_cast<int>(std::strtol(text.c_str(), nullptr, 10));
    }
  }
  return otherwise;
}

template <class... Values>
std::string formatted(const char* format, Values... values) {
  std::string text(static_cast<std::size_t>(std::snprintf(nullptr, 0, format, values...)), ' ');
  static_cast<void>(std::snprintf(text.data(), text.size() + 1, format, values...));
  return text;
}

std::string countsText(const KindLabel& kind, const Totals& totals) {
  const std::string size =
      kind.rows == 0 ? "" : std::to_string(kind.rows) + " x " + std::to_string(kind.columns);
  return formatted("%7s  %-14s %14s %8lld %8lld %8lld %11lld %9lld %7lld %6lld\n",
                   kind.history.empty() ? "-" : kind.history.c_str(), kind.solver.c_str(),
                   size.c_str(), totals.solves, totals.accepted, totals.deflated, totals.iterations,
                   std::llround(totals.iterationsSaved), totals.builds, totals.buildsSaved);
}

std::string secondsText(const Seconds& seconds, double run, double bareRun) {
  const auto part = [](double own, const char* what, double whole) {
    return formatted("%.3f s %s (%.0f%%)", own, what, 100 * own / whole);
  };
  return "         " + part(seconds.inSolver, "in solves", run) + ", " +
         part(seconds.inBuilds, "in builds", run) + ", " + part(seconds.inWing, "in Wing", run) +
         "; about " + part(std::abs(seconds.saved), seconds.saved < 0 ? "lost" : "saved", bareRun) +
         '\n';
}

void printSummary() {
  Summary& all = summary();
  if (getpid() != all.process) return;  // a child of fork()
  if (all.rows.empty()) return printAtExit(placeInRun().rank == 0 ? all.whyEmpty : "");
  const double run = secondsOfRun();
  double bareRun = run + all.others.seconds.saved;
  for (const Row& row : all.rows) bareRun += row.totals.seconds.saved;
  const int rank = placeInRun().rank;
  std::string text =
      "Wing: the solves of each kind of system" +
      (rank == 0 ? "" : ", on rank " + std::to_string(rank)) +
      ". Savings are estimates, and shares are of the whole run.\n"
      "history  solver         rows x columns   solves  guessed deflated  iterations     saved"
      "  builds  saved\n";
  std::vector<Row> rows = all.rows;
  std::sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) { return a.first < b.first; });
  if (all.others.solves > 0) rows.push_back({{"others", "", 0, 0, {}}, 0, all.others});
  for (const Row& row : rows) {
    text += countsText(row.kind, row.totals) + secondsText(row.totals.seconds, run, bareRun);
    const std::string remark = row.diagnosis.text(row.totals);
    if (!remark.empty()) text += "         No gain: " + remark + '\n';
  }
  if (all.innerSolves > 0) {
    text += std::to_string(all.innerSolves) +
            " inner solves of operators or preconditioners ran bare.\n";
  }
  printAtExit(text +
              formatted("The run took %.3f s. Without Wing it would have taken about %.3f s, "
                        "or %.2f times as long.\n",
                        run, bareRun, bareRun / run));
}

void arrangeToPrint() {
  [[maybe_unused]] static const int once = std::atexit(printSummary);
}

/// A history with a name or a number has its row whatever its solvers are.
std::vector<Row>::iterator findRow(std::vector<Row>& rows, const KindLabel& kind) {
  const auto find = [&](const auto& isOfHistory) {
    return std::find_if(rows.begin(), rows.end(), [&](const Row& row) {
      return row.kind.history == kind.history && row.kind.rows == kind.rows &&
             row.kind.columns == kind.columns &&
             (!kind.history.empty() ||
              (row.kind.solver == kind.solver && isOfHistory(row.kind.object)));
    });
  };
  const auto own = find([&](const auto& object) { return object.shares_resource(kind.object); });
  return own != rows.end() ? own
                           : find([](const auto& object) { return object.strong_count() == 0; });
}

}  // namespace

void addToSummary(const KindLabel& kind, const SolveReport& solve,
                  const Circumstances& circumstances, int rank) {
  if (placeInRun().rank != 0 && rank != 0) return;
  Summary& all = summary();
  std::vector<Row>& rows = all.rows;
  arrangeToPrint();
  if (const auto found = findRow(rows, kind); found != rows.end()) {
    std::rotate(found, found + 1, rows.end());
  } else {
    rows.push_back({kind, all.rowsMade++});
  }
  rows.back().kind.object = kind.object;
  add(rows.back().totals, totalsOf(solve));
  rows.back().diagnosis.add(solve, circumstances);
  if (rows.size() <= mostRows) return;
  add(all.others, rows.front().totals);
  rows.erase(rows.begin());
}

void explainEmptySummary(const std::string& line) {
  placeInRun();
  summary().whyEmpty = "Wing: " + line + '\n';
  arrangeToPrint();
}

bool hasSummary() {
  return !summary().rows.empty();
}

long long& innerSolves() {
  return summary().innerSolves;
}

WorldPlace placeInRun() {
  if (const WorldPlace world = worldPlace(); world.ranks > 1) summary().place = world;
  if (summary().place) return *summary().place;
  return {numberIn({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}, 0),
          numberIn({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_NTASKS"}, 1)};
}

void printAtExit(const std::string& text) {
  static_cast<void>(std::fflush(stdout));
  static_cast<void>(std::fputs(text.c_str(), stderr));
}

}  // namespace Wing::Details
