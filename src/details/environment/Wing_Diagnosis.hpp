// Why the solves of one kind of system have gained nothing, and what to try.
#ifndef WING_DIAGNOSIS_HPP
#define WING_DIAGNOSIS_HPP

#include <map>
#include <string>

#include "report/Wing_Report.hpp"

namespace Wing::Details {

/// What the report of a solve does not say.
struct Circumstances {
  std::string refusal;  ///< why it took no guess, where its outcome is Unsupported
  bool findsKind = false;
  bool seesBuilds = false;
};

class Diagnosis {
 public:
  void add(const SolveReport& solve, const Circumstances& circumstances);

  /// One line for the solves that were added, and have these totals. Empty where they have gained.
  std::string text(const Totals& totals) const;

 private:
  std::map<Outcome, long long> outcomes_;  // of the first column
  long long harmed_ = 0;
  long long underUnknownRule_ = 0;
  Circumstances last_;
};

}  // namespace Wing::Details

#endif
