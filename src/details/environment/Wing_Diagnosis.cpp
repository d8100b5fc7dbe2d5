#include "details/environment/Wing_Diagnosis.hpp"

#include "details/control/Wing_Constants.hpp"

namespace Wing::Details {
namespace {

/// Of the time. A smaller saving lies within the error of its estimate.
constexpr double leastSaving = 0.05;
/// A guess costs as much as two or three of them.
constexpr double iterationsOfShortSolve = 8;

}  // namespace

void Diagnosis::add(const SolveReport& solve, const Circumstances& circumstances) {
  if (solve.columns.empty()) return;
  const Outcome outcome = solve.columns.front().outcome;
  ++outcomes_[outcome];
  const bool isHarmed = outcome == Outcome::SolveFailed || solve.pause == Pause::FailedSolves ||
                        solve.pause == Pause::MoreIterations;
  harmed_ += isHarmed ? 1 : 0;
  underUnknownRule_ += solve.stoppingRuleCarried ? 0 : 1;
  const std::string refusal = circumstances.refusal.empty() ? last_.refusal : circumstances.refusal;
  last_ = {refusal, circumstances.findsKind, circumstances.seesBuilds};
}

std::string Diagnosis::text(const Totals& totals) const {
  const Seconds& seconds = totals.seconds;
  const double spent = seconds.inSolver + seconds.inBuilds + seconds.inWing;
  if (outcomes_.empty() || seconds.saved > leastSaving * spent) return "";
  const auto isUsual = [&](long long count) { return 2 * count > totals.solves; };
  const auto usually = [&](Outcome outcome) {
    return outcomes_.count(outcome) > 0 && isUsual(outcomes_.at(outcome));
  };
  if (usually(Outcome::Disabled)) return R"("Method" is "None". Leave that key out.)";
  if (usually(Outcome::Unsupported)) {
    return "it ran bare, since " +
           (last_.refusal.empty() ? "no solve has converged" : last_.refusal) +
           ". Try CG or GMRES on Tpetra's vectors, with room to converge.";
  }
  if (usually(Outcome::NotFinite)) return "the systems hold NaN or Inf. Check the assembly.";
  if (totals.solves < Constants::cycle) {
    return "a history pays only after a few solves. Try a longer run; if the matrix or the mesh "
           "changes much, name a \"History\".";
  }
  if (usually(Outcome::NoHistory)) {
    return last_.findsKind
               ? R"(most solves began with an empty history. Try a name in "History".)"
               : R"(most solves began with an empty history. Keep the solver, or set "Match History".)";
  }
  if (isUsual(underUnknownRule_)) {
    return "a status test hides where the solver stops. Try one against the norm of b.";
  }
  if (isUsual(harmed_)) {
    return R"(solves from a guess failed or took longer. Try a "Record Directory", and wing-replay.)";
  }
  const double bareIterations = static_cast<double>(totals.iterations) + totals.iterationsSaved;
  if (bareIterations < iterationsOfShortSolve * static_cast<double>(totals.solves)) {
    return std::string("the solves are too short to repay a guess. ") +
           (last_.seesBuilds ? R"(Try a cheaper preconditioner, or "Method" at "None".)"
                             : "If you rebuild a preconditioner often, leave that to Wing.");
  }
  if (!isUsual(totals.accepted)) {
    return R"(b shows no pattern within the window. Try a "Window Size" of 32.)";
  }
  return R"(the iterations saved were worth less than Wing's work. Try "Deflation" at "Never", or wing-replay.)";
}

}  // namespace Wing::Details
