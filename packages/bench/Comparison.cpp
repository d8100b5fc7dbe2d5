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
  Cells& row = rows_.emplace_back(Cells{system.name, format("%g", system.tolerance)});
  for (const Tally& tally : system.tallies) row.push_back(std::to_string(tally.iterations));
  const Tally& ours = system.tallies.back();
  std::vector<double> ratios;
  for (const Tally& other : {system.tallies[0], system.tallies[guesses.size() - 3]}) {
    ratios.push_back(static_cast<double>(other.iterations) / static_cast<double>(ours.iterations));
    ratios.push_back(other.seconds / ours.seconds);
  }
  ratios.push_back(system.tallies[guesses.size() - 2].seconds / ours.seconds);
  logs_.resize(ratios.size());
  for (std::size_t k = 0; k < ratios.size(); ++k) {
    row.push_back(format("%.3f", ratios[k]));
    logs_[k] += std::log(ratios[k]);
  }
}

void Comparison::print(const std::string& title) {
  if (rows_.empty()) return;
  heading(title);
  Cells mean{"geometric mean"};
  mean.resize(header_.size() - logs_.size());
  for (const double sum : std::exchange(logs_, {})) {
    mean.push_back(format("%.3f", std::exp(sum / static_cast<double>(rows_.size()))));
  }
  rows_.push_back(mean);
  rows_.insert(rows_.begin(), header_);
  printTable(std::exchange(rows_, {}), 1);
}

}  // namespace Wing::Bench
