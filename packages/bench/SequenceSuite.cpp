// The default method beside the paper's, on small sequences and on the user's matrices.
#include <filesystem>
#include <set>

#include "bench/Suites.hpp"
#include "common/Sequences.hpp"
#include "replay/MatrixMarket.hpp"

namespace Wing::Bench {
namespace {

std::vector<GuessChoice> threeWays(int window) {
  return {{"", 0}, {"WING", window}, {"Precise WING", window}};
}

class SequenceTable {
 public:
  explicit SequenceTable(const Plan& plan) : size_(plan.size), ledger_(plan, "sequences") {}

  void run(SequenceSetup setup, int window = 8) {
    setup.side = bySize<Id>(size_, 6, 32, setup.side);
    setup.steps = bySize(size_, 5, setup.steps / 2, setup.steps);
    const std::string name = std::string(toString(setup.kind)) + ' ' +
                             toString(setup.preconditioner) + " step " +
                             format("%g", setup.timeStep) + " window " + std::to_string(window);
    showProgress(name);
    add({name, setup.tolerance, runSequence(setup, threeWays(window))}, window);
  }

  void add(const SystemResult& system, int window) {
    ledger_.enter(system, threeWays(window));
    const std::vector<Tally>& t = system.tallies;
    const auto fewer = [&](std::size_t k) {
      return static_cast<double>(t[k].iterations) / static_cast<double>(t[2].iterations);
    };
    const Point ratios{fewer(0), t[0].seconds / t[2].seconds, fewer(1)};
    rows_.push_back({system.name, format("%g", system.tolerance)});
    for (const Tally& tally : t) rows_.back().push_back(std::to_string(tally.iterations));
    for (std::size_t k = 0; k < 3; ++k) {
      rows_.back().push_back(format("%.3f", ratios[k]));
      logs_[k] += std::log(ratios[k]);
    }
  }

  void print(const std::string& title) {
    heading(title);
    Cells mean{"geometric mean", "", "", "", ""};
    for (const double sum : logs_)
      mean.push_back(format("%.3f", std::exp(sum / static_cast<double>(rows_.size()))));
    rows_.push_back(mean);
    rows_.insert(rows_.begin(), {"sequence", "tolerance", "bare", "WING", "default", "fewer",
                                 "faster", "fewer than WING"});
    printTable(std::exchange(rows_, {}), 1);
    logs_ = {};
  }

  bool isAccurate() const { return ledger_.isAccurate(); }

 private:
  Size size_;
  Ledger ledger_;
  std::vector<Cells> rows_;
  Point logs_{};
};

/// Each entry of b oscillates at a frequency and a phase of its own. GMRES with ILU.
SystemResult onMatrix(const std::string& path, double tolerance, int steps) {
  const auto a = Replay::readMatrix(path);
  const auto ilu = makePreconditioner(Preconditioner::Ilu, a);
  SystemResult result{std::filesystem::path(path).stem().string(), tolerance, {}};
  for (const GuessChoice& guess : threeWays(8)) {
    MeteredSolver solver({"GMRES", tolerance}, guess);
    solver.setOperator(a, ilu);
    const auto x = rcp(new MV(a->getDomainMap(), 1));
    const auto b = rcp(new MV(a->getRangeMap(), 1));
    for (int step = 0; step < steps; ++step) {
      showProgress(result.name + ", " + guess.label() + ": step " + std::to_string(step + 1));
      fill(*b,
           [&](Id i, std::size_t) { return std::sin(0.1 * step * noise(i, 1) + 3 * noise(i, 2)); });
      solver.solve(b, x);
    }
    result.tallies.push_back(solver.total());
  }
  return result;
}

void runMatrices(const Plan& plan, SequenceTable& table) {
  std::string list;
  onRoot([&] {
    std::set<std::string> paths;
    for (const auto& file : std::filesystem::directory_iterator(plan.data)) {
      if (file.path().extension() == ".mtx") paths.insert(file.path().string());
    }
    if (paths.empty()) throw std::runtime_error(plan.data + ": the folder has no .mtx file");
    for (const std::string& path : paths) list += path + '\0';
  });
  broadcastText(list);
  std::istringstream paths(list);
  for (std::string path; std::getline(paths, path, '\0');) {
    for (const double tolerance : {1e-5, 1e-8})
      table.add(onMatrix(path, tolerance, bySize(plan.size, 2, 20, 60)), 8);
  }
  table.print("sequences: the given matrices");
}

}  // namespace

bool runSequences(const Plan& plan) {
  SequenceTable table(plan);
  const auto runSmooth = [&](double timeStep) {
    for (const auto kind : {Sequence::Heat, Sequence::Poisson}) {
      for (const auto preconditioner : {Preconditioner::Jacobi, Preconditioner::MueLu}) {
        for (const double tolerance : {1e-5, 1e-8, 1e-11})
          table.run({kind, preconditioner, tolerance, 64, 120, timeStep});
      }
    }
  };
  runSmooth(0.003);
  table.print("sequences: the main set");
  runSmooth(0.001);
  table.print("sequences: a slower source");
  runSmooth(0.01);
  table.print("sequences: a faster source");

  for (const int window : {16, 32})
    table.run({Sequence::Newton, Preconditioner::Ilu, 1e-3}, window);
  table.run({Sequence::Drift, Preconditioner::Jacobi, 1e-8});
  table.run({Sequence::Drift, Preconditioner::MueLu, 1e-8});
  table.print("sequences: a matrix that changes");

  for (const double timeStep : {0.003, 0.0003}) {
    for (const int window : {5, 8}) {
      for (const double tolerance : {1e-5, 1e-8}) {
        table.run({Sequence::Mass, Preconditioner::Jacobi, tolerance, 64, 120, timeStep}, window);
      }
    }
  }
  table.print("sequences: a mass matrix");

  table.run({Sequence::Unrelated, Preconditioner::MueLu, 1e-6, 64, 600});
  table.run({Sequence::Unrelated, Preconditioner::Jacobi, 1e-6});
  table.print("sequences: unrelated right-hand sides");
  if (!plan.data.empty()) runMatrices(plan, table);
  return table.isAccurate();
}

}  // namespace Wing::Bench
