// A table of the default beside the bare solver and the methods that it has to beat.
#ifndef WING_BENCH_COMPARISON_HPP
#define WING_BENCH_COMPARISON_HPP

#include "bench/Ratios.hpp"

namespace Wing::Bench {

class Comparison {
 public:
  Comparison(const Plan& plan, const std::string& suite) : ledger_(plan, suite) {}

  /// The bare solver, the `others`, "Precise WING", and the default without and with deflation. A
  /// window of zero leaves each method its own default.
  static std::vector<GuessChoice> contenders(Cells others, int window);

  /// One tally for each of contenders().
  void add(const SystemResult& system, const std::vector<GuessChoice>& guesses);
  /// The rows since the last call, and their geometric mean.
  void print(const std::string& title);
  bool isAccurate() const { return ledger_.isAccurate(); }

 private:
  Ledger ledger_;
  Cells header_;
  std::vector<RatioRow> rows_;
};

}  // namespace Wing::Bench

#endif
