// The tables of the three simulations.
#include "bench/Suites.hpp"

namespace Wing::Bench {
namespace {

bool passes(const std::vector<Check>& checks) {
  std::vector<Cells> rows{{"known solution", "error", "allowed"}};
  bool all = true;
  for (const Check& check : checks) {
    const bool good = check.error <= check.allowed;
    rows.push_back({check.what, format("%.1e", check.error), format("%.1e", check.allowed),
                    good ? "" : "FAILED"});
    all = all && good;
  }
  printTable(rows, 1);
  return all;
}

bool report(const Plan& plan, const std::string& name, const std::vector<Check>& checks,
            const std::function<Simulated()>& simulate) {
  heading(name);
  const bool checked = passes(checks);
  Ledger ledger(plan, name);
  const Simulated simulated = simulate();
  for (const SystemResult& system : simulated.systems) {
    heading(name + ", " + system.name + ", tolerance " + format("%g", system.tolerance));
    std::vector<Cells> rows{tallyHeader()};
    rows[0].insert(rows[0].end() - 1, "in Wing");
    for (std::size_t k = 0; k < plan.guesses.size(); ++k) {
      const Tally& tally = system.tallies[k];
      Cells& row = rows.emplace_back(tallyRow(plan.guesses[k], tally, system.tallies[0]));
      row.insert(row.end() - 1, format("%.1f%%", 100 * tally.wingSeconds / tally.seconds));
    }
    printTable(rows, 1);
    ledger.enter(system, plan.guesses);
  }
  CsvFile picture(plan.file(name + "-state.csv"), {"x", "y", "value"});
  for (const Point& p : simulated.picture)
    picture.add({format("%.5g", p[0]), format("%.5g", p[1]), format("%.5g", p[2])});
  return checked && ledger.isAccurate();
}

}  // namespace

void heading(const std::string& text) {
  showProgress("");
  if (isRoot()) std::cout << "== " << text << std::endl;
}

Ledger::Ledger(const Plan& plan, const std::string& suite)
    : suite_(suite),
      csv_(plan.file(suite + ".csv"), {"system", "tolerance", "method", "window", "iterations",
                                       "seconds", "wing_seconds", "residual"}) {}

void Ledger::enter(const SystemResult& system, const std::vector<GuessChoice>& guesses) {
  for (std::size_t k = 0; k < guesses.size(); ++k) {
    const Tally& tally = system.tallies[k];
    csv_.add({system.name, format("%g", system.tolerance), guesses[k].label(),
              std::to_string(guesses[k].window), std::to_string(tally.iterations),
              format("%.6g", tally.seconds), format("%.6g", tally.wingSeconds),
              format("%.3g", tally.worstResidual)});
    // Near rounding error the residual that CG tracks drifts from the true one, bare too.
    const double allowed = 1.01 * std::max(system.tolerance, system.tallies[0].worstResidual) +
                           16 * std::numeric_limits<double>::epsilon();
    if (tally.unconverged == 0 && tally.worstResidual <= allowed) continue;
    accurate_ = false;
    heading("INACCURATE: " + suite_ + ", " + system.name + ", " + guesses[k].label());
  }
}

bool runIfed(const Plan& plan) {
  return report(plan, "ifed", checkIfed(), [&] {
    Simulated both = simulateIfed(plan.size, 1e-8, plan.guesses);
    for (const SystemResult& system : simulateIfed(plan.size, 1e-14, plan.guesses).systems) {
      both.systems.push_back(system);
    }
    return both;
  });
}

bool runSubduction(const Plan& plan) {
  return report(plan, "subduction", checkSubduction(),
                [&] { return simulateSubduction(plan.size, plan.guesses); });
}

bool runMantle(const Plan& plan) {
  return report(plan, "mantle", checkMantle(),
                [&] { return simulateMantle(plan.size, plan.guesses); });
}

}  // namespace Wing::Bench
