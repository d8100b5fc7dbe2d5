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

/// One contender's run, which ends at its first failed solve.
class Recycler {
 public:
  Recycler(const Contender& contender, RCP<const Matrix> a, const RCP<const Operator>& ilu)
      : choice_(contender.solver),
        solver_(contender.solver, contender.guess),
        a_(std::move(a)),
        x_(rcp(new MV(a_->getDomainMap(), 1))) {
    solver_.setOperator(a_, ilu);
  }

  const Tally& total() const { return solver_.total(); }
  bool hasFailed() const { return hasFailed_; }

  void solve(const RCP<const MV>& b) {
    try {
      hasFailed_ = hasFailed_ || attempt(b).unconverged > 0;
    } catch (const Belos::BelosError&) {
      hasFailed_ = true;
    }
  }

 private:
  Tally attempt(const RCP<const MV>& b) {
    if (choice_.name == "RCG" || choice_.name == "PCPG") {
      // These know only a tolerance relative to the initial residual.
      const double factor = norms(*b)[0] / residualNorms(*a_, *x_, *b)[0];
      const auto list = Teuchos::parameterList();
      list->set("Convergence Tolerance", choice_.tolerance * factor);
      solver_.setParameters(list);
    }
    return solver_.solve(b, x_);
  }

  SolverChoice choice_;
  MeteredSolver solver_;
  RCP<const Matrix> a_;
  RCP<MV> x_;
  bool hasFailed_ = false;
};

/// The runs take turns, each from its own last solution.
std::vector<Recycler> recycle(const std::vector<RecordedSystem>& systems,
                              const std::vector<Contender>& contenders) {
  const Silence silence;
  const auto ilu = makePreconditioner(Preconditioner::Ilu, systems[0].a);
  std::vector<Recycler> runs;
  runs.reserve(contenders.size());
  for (const Contender& contender : contenders) runs.emplace_back(contender, systems[0].a, ilu);
  for (std::size_t step = 0; step < systems.size(); ++step) {
    showProgress("recycling: system " + std::to_string(step + 1));
    for (std::size_t turn = 0; turn < runs.size(); ++turn) {
      runs[(turn + step) % runs.size()].solve(systems[step].b);
    }
  }
  return runs;
}

}  // namespace

bool runRecycling(const Plan& plan) {
  Ledger ledger(plan, "recycling");
  bool hasDoneHarm = false;  // a wrapped run has failed, and its bare twin has not
  for (const std::string& path :
       plan.recordings.empty() ? Cells() : findRecordings(plan.recordings)) {
    const std::string name = nameOfRecording(path);
    if ((name != "backstep-pressure" && name != "obstacle-pressure") || !plan.wants(name)) continue;
    const double tolerance = name == "backstep-pressure" ? 1e-6 : 1e-8;
    const std::vector<Contender> contenders = recyclers(tolerance);
    const std::vector<Recycler> runs =
        recycle(readRecording(path, bySize<std::size_t>(plan.size, 2, 40, SIZE_MAX)), contenders);
    heading("recycling: " + name + ", ILU, tolerance " + format("%g", tolerance));
    std::vector<Cells> rows{tallyHeader()};
    rows[0].insert(rows[0].begin(), "solver");
    for (std::size_t k = 0; k < runs.size(); ++k) {
      Cells& row =
          rows.emplace_back(tallyRow(contenders[k].guess, runs[k].total(), runs[0].total()));
      row.insert(row.begin(), contenders[k].solver.name);
      if (runs[k].hasFailed()) {
        std::fill(row.begin() + 3, row.end(), "-");  // part of a sequence compares with nothing
        row.back() = "failed after " + std::to_string(runs[k].total().solves) + " systems";
      }
      if (k % 2 == 0 || runs[k - 1].hasFailed()) continue;
      hasDoneHarm = hasDoneHarm || runs[k].hasFailed();
      ledger.enter({name + ' ' + contenders[k].solver.name,
                    tolerance,
                    {runs[k - 1].total(), runs[k].total()}},
                   {contenders[k - 1].guess, contenders[k].guess});
    }
    printTable(rows, 2);
  }
  return ledger.isAccurate() && !hasDoneHarm;
}

}  // namespace Wing::Bench
