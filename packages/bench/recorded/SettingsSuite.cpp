// The default beside the fastest fixed setting, on each recorded sequence.
#include "bench/recorded/Setups.hpp"

namespace Wing::Bench {
namespace {

/// The default, the bare solver, and each combination that differs on this sequence.
std::vector<GuessChoice> settingsFor(const Plan& plan, const std::vector<RecordedSystem>& systems) {
  const bool isConstant = systems.front().a == systems.back().a;
  const Cells refreshes = isConstant ? Cells{"Never"} : Cells{"Never", "Automatic", "Always"};
  const std::vector<int> windows =
      plan.size == Size::Tiny ? std::vector{8} : std::vector{8, 16, 32};
  const std::pair<const char*, const char*> methods[] = {
      {"Automatic", "Always"}, {"Automatic", "Never"},    {"Galerkin", "Always"},
      {"Galerkin", "Never"},   {"Precise WING", "Never"}, {"WING", "Never"}};
  std::vector<GuessChoice> choices{{"Automatic", 0}, {"", 0}};
  for (const auto& [method, deflation] : methods) {
    for (const int window : windows) {
      for (const std::string& refresh : refreshes) {
        choices.push_back(
            {method, window, ParameterList().set("Refresh", refresh).set("Deflation", deflation)});
      }
    }
  }
  return choices;
}

std::string describe(const GuessChoice& guess) {
  if (guess.isBare()) return "bare";
  return guess.method + ' ' + std::to_string(guess.window) + ", refresh " +
         guess.otherOptions.get<std::string>("Refresh") + ", deflation " +
         guess.otherOptions.get<std::string>("Deflation");
}

}  // namespace

bool runSettings(const Plan& plan) {
  Ledger ledger(plan, "settings");
  std::vector<Cells> rows{{"sequence", "fastest fixed setting", "tolerance", "its iterations",
                           "default", "default's time over its"}};
  forEachRecording(plan, "settings", [&](const std::string& name, const auto& systems) {
    const std::vector<GuessChoice> guesses = settingsFor(plan, systems);
    for (const Setup& setup : setupsFor(name, *systems[0].a)) {
      if (setup.window > 0 || !plan.wants(name + ' ' + setup.label())) continue;
      const std::vector<Replayed> race =
          replay(systems, variantsOf(setup, guesses), Laggards::DropOut);
      const auto isFaster = [&](const Replayed& a, const Replayed& b) {
        return std::pair(a.steps.size() < systems.size(), a.tally.seconds) <
               std::pair(b.steps.size() < systems.size(), b.tally.seconds);
      };
      const auto winner = std::min_element(race.begin() + 1, race.end(), isFaster) - race.begin();
      // The least of many noisy times is too small, so the winner meets the default once more.
      const std::vector<GuessChoice> finalists{guesses[static_cast<std::size_t>(winner)],
                                               guesses[0]};
      const std::vector<Replayed> runs = replay(systems, variantsOf(setup, finalists));
      const Tally& best = runs[0].tally;
      const Tally& ours = runs[1].tally;
      // The tolerance alone bounds the residuals: the first tally stands for a bare one.
      const SystemResult result{
          name + ' ' + setup.label(), setup.solver.tolerance, {{}, best, ours}};
      ledger.enter(result, {{"", 0}, finalists[0], finalists[1]});
      rows.push_back({result.name, describe(finalists[0]), format("%g", result.tolerance),
                      std::to_string(best.iterations), std::to_string(ours.iterations),
                      format("%.2f", ours.seconds / best.seconds)});
    }
  });
  if (rows.size() == 1) return true;
  heading("settings: the default beside the fastest fixed method, window, refresh and deflation");
  printTable(rows, 2);
  return ledger.isAccurate();
}

}  // namespace Wing::Bench
