// Wing's deflation beside the solvers of Belos that recycle a subspace by themselves.
#include "bench/Suites.hpp"
#include "bench/recorded/Recorded.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Bench {
namespace {

struct Contender {
  SolverChoice solver;
  GuessChoice guess;
};

/// Bare CG, wrapped CG, and each recycling solver bare and wrapped. All keep 16 vectors.
std::vector<Contender> recyclers(double tolerance) {
  const ParameterList blocks = ParameterList().set("Num Blocks", 50).set("Num Recycled Blocks", 16);
  std::vector<Contender> all;
  for (const SolverChoice& solver :
       {SolverChoice{"CG", tolerance},
        {"GCRODR", tolerance, blocks},
        {"RCG", tolerance, blocks},
        {"PCPG", tolerance, ParameterList().set("Num Saved Blocks", 16)}}) {
    all.push_back({solver, {"", 0}});
    all.push_back({solver, {"Automatic", 0}});
  }
  return all;
}

/// The runs take turns, each from its own last solution.
std::vector<Tally> recycle(const std::vector<RecordedSystem>& systems,
                           const std::vector<Contender>& contenders) {
  const Silence silence;
  const RCP<const Matrix>& a = systems[0].a;
  const auto ilu = makePreconditioner(Preconditioner::Ilu, a);
  std::vector<MeteredSolver> solvers;
  std::vector<RCP<MV>> solutions;
  for (const Contender& contender : contenders) {
    solvers.emplace_back(contender.solver, contender.guess).setOperator(a, ilu);
    solutions.push_back(rcp(new MV(a->getDomainMap(), 1)));
  }
  for (std::size_t step = 0; step < systems.size(); ++step) {
    showProgress("recycling: system " + std::to_string(step + 1));
    const RCP<const MV>& b = systems[step].b;
    for (std::size_t turn = 0; turn < solvers.size(); ++turn) {
      const std::size_t k = (turn + step) % solvers.size();
      const SolverChoice& choice = contenders[k].solver;
      if (choice.name == "RCG" || choice.name == "PCPG") {
        // These know only a tolerance relative to the initial residual.
        const double factor = norms(*b)[0] / residualNorms(*a, *solutions[k], *b)[0];
        const auto list = Teuchos::parameterList();
        list->set("Convergence Tolerance", choice.tolerance * factor);
        solvers[k].setParameters(list);
      }
      solvers[k].solve(b, solutions[k]);
    }
  }
  std::vector<Tally> tallies(solvers.size());
  for (std::size_t k = 0; k < tallies.size(); ++k) tallies[k] = solvers[k].total();
  return tallies;
}

}  // namespace

bool runRecycling(const Plan& plan) {
  Ledger ledger(plan, "recycling");
  for (const std::string& path :
       plan.recordings.empty() ? Cells() : findRecordings(plan.recordings)) {
    const std::string name = nameOfRecording(path);
    if ((name != "backstep-pressure" && name != "obstacle-pressure") || !plan.wants(name)) continue;
    const double tolerance = name == "backstep-pressure" ? 1e-6 : 1e-8;
    const std::vector<Contender> contenders = recyclers(tolerance);
    const std::vector<Tally> tallies =
        recycle(readRecording(path, bySize<std::size_t>(plan.size, 2, 40, SIZE_MAX)), contenders);
    heading("recycling: " + name + ", ILU, tolerance " + format("%g", tolerance));
    std::vector<Cells> rows{tallyHeader()};
    rows[0].insert(rows[0].begin(), "solver");
    for (std::size_t k = 0; k < tallies.size(); ++k) {
      Cells& row = rows.emplace_back(tallyRow(contenders[k].guess, tallies[k], tallies[0]));
      row.insert(row.begin(), contenders[k].solver.name);
      if (k % 2 == 0) continue;
      ledger.enter(
          {name + ' ' + contenders[k].solver.name, tolerance, {tallies[k - 1], tallies[k]}},
          {contenders[k - 1].guess, contenders[k].guess});
    }
    printTable(rows, 2);
  }
  return ledger.isAccurate();
}

}  // namespace Wing::Bench
