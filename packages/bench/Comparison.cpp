#include "bench/Comparison.hpp"

namespace Wing::Bench {

std::vector<GuessChoice> Comparison::contenders(Cells others, int window) {
  others.emplace_back("Precise WING");
  std::vector<GuessChoice> guesses{{"", 0}};
  for (const std::string& method : others) guesses.push_back({method, window});
  guesses.push_back({"Automatic", window, ParameterList().set("Deflation", "Never")});
  guesses.push_back({"Automatic", window});
  return guesses;
}

void Comparison::add(const SystemResult& system, const std::vector<GuessChoice>& guesses) {
  ledger_.enter(system, guesses);
  header_ = {"sequence", "tolerance"};
  for (const GuessChoice& guess : guesses) header_.push_back(guess.label());
  header_.insert(header_.end(),
                 {"fewer", "faster", "fewer than Precise", "faster", "faster than undeflated"});
  const Tally& ours = system.tallies.back();
  RatioRow row{{system.name, format("%g", system.tolerance)}, gainOver(system.tallies[0], ours)};
  for (const Tally& tally : system.tallies) row.cells.push_back(std::to_string(tally.iterations));
  for (const double ratio : gainOver(system.tallies[guesses.size() - 3], ours))
    row.ratios.push_back(ratio);
  row.ratios.push_back(system.tallies[guesses.size() - 2].seconds / ours.seconds);
  rows_.push_back(row);
}

void Comparison::print(const std::string& title) {
  printRatios(title, header_, std::exchange(rows_, {}));
}

}  // namespace Wing::Bench
