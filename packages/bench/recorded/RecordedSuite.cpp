// The default beside "Precise WING" and PETSc, on sequences from other people's programs.
#include <numeric>

#include "bench/Comparison.hpp"
#include "bench/cost/PetscGuess.hpp"
#include "bench/recorded/Blocks.hpp"
#include "bench/recorded/Recorded.hpp"
#include "common/Grid.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Bench {
namespace {

/// One way to solve a sequence.
struct Setup {
  SolverChoice solver;
  std::optional<Preconditioner> preconditioner;  ///< a block preconditioner where empty
  int window = 0;                                ///< each method's default where zero

  std::string label() const {
    return solver.name + ' ' + (preconditioner ? toString(*preconditioner) : "block") +
           (window > 0 ? " window " + std::to_string(window) : "");
  }
};

SolverChoice gmres(double tolerance) {
  return {"GMRES", tolerance, ParameterList().set("Num Blocks", 100)};
}

/// A public sequence gets the solver of the program that wrote it, and any other one by its matrix.
std::vector<Setup> setupsFor(const std::string& name, const Matrix& a) {
  using P = Preconditioner;
  if (name == "wave") return {{{"CG", 1e-8}, P::None}};
  if (name == "fracture") return {{{"CG", 1e-6}, P::Jacobi}};
  if (name == "backstep-pressure") {
    return {{{"CG", 1e-6}, P::Ilu}, {gmres(1e-6), P::Ilu}, {{"CG", 1e-6}, P::Jacobi}};
  }
  if (countPressures(a) > 0) return {{gmres(1e-6), std::nullopt}};
  if (!isSymmetric(a)) return {{gmres(1e-8), P::Ilu}, {gmres(1e-5), P::Ilu}};
  return {{{"CG", 1e-8}, P::Ilu},
          {{"CG", 1e-5}, P::Ilu},
          {{"CG", 1e-8}, P::MueLu},
          {{"CG", 1e-5}, P::MueLu},
          {{"CG", 1e-8}, P::Ilu, 32}};
}

/// Gives each system, with its preconditioner, to `solve(step, preconditioner, isNew)`.
template <class Solve>
void forEachSystem(const std::vector<RecordedSystem>& systems, const Setup& setup,
                   const Solve& solve) {
  RCP<const Operator> m;
  for (std::size_t step = 0; step < systems.size(); ++step) {
    showProgress(setup.label() + ": system " + std::to_string(step + 1));
    const RCP<const Matrix>& a = systems[step].a;
    const bool isNew = step == 0 || a != systems[step - 1].a;
    if (isNew) {
      m = setup.preconditioner ? makePreconditioner(*setup.preconditioner, a)
                               : blockPreconditioner(*a);
    }
    solve(step, m, isNew);
  }
}

RCP<MV> zeroLike(const MV& b) {
  return rcp(new MV(b.getMap(), b.getNumVectors()));
}

/// The runs take turns, each from its own last solution. `steps` gets the iterations of each solve.
std::vector<Tally> replay(const std::vector<RecordedSystem>& systems, const Setup& setup,
                          const std::vector<GuessChoice>& guesses,
                          std::vector<std::vector<long long>>& steps) {
  std::vector<MeteredSolver> solvers;
  std::vector<RCP<MV>> solutions;
  for (const GuessChoice& guess : guesses) {
    solvers.emplace_back(setup.solver, guess);
    solutions.push_back(zeroLike(*systems[0].b));
  }
  steps.assign(guesses.size(), {});
  forEachSystem(systems, setup, [&](std::size_t step, const RCP<const Operator>& m, bool isNew) {
    for (std::size_t turn = 0; turn < solvers.size(); ++turn) {
      const std::size_t k = (turn + step) % solvers.size();
      if (isNew) solvers[k].setOperator(systems[step].a, m);
      steps[k].push_back(solvers[k].solve(systems[step].b, solutions[k]).iterations);
    }
  });
  std::vector<Tally> tallies(solvers.size());
  for (std::size_t k = 0; k < tallies.size(); ++k) tallies[k] = solvers[k].total();
  return tallies;
}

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
    const RCP<MV> x = zeroLike(*systems[0].b);
    steps.emplace_back();
    forEachSystem(systems, setup, [&](std::size_t step, const RCP<const Operator>& m, bool isNew) {
      if (isNew) solver.setOperator(systems[step].a, m);
      guess.form(*systems[step].b, *x);
      steps.back().push_back(solver.solve(systems[step].b, x).iterations);
      guess.update(*x);
    });
  }
#endif
  return steps;
}

const Cells& petscNames() {
  static const Cells names{"Fischer 1", "Fischer 2", "Fischer 3", "POD"};
  return names;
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
    std::vector<std::vector<long long>> steps;
    const SystemResult result{name + ' ' + setup.label(), setup.solver.tolerance,
                              replay(systems, setup, guesses, steps)};
    comparison_.add(result, guesses);
    for (std::size_t k = 0; k < guesses.size(); ++k) addSteps(result, guesses[k].label(), steps[k]);
    if (setup.preconditioner != Preconditioner::Ilu) return;

    const int window = setup.window > 0 ? setup.window : Details::Options(0).windowSize();
    steps = replayWithPetsc(systems, setup, window);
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
  CsvFile steps_;
  std::vector<Cells> petsc_{{"sequence", "tolerance", "window", "default"}};
};

}  // namespace

bool runRecorded(const Plan& plan) {
  const std::vector<std::string> paths =
      plan.recordings.empty() ? Cells() : findRecordings(plan.recordings);
  if (paths.empty()) {
    heading("recorded: skipped, since WING_TEST_DATA names no folder with recordings");
    return true;
  }
  RecordedTables tables(plan);
  for (const std::string& path : paths) {
    const std::string name = nameOfRecording(path);
    const bool isNamed =
        std::any_of(plan.rows.begin(), plan.rows.end(),
                    [&](const std::string& part) { return part.rfind(name, 0) == 0; });
    if (!isNamed && !plan.wants(name)) continue;
    const auto systems = readRecording(path, bySize<std::size_t>(plan.size, 2, 40, SIZE_MAX));
    for (const Setup& setup : setupsFor(name, *systems[0].a)) {
      if (plan.wants(name + ' ' + setup.label())) tables.run(name, systems, setup);
    }
  }
  return tables.print();
}

}  // namespace Wing::Bench
