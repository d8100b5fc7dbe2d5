// The default beside "Precise WING" and PETSc, on sequences from other people's programs.
#include <map>
#include <numeric>

#include "bench/Comparison.hpp"
#include "bench/cost/PetscGuess.hpp"
#include "bench/recorded/Setups.hpp"

namespace Wing::Bench {
namespace {

/// The iterations of each solve, for PETSc's Fischer 1, 2 and 3 and its POD; none without PETSc.
std::vector<std::vector<long long>> replayWithPetsc(
    [[maybe_unused]] const std::vector<RecordedSystem>& systems,
    [[maybe_unused]] const Setup& setup, [[maybe_unused]] int window) {
  std::vector<std::vector<long long>> steps;
#ifdef WING_HAVE_PETSC
  // The shell matrix that PETSc gets here stays the first one, and takes single columns.
  if (systems.front().a != systems.back().a || systems[0].b->getNumVectors() > 1) return steps;
  using Kind = PetscGuess::Kind;
  for (const Kind kind : {Kind::Fischer1, Kind::Fischer2, Kind::Wing, Kind::Pod}) {
    PetscGuess guess(kind, window, systems[0].b->getMap(), systems[0].a);
    MeteredSolver solver(setup.solver, {});
    const RCP<MV> x = rcp(new MV(systems[0].b->getMap(), 1));
    solver.setOperator(systems[0].a, setup.precondition(systems[0].a));
    steps.emplace_back();
    for (const RecordedSystem& system : systems) {
      guess.form(*system.b, *x);
      steps.back().push_back(solver.solve(system.b, x).iterations);
      guess.update(*x);
    }
  }
#endif
  return steps;
}

const Cells& petscNames() {
  static const Cells names{"Fischer 1", "Fischer 2", "Fischer 3", "POD"};
  return names;
}

/// Fewer iterations, less time, and less time with that of building the preconditioner.
RatioRow gainOfDefault(const std::vector<Replayed>& runs) {
  const Replayed& bare = runs.front();
  const Replayed& ours = runs.back();
  RatioRow row{{}, gainOver(bare.tally, ours.tally)};
  row.ratios.push_back((bare.tally.seconds + bare.preconditionerSeconds) /
                       (ours.tally.seconds + ours.preconditionerSeconds));
  return row;
}

class RecordedTables {
 public:
  explicit RecordedTables(const Plan& plan)
      : comparison_(plan, "recorded"),
        steps_(plan.file("recorded-steps.csv"),
               {"system", "tolerance", "method", "step", "iterations"}) {
    petsc_[0].insert(petsc_[0].end(), petscNames().begin(), petscNames().end());
  }

  void run(const std::string& name, const std::vector<RecordedSystem>& systems,
           const Setup& setup) {
    const std::vector<GuessChoice> guesses = Comparison::contenders({}, setup.window);
    const std::vector<Replayed> runs = replay(systems, variantsOf(setup, guesses));
    SystemResult result{name + ' ' + setup.label(), setup.solver.tolerance, {}};
    for (std::size_t k = 0; k < runs.size(); ++k) {
      result.tallies.push_back(runs[k].tally);
      addSteps(result, guesses[k].label(), runs[k].steps);
    }
    comparison_.add(result, guesses);
    if (setup.window == 0) gains_[name].push_back(gainOfDefault(runs));
    if (setup.preconditioner != Preconditioner::Ilu) return;

    const int window = setup.window > 0 ? setup.window : Details::Options(0).windowSize();
    const auto steps = replayWithPetsc(systems, setup, window);
    if (steps.empty()) return;
    petsc_.push_back({result.name, format("%g", result.tolerance), std::to_string(window),
                      std::to_string(result.tallies.back().iterations)});
    for (std::size_t k = 0; k < steps.size(); ++k) {
      addSteps(result, "PETSc " + petscNames()[k], steps[k]);
      petsc_.back().push_back(
          std::to_string(std::accumulate(steps[k].begin(), steps[k].end(), 0LL)));
    }
  }

  bool print() {
    comparison_.print("recorded: sequences from other programs");
    std::vector<RatioRow> means;
    means.reserve(gains_.size());
    for (const auto& [name, setups] : gains_)
      means.push_back({{name, std::to_string(setups.size())}, geometricMeans(setups)});
    printRatios("recorded: each sequence once, as the geometric mean of its set-ups",
                {"sequence", "set-ups", "fewer", "faster", "with building the preconditioner"},
                means);
    if (petsc_.size() > 1) {
      heading("recorded: iterations with PETSc's KSPGuess, at the same window");
      printTable(petsc_, 1);
    }
    return comparison_.isAccurate();
  }

 private:
  void addSteps(const SystemResult& result, const std::string& method,
                const std::vector<long long>& iterations) {
    for (std::size_t step = 0; step < iterations.size(); ++step) {
      steps_.add({result.name, format("%g", result.tolerance), method, std::to_string(step),
                  std::to_string(iterations[step])});
    }
  }

  Comparison comparison_;
  std::map<std::string, std::vector<RatioRow>> gains_;  // of each sequence, with no options
  CsvFile steps_;
  std::vector<Cells> petsc_{{"sequence", "tolerance", "window", "default"}};
};

}  // namespace

bool runRecorded(const Plan& plan) {
  RecordedTables tables(plan);
  forEachRecording(plan, "recorded", [&](const std::string& name, const auto& systems) {
    for (const Setup& setup : setupsFor(name, *systems[0].a)) {
      if (plan.wants(name + ' ' + setup.label())) tables.run(name, systems, setup);
    }
  });
  return tables.print();
}

}  // namespace Wing::Bench
