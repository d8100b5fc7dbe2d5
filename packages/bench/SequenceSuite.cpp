// The default method on sequences that are made here, and on the user's matrices.
#include <filesystem>
#include <set>

#include "bench/Comparison.hpp"
#include "common/Sequences.hpp"
#include "replay/Reading.hpp"

namespace Wing::Bench {
namespace {

std::vector<GuessChoice> threeMethods(int window) {
  return Comparison::contenders({"WING"}, window);
}

std::string nameOf(const SequenceSetup& setup) {
  return std::string(toString(setup.kind)) + ' ' + toString(setup.preconditioner) + " step " +
         format("%g", setup.timeStep);
}

SystemResult runAtSize(Size size, const std::string& name, SequenceSetup setup,
                       const std::vector<GuessChoice>& guesses) {
  setup.side = bySize<Id>(size, 6, 32, setup.side);
  setup.steps = bySize(size, 5, setup.steps / 2, setup.steps);
  showProgress(name);
  return {name, setup.tolerance, runSequence(setup, guesses)};
}

class SequenceTable : public Comparison {
 public:
  explicit SequenceTable(const Plan& plan) : Comparison(plan, "sequences"), plan_(plan) {}

  void run(const SequenceSetup& setup, int window = 0) {
    const std::string name =
        nameOf(setup) + (window > 0 ? " window " + std::to_string(window) : "");
    if (!plan_.wants(name)) return;
    add(runAtSize(plan_.size, name, setup, threeMethods(window)), threeMethods(window));
  }

 private:
  const Plan& plan_;
};

/// Each entry of b oscillates at a frequency and a phase of its own. GMRES with ILU.
SystemResult onMatrix(const std::string& path, double tolerance, int steps) {
  const auto a = Replay::readMatrix({path});
  const auto ilu = makePreconditioner(Preconditioner::Ilu, a);
  SystemResult result{std::filesystem::path(path).stem().string(), tolerance, {}};
  for (const GuessChoice& guess : threeMethods(0)) {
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
  const Cells paths = listOnRoot([&] {
    std::set<std::string> found;
    for (const auto& file : std::filesystem::directory_iterator(plan.data)) {
      if (file.path().extension() == ".mtx") found.insert(file.path().string());
    }
    if (found.empty()) throw std::runtime_error(plan.data + ": the folder has no .mtx file");
    return Cells(found.begin(), found.end());
  });
  for (const std::string& path : paths) {
    if (!plan.wants(std::filesystem::path(path).stem())) continue;
    for (const double tolerance : {1e-5, 1e-8})
      table.add(onMatrix(path, tolerance, bySize(plan.size, 2, 20, 60)), threeMethods(0));
  }
  table.print("sequences: the given matrices");
}

}  // namespace

bool runHeadline(const Plan& plan) {
  using P = Preconditioner;
  // Each kind of sequence, at the middle tolerance and time step of the suite "sequences".
  const SequenceSetup setups[] = {
      {Sequence::Heat, P::Jacobi, 1e-8},    {Sequence::Heat, P::MueLu, 1e-8},
      {Sequence::Poisson, P::Jacobi, 1e-8}, {Sequence::Poisson, P::MueLu, 1e-8},
      {Sequence::Mass, P::Jacobi, 1e-8},    {Sequence::Drift, P::Jacobi, 1e-8},
      {Sequence::Bubble, P::Ilu, 1e-8},     {Sequence::Newton, P::Ilu, 1e-3},
      {Sequence::Unrelated, P::Ilu, 1e-6},  {Sequence::Unrelated, P::MueLu, 1e-6}};
  const std::vector<GuessChoice> guesses{{"", 0}, {"Automatic", 0}};
  Ledger ledger(plan, "headline");
  std::vector<RatioRow> rows;
  for (const SequenceSetup& setup : setups) {
    if (!plan.wants(nameOf(setup))) continue;
    const SystemResult system = runAtSize(plan.size, nameOf(setup), setup, guesses);
    ledger.enter(system, guesses);
    const Tally& bare = system.tallies[0];
    const Tally& ours = system.tallies[1];
    rows.push_back({{system.name, format("%g", system.tolerance), std::to_string(bare.iterations),
                     std::to_string(ours.iterations)},
                    gainOver(bare, ours)});
  }
  printRatios("headline: the iterations of Belos alone, and of Wing with no options",
              {"sequence", "tolerance", "bare", "Wing", "fewer", "faster"}, rows);
  return ledger.isAccurate();
}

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

  for (const int window : {0, 16, 32})
    table.run({Sequence::Newton, Preconditioner::Ilu, 1e-3}, window);
  table.run({Sequence::Drift, Preconditioner::Jacobi, 1e-8});
  table.run({Sequence::Drift, Preconditioner::MueLu, 1e-8});
  table.run({Sequence::Bubble, Preconditioner::Ilu, 1e-8});
  table.print("sequences: a matrix that changes");

  for (const double timeStep : {0.003, 0.0003}) {
    for (const int window : {5, 0}) {
      for (const double tolerance : {1e-5, 1e-8}) {
        table.run({Sequence::Mass, Preconditioner::Jacobi, tolerance, 64, 120, timeStep}, window);
      }
    }
  }
  table.print("sequences: a mass matrix");

  table.run({Sequence::Unrelated, Preconditioner::MueLu, 1e-6, 64, 600});
  table.run({Sequence::Unrelated, Preconditioner::Jacobi, 1e-6});
  table.run({Sequence::Unrelated, Preconditioner::Ilu, 1e-6});
  table.print("sequences: unrelated right-hand sides");
  if (!plan.data.empty()) runMatrices(plan, table);
  return table.isAccurate();
}

}  // namespace Wing::Bench
