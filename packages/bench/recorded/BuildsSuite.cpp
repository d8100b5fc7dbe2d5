// The whole time of solves and builds: Wing's rule beside the lags that a user would pick instead.
#include <map>

#include "bench/Ratios.hpp"
#include "bench/cost/Memory.hpp"
#include "bench/recorded/Setups.hpp"
#include "common/Sequences.hpp"
#include "replay/Reading.hpp"

namespace Wing::Bench {
namespace {

struct BuildsRow {
  std::string name;
  Setup setup;
  ParameterList list = ParameterList().set("coarse: max size", 500);  ///< for MueLu

  RCP<const Operator> precondition(const RCP<const Matrix>& a, const char* reuse = nullptr) const {
    if (setup.preconditioner != Preconditioner::MueLu) return setup.precondition(a);
    ParameterList own(list);
    if (reuse != nullptr) own.set("reuse: type", reuse);
    return makeFromList(Preconditioner::MueLu, a, own);
  }
};

/// One way to decide on the builds.
struct Policy {
  const char* name;
  GuessChoice guess{"", 0};
  int lag = 1;
  const char* reuse = nullptr;  ///< MueLu's "reuse: type"
};

/// The bare solver first, and Wing last.
std::vector<Policy> policies() {
  return {{"bare"},
          {"lag 2", {"", 0}, 2},
          {"lag 4", {"", 0}, 4},
          {"lag 16", {"", 0}, 16},
          {"RP", {"", 0}, 1, "RP"},
          {"Wing, Never", {"Automatic", 0, ParameterList().set("Reuse Preconditioner", "Never")}},
          {"Wing, RP", {"Automatic", 0}, 1, "RP"},
          {"Wing", {"Automatic", 0}}};
}

class PolicyRun {
 public:
  PolicyRun(const BuildsRow& row, Policy policy, const MV& b)
      : row_(row),
        policy_(std::move(policy)),
        solver_(row.setup.solver, policy_.guess),
        x_(rcp(new MV(b.getMap(), b.getNumVectors()))) {}

  void setMatrix(const RCP<const Matrix>& a, MeteredSolver::Shared shared) {
    if (row_.setup.preconditioner == Preconditioner::None)
      return solver_.setOperator(a, Teuchos::null);
    if (policy_.reuse != nullptr) {
      shared = std::make_shared<SharedPreconditioner<double>>();
      shared->make = [this, a] {
        if (own_.is_null()) return own_ = row_.precondition(a, policy_.reuse);
        reuseMueLu(a, *own_);
        return own_;
      };
    }
    solver_.setOperatorToBuildFor(a, shared, policy_.lag);
    offered_ = shared;
  }

  void solve(const RCP<const MV>& b) {
    if (row_.setup.start == StartFrom::Zero) x_->putScalar(0);
    if (solver_.solve(b, x_).builds > 0) taken_ = offered_;
  }

  const Tally& tally() const { return solver_.total(); }

  /// Frees the solver with its history. Returns that memory, in vectors of this rank.
  double releaseVectors() {
    solver_.releaseOperator();
    const double before = restartPeakMemory();
    solver_.renew();
    return (before - restartPeakMemory()) / sizeof(double) /
           static_cast<double>(x_->getLocalLength());
  }

 private:
  const BuildsRow& row_;
  Policy policy_;
  MeteredSolver solver_;
  RCP<MV> x_;
  RCP<const Operator> own_;
  MeteredSolver::Shared offered_;
  MeteredSolver::Shared taken_;  // kept, so that it does not count as the solver's memory
};

/// The seconds of one set-up.
struct WholeTimes {
  std::string label;
  double bare;
  double bestFixed;  ///< of the bare solver, its lags and MueLu's reuse
  double wing;
};

/// The baseline is the set-up in which the bare solver is fastest.
RatioRow againstFastestBare(const std::string& name, const std::vector<WholeTimes>& setups) {
  const auto fastest = [&](double WholeTimes::*seconds) -> const WholeTimes& {
    return *std::min_element(
        setups.begin(), setups.end(),
        [&](const WholeTimes& a, const WholeTimes& b) { return a.*seconds < b.*seconds; });
  };
  const WholeTimes& base = fastest(&WholeTimes::bare);
  return {{name, base.label},
          {base.bare / base.wing, base.bare / fastest(&WholeTimes::bestFixed).bestFixed,
           base.bare / fastest(&WholeTimes::wing).wing}};
}

class BuildsTable {
 public:
  BuildsTable(const Plan& plan, const std::string& suite)
      : ledger_(plan, suite),
        suite_(suite),
        file_(plan.file(suite + "-whole.csv")),
        comparesPolicies_(plan.comparesPolicies) {
    for (const Policy& policy : policies()) rows_[0].emplace_back(policy.name);
    rows_[0].insert(rows_[0].end(), {"over the best fixed", "bare seconds", "iterations", "bare",
                                     "builds", "bare", "in Wing", "vectors"});
    rows_[0].erase(rows_[0].begin() + 1);
  }

