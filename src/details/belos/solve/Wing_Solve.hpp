// One solve, from the plan to what is learnt from it.
#ifndef WING_SOLVE_HPP
#define WING_SOLVE_HPP

#include "details/belos/solve/Wing_Guess.hpp"
#include "details/belos/solve/Wing_Record.hpp"

namespace Wing::Details {

/// What the wrapper answers in place of its manager.
struct Answers {
  bool skippedManager = false;
  std::optional<double> achievedTol;
  std::optional<int> iterations;  ///< of all attempts
};

struct SolveResult {
  Belos::ReturnType result;
  SolveReport report;
  Answers answers{};
};

/// A solve that leaves the history alone, for the reason `outcome`.
template <class Types, class MV>
SolveResult solveBare(Inner<Types>& inner, const History<MV>& history, Outcome outcome) {
  const Belos::ReturnType result = inner.solveBare();
  const auto columns = Types::VectorTraits::GetNumberVecs(*inner.problem().getRHS());
  constexpr double unmeasured = std::numeric_limits<double>::quiet_NaN();
  SolveReport report;
  for (std::size_t j = 0; j < static_cast<std::size_t>(columns); ++j) {
    report.columns.push_back({outcome, history.pairs(j), 0, unmeasured, unmeasured});
  }
  report.iterations = inner->getNumIters();
  report.converged = result == Belos::Converged;
  report.stoppingRuleCarried = outcome != Outcome::Unsupported;
  if (history.window() != nullptr)
    report.windowSize = static_cast<int>(history.window()->capacity());
  if (history.options().deflation() != Deflate::Never) {
    report.deflation = outcome == Outcome::BackedOff ? Deflation::NoBasis : Deflation::Unsupported;
  }
  return {result, std::move(report)};
}

/// A bare solve that the controller counts.
template <class Types, class MV>
SolveResult solvePaused(Inner<Types>& inner, History<MV>& history, const StoppingRule& rule,
                        const Settings& settings, Pause pause) {
  history.noteSkippedSolve();
  SolveResult bare =
      solveBare(inner, history, pause != Pause::None ? Outcome::BackedOff : Outcome::Unsupported);
  bare.report.pause = pause;
  bare.report.stoppingRuleCarried = !rule.tests.empty();
  Measurement measured;
  measured.counts.iterations = bare.report.iterations;
  measured.converged = bare.report.converged;
  history.setState(update(history.state(), settings, measured));
  return bare;
}

template <class Types, class MV>
SolveResult solveGuided(Inner<Types>& inner, System<Types>& system, History<MV>& history,
                        const StoppingRule& rule, Settings settings, const Plan& plan) {
  history.window()->slots().prepareForSolver(rule.workVectors);
  SolveContext<Types> context(inner, system, history, rule, plan);
  DeflatedIteration<Types> deflation(context);
  const StartingPoint start =
      context.orCallersX([&] { return moveToStart(context, deflation, formGuess(context)); });
  const Solved solved = solveFrom(context, deflation, start);
  system.publishX();
  const Record record = recordSolve(context, deflation, start, solved);

  // The solve may have probed the preconditioner.
  settings.costs = system.costModel(rule.krylov, history.preconditioning());
  history.setState(update(history.state(), settings, record.measured));
  return {solved.last.result,
          record.report,
          {start.isConverged(), solved.last.achievedTol, solved.iterations}};
}

/// The history has a window, which is bound to the vectors of the system. Collective.
template <class Types, class MV>
SolveResult solve(Inner<Types>& inner, System<Types>& system, History<MV>& history,
                  const StoppingRule& rule) {
  Settings settings = history.settings(system.costModel(rule.krylov, history.preconditioning()));
  const Plan plan = decide(history.state(), settings);
  const bool endsByCount = !plan.safeguards.limit.hasConverged && settings.pairs > 0;
  if (plan.activity == Activity::Skip || (rule.mayBeOperator && endsByCount)) {
    return solvePaused(inner, history, rule, settings, plan.pause);
  }
  try {
    return solveGuided(inner, system, history, rule, settings, plan);
  } catch (const OutOfMemory&) {  // before the solve, so x is the caller's
    return solvePaused(inner, history, rule, settings, Pause::None);
  }
}

}  // namespace Wing::Details

#endif
