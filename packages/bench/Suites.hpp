// The parts of wing-bench. Each prints its tables and writes its CSV files.
#ifndef WING_BENCH_SUITES_HPP
#define WING_BENCH_SUITES_HPP

#include "bench/problems/Problems.hpp"
#include "common/Terminal.hpp"

namespace Wing::Bench {

struct Plan {
  Size size;
  std::vector<GuessChoice> guesses;  ///< the bare solver first
  std::string output;                ///< a folder, or empty
  std::string data;                  ///< the same
  std::string recordings;            ///< the same
  Cells rows;                        ///< starts of the names of the rows to run; all if empty
  bool comparesPolicies = true;      ///< for builds

  bool wants(const std::string& row) const {
    return rows.empty() || std::any_of(rows.begin(), rows.end(), [&](const std::string& part) {
             return row.rfind(part, 0) == 0;
           });
  }
  std::string file(const std::string& name) const {
    return output.empty() ? "" : output + '/' + name;
  }
};

/// Prints on rank 0.
void heading(const std::string& text);

/// Tallies as CSV, and whether each solve met its tolerance.
class Ledger {
 public:
  Ledger(const Plan& plan, const std::string& suite);

  void enter(const SystemResult& system, const std::vector<GuessChoice>& guesses);
  bool isAccurate() const { return accurate_; }

 private:
  std::string suite_;
  CsvFile csv_;
  bool accurate_ = true;
};

/// Each returns false where a true residual or a check is wrong.
bool runHeadline(const Plan& plan);
bool runIfed(const Plan& plan);
bool runSubduction(const Plan& plan);
bool runMantle(const Plan& plan);
bool runSequences(const Plan& plan);
bool runRecorded(const Plan& plan);
bool runNewton(const Plan& plan);
bool runBuilds(const Plan& plan);
bool runLarge(const Plan& plan);
bool runSettings(const Plan& plan);
bool runUnrelated(const Plan& plan);
bool runDeflation(const Plan& plan);
bool runRanks(const Plan& plan);
bool runRecycling(const Plan& plan);
bool runCost(const Plan& plan);
bool runCoarse(const Plan& plan);
bool runReading(const Plan& plan);
bool runGrowth(const Plan& plan);

}  // namespace Wing::Bench

#endif