  /// The policies take turns at each system. One that fails, or is far behind, drops out.
  void run(const BuildsRow& row, const std::vector<RecordedSystem>& systems) {
    // MueLu's reuse throws on a new pattern.
    const bool allowsReuse =
        row.setup.preconditioner == Preconditioner::MueLu &&
        std::all_of(systems.begin(), systems.end(), [&](const RecordedSystem& system) {
          return system.a->getGlobalNumEntries() == systems[0].a->getGlobalNumEntries();
        });
    std::vector<std::unique_ptr<PolicyRun>> runs;
    for (const Policy& policy : policies()) {
      const bool isBase = runs.empty() || runs.size() + 1 == policies().size();
      const bool differs = systems.front().a != systems.back().a && (allowsReuse || !policy.reuse);
      const bool isWanted = isBase || (comparesPolicies_ && differs);
      runs.push_back(isWanted ? std::make_unique<PolicyRun>(row, policy, *systems[0].b) : nullptr);
    }
    Cells cells(runs.size());
    for (std::size_t step = 0; step < systems.size(); ++step) {
      showProgress(row.name + ": system " + std::to_string(step + 1));
      const RCP<const Matrix>& a = systems[step].a;
      const auto shared = std::make_shared<SharedPreconditioner<double>>();
      shared->make = [&row, a] { return row.precondition(a); };
      for (std::size_t turn = 0; turn < runs.size(); ++turn) {
        PolicyRun* const run = runs[(turn + step) % runs.size()].get();
        if (run == nullptr) continue;
        if (step == 0 || a != systems[step - 1].a) run->setMatrix(a, shared);
        run->solve(systems[step].b);
      }
      for (std::size_t k = 1; k < fixedPolicies; ++k) {
        if (!runs[k] || !isOut(runs[k]->tally(), runs[0]->tally())) continue;
        cells[k] = runs[k]->tally().unconverged > 0 ? "fails" : "out";
        runs[k].reset();
      }
    }
    enter(row, runs, std::move(cells));
  }

  bool print() const {
    if (rows_.size() == 1) return true;
    heading(suite_ + ": times faster than a build for each matrix, builds included");
    printTable(rows_, 1);
    CsvFile csv(file_, {"sequence", "set-up", "faster"});
    std::vector<RatioRow> rows;
    for (const auto& [name, setups] : times_) {
      const RatioRow& row = rows.emplace_back(againstFastestBare(name, setups));
      csv.add({name, row.cells[1], format("%.3f", row.ratios[0])});
    }
    printRatios(
        suite_ + ": times faster than the bare solver with its fastest preconditioner",
        {"sequence", "that set-up", "Wing", "the best fixed choice", "Wing with its own fastest"},
        rows);
    return ledger_.isAccurate();
  }

 private:
  static constexpr std::size_t fixedPolicies = 5;

  static bool isOut(const Tally& tally, const Tally& bare) {
    return tally.unconverged > bare.unconverged || tally.totalSeconds() > 4 * bare.totalSeconds();
  }

  void enter(const BuildsRow& row, const std::vector<std::unique_ptr<PolicyRun>>& runs,
             Cells cells) {
    const Tally& bare = runs.front()->tally();
    const Tally& ours = runs.back()->tally();
    double best = bare.totalSeconds();
    for (std::size_t k = 1; k < runs.size(); ++k) {
      if (!runs[k]) continue;
      cells[k] = format("%.2f", bare.totalSeconds() / runs[k]->tally().totalSeconds());
      if (k < fixedPolicies) best = std::min(best, runs[k]->tally().totalSeconds());
    }
    cells[0] = row.name + ' ' + row.setup.label();
    times_[row.name].push_back({row.setup.label(), bare.totalSeconds(), best, ours.totalSeconds()});
    ledger_.enter({cells[0], row.setup.solver.tolerance, {bare, ours}},
                  {policies().front().guess, policies().back().guess});
    cells.insert(cells.end(), {comparesPolicies_ ? format("%.2f", best / ours.totalSeconds()) : "",
                               format("%.3f", bare.totalSeconds()), std::to_string(ours.iterations),
                               std::to_string(bare.iterations), std::to_string(ours.builds),
                               std::to_string(bare.builds),
                               format("%.1f%%", 100 * ours.wingSeconds / ours.totalSeconds()),
                               format("%.0f", runs.back()->releaseVectors())});
    rows_.push_back(std::move(cells));
  }

