// "Deflation" at "Always" on the recorded sequences whose solves are long.
#include <set>

#include "bench/recorded/Setups.hpp"

namespace Wing::Bench {
namespace {

GuessChoice always() {
  return {"Automatic", 0, ParameterList().set("Deflation", "Always")};
}

/// Each solver with ILU, and for a pressure with MueLu, at its first tolerance; and CG on the
/// backstep with Jacobi.
std::vector<Setup> deflatedSetups(const std::string& name, const Matrix& a) {
  const std::set<std::string> names{"obstacle-pressure", "backstep-pressure", "dambreak-pressure",
                                    "channel-les-pressure", "metalforming-newton"};
  std::vector<Setup> setups;
  std::set<std::string> labels;
  if (names.count(name) == 0) return setups;
  for (Setup setup : setupsFor(name, a)) {
    if (setup.window > 0 || !labels.insert(setup.label()).second) continue;
    setups.push_back(setup);
    setup.preconditioner = Preconditioner::MueLu;
    if (name != "metalforming-newton" && labels.insert(setup.label()).second)
      setups.push_back(setup);
  }
  return setups;
}

double totalSeconds(const Replayed& run) {
  return run.tally.seconds + run.preconditionerSeconds;
}

}  // namespace

bool runDeflation(const Plan& plan) {
  Ledger ledger(plan, "deflation");
  std::vector<Cells> rows{{"sequence", "tolerance", "bare", "Always", "fewer", "faster",
                           "coarse size", "total bare", "total Always", "default",
                           "its iterations over Always", "its time"}};
  forEachRecording(plan, "deflation", [&](const std::string& name, const auto& systems) {
    std::vector<Variant> variants;
    for (const Setup& setup : deflatedSetups(name, *systems[0].a)) {
      if (!plan.wants(name + ' ' + setup.label())) continue;
      variants.insert(variants.end(),
                      {{setup, {"", 0}}, {setup, always()}, {setup, {"Automatic", 0}}});
    }
    if (variants.empty()) return;
    const std::vector<Replayed> runs = replay(systems, variants);
    for (std::size_t k = 0; k < runs.size(); k += 3) {
      const Setup& setup = variants[k].setup;
      const Tally& bare = runs[k].tally;
      const Tally& ours = runs[k + 1].tally;
      const Tally& usual = runs[k + 2].tally;
      const SystemResult result{
          name + ' ' + setup.label(), setup.solver.tolerance, {bare, ours, usual}};
      ledger.enter(result, {variants[k].guess, variants[k + 1].guess, variants[k + 2].guess});
      rows.push_back({result.name, format("%g", result.tolerance), std::to_string(bare.iterations),
                      std::to_string(ours.iterations),
                      format("%.2f", static_cast<double>(bare.iterations) /
                                         static_cast<double>(ours.iterations)),
                      format("%.2f", bare.seconds / ours.seconds), std::to_string(ours.coarseSize),
                      format("%.3f", totalSeconds(runs[k]) / totalSeconds(runs[0])),
                      format("%.3f", totalSeconds(runs[k + 1]) / totalSeconds(runs[0])),
                      std::to_string(usual.iterations),
                      format("%.3f", static_cast<double>(usual.iterations) /
                                         static_cast<double>(ours.iterations)),
                      format("%.3f", usual.seconds / ours.seconds)});
    }
  });
  if (rows.size() == 1) return true;
  heading("deflation: the totals count the preconditioner, over that of the sequence's first row");
  printTable(rows, 1);
  return ledger.isAccurate();
}

bool runRanks(const Plan& plan) {
  Ledger ledger(plan, "ranks");
  std::vector<Cells> rows{{"sequence", "ranks", "iterations", "coarse size"}};
  forEachRecording(plan, "ranks", [&](const std::string& name, const auto& systems) {
    const std::vector<Setup> setups = deflatedSetups(name, *systems[0].a);
    if (setups.empty()) return;
    // Jacobi is the same on any number of ranks, and ILU is not.
    for (const Preconditioner kind : {Preconditioner::Jacobi, Preconditioner::Ilu}) {
      Setup setup = setups.front();
      setup.preconditioner = kind;
      if (!plan.wants(name + ' ' + setup.label())) continue;
      const Tally tally = replay(systems, {{setup, always()}})[0].tally;
      // The tolerance alone bounds the residual: the first tally stands for a bare one.
      ledger.enter({name + ' ' + setup.label(), setup.solver.tolerance, {{}, tally}},
                   {{"", 0}, always()});
      rows.push_back({name + ' ' + setup.label(),
                      std::to_string(systems[0].a->getComm()->getSize()),
                      std::to_string(tally.iterations), std::to_string(tally.coarseSize)});
    }
  });
  if (rows.size() == 1) return true;
  heading("ranks: iterations with \"Deflation\" at \"Always\"");
  printTable(rows, 1);
  return ledger.isAccurate();
}

}  // namespace Wing::Bench