  Ledger ledger_;
  std::string suite_;
  std::string file_;
  bool comparesPolicies_;
  std::map<std::string, std::vector<WholeTimes>> times_;  // of each sequence
  std::vector<Cells> rows_{{"sequence"}};
};

/// As the bare solver leads Newton's method to them.
std::vector<RecordedSystem> newtonSystems(Size size, double tolerance) {
  std::vector<RecordedSystem> systems;
  SequenceSetup setup{Sequence::Newton, Preconditioner::MueLu, tolerance,
                      bySize<Id>(size, 12, 100, 320), bySize(size, 2, 6, 20)};
  setup.observer = [&](const RCP<const Matrix>& a, const MV& b) {
    systems.push_back({a, rcp(new MV(b, Teuchos::Copy))});
  };
  runSequence(setup, {{"", 0}});
  return systems;
}

/// MueLu needs the three rows of a node on one rank.
void keepNodesWhole(const Map& nodes, std::vector<RecordedSystem>& systems) {
  const RCP<const Map> rows =
      rcp(new Map(3 * nodes.getGlobalNumElements(), 3 * ownIds(nodes).size(), 0, nodes.getComm()));
  if (rows->isSameAs(*systems[0].a->getRowMap())) return;
  const Tpetra::Import<> import(systems[0].a->getRowMap(), rows);
  RecordedSystem last;
  RCP<const Matrix> moved;
  for (RecordedSystem& system : systems) {
    if (system.a != last.a)
      moved = Tpetra::importAndFillCompleteCrsMatrix<Matrix>(system.a, import, rows, rows);
    const RCP<MV> b = rcp(new MV(rows, system.b->getNumVectors()));
    b->doImport(*system.b, import, Tpetra::INSERT);
    last = std::exchange(system, {moved, b});
  }
}

/// Chebyshev smoothing, and the six rigid motions of a body whose nodes have three rows each.
void addElasticity(const std::string& coordinates, std::vector<RecordedSystem>& systems,
                   ParameterList& list) {
  const auto nodes = evenMap(static_cast<Id>(systems[0].b->getGlobalLength() / 3));
  keepNodesWhole(*nodes, systems);
  const RCP<MV> places = Replay::readVectors({coordinates}, nodes);
  const auto place = places->getLocalViewHost(Tpetra::Access::ReadOnly);
  const RCP<MV> motions = rcp(new MV(systems[0].b->getMap(), 6));
  fill(*motions, [&](Id row, std::size_t j) {
    const auto axis = static_cast<std::size_t>(row % 3);
    const LocalId node = nodes->getLocalElement(row / 3);
    if (j < 3) return axis == j ? 1.0 : 0.0;
    const std::size_t first = (j + 1) % 3;
    const std::size_t second = (j + 2) % 3;
    if (axis == first) return -place(node, second);
    return axis == second ? place(node, first) : 0.0;
  });
  list.set("number of equations", 3).set("smoother: type", "CHEBYSHEV");
  list.sublist("smoother: params")
      .set("chebyshev: degree", 2)
      .set("chebyshev: ratio eigenvalue", 10.0);
  list.sublist("user data").set("Nullspace", motions);
}

}  // namespace

bool runNewton(const Plan& plan) {
  constexpr double tolerance = 1e-6;
  BuildsTable table(plan, "newton");
  table.run({"newton", {{"GMRES", tolerance}, Preconditioner::MueLu, StartFrom::Zero}},
            newtonSystems(plan.size, tolerance));
  return table.print();
}

bool runBuilds(const Plan& plan) {
  BuildsTable table(plan, "builds");
  forEachRecording(plan, "builds", [&](const std::string& name, const auto& systems) {
    const std::vector<Setup> setups = setupsFor(name, *systems[0].a);
    for (const Setup& setup : setups) {
      const bool solvesAlike = setup.solver.name == setups[0].solver.name &&
                               setup.solver.tolerance == setups[0].solver.tolerance &&
                               setup.window == 0;
      if (solvesAlike && plan.wants(name + ' ' + setup.label())) table.run({name, setup}, systems);
    }
  });
  return table.print();
}

bool runLarge(const Plan& plan) {
  BuildsTable table(plan, "large");
  for (const std::string& path : recordingsFor(plan, "large", Recordings::Large)) {
    BuildsRow row{nameOfRecording(path), {{"CG", 1e-6}, Preconditioner::MueLu}};
    if (row.name == "twist-large") row.setup.start = StartFrom::Zero;
    std::vector<RecordedSystem> systems = readRecording(plan, path);
    if (row.name == "twist-large" || row.name == "beam-large")
      addElasticity(path + "/coordinates.mtx", systems, row.list);
    table.run(row, systems);
  }
  return table.print();
}

}  // namespace Wing::Bench
