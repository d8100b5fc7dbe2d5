// One solve, from the plan to what is learnt from it.
#ifndef WING_SOLVE_DEF_HPP
#define WING_SOLVE_DEF_HPP

#include "details/solve/Wing_Conclusion.hpp"
#include "details/solve/Wing_Guess.hpp"
#include "details/solve/Wing_Matching.hpp"
#include "details/solve/Wing_Solve.hpp"
#include "guess/Wing_InitialGuess_def.hpp"

namespace Wing::Details {

/// A solve that leaves the history alone, for the reason `outcome`.
template <class MV>
SolveResult solveBare(System<MV>& system, const History<MV>& history, Outcome outcome) {
  const Belos::ReturnType result = system.solveBare();
  constexpr double unmeasured = std::numeric_limits<double>::quiet_NaN();
  SolveReport report;
  for (std::size_t j = 0; j < system.traits().columns; ++j) {
    report.columns.push_back({outcome, history.pairs(j), 0, unmeasured, unmeasured});
  }
  report.iterations = system.iterations();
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
template <class MV>
SolveResult solvePaused(System<MV>& system, History<MV>& history, const StoppingRule& rule,
                        const Settings& settings, Pause pause) {
  history.noteSkippedSolve();
  SolveResult bare =
      solveBare(system, history, pause != Pause::None ? Outcome::BackedOff : Outcome::Unsupported);
  bare.report.pause = pause;
  bare.report.stoppingRuleCarried = !rule.tests.empty();
  Measurement measured;
  measured.counts.iterations = bare.report.iterations;
  measured.converged = bare.report.converged;
  history.setState(update(history.state(), settings, measured));
  return bare;
}

template <class MV>
SolveResult solveGuided(System<MV>& system, History<MV>& history, const StoppingRule& rule,
                        Settings settings, const Plan& plan) {
  history.window()->slots().prepareForSolver(rule.workVectors);
  SolveContext<MV> context(system, history, rule, plan);
  DeflatedIteration<MV> deflation(context);
  const StartingPoint start =
      context.orCallersX([&] { return moveToStart(context, deflation, formGuess(context)); });
  const Solved solved = solveFrom(context, deflation, start);
  system.publishX();
  const Conclusion conclusion = concludeSolve(context, deflation, start, solved);

  // The solve may have probed the preconditioner.
  settings.costs = costModelOf(system, rule.manager->krylov, history.preconditioning());
  history.setState(update(history.state(), settings, conclusion.measured));
  return {solved.last.result,
          conclusion.report,
          {start.isConverged(), solved.last.achievedTol, solved.iterations}};
}

/// The history has a window, which is bound to the vectors of the system. Collective.
template <class MV>
SolveResult solveAsPlanned(System<MV>& system, History<MV>& history, const StoppingRule& rule) {
  Settings settings =
      history.settings(costModelOf(system, rule.manager->krylov, history.preconditioning()));
  const Plan plan = decide(history.state(), settings);
  const bool endsByCount = !plan.safeguards.limit.hasConverged && settings.pairs > 0;
  if (plan.activity == Activity::Skip || (rule.mayBeOperator && endsByCount)) {
    return solvePaused(system, history, rule, settings, plan.pause);
  }
  try {
    return solveGuided(system, history, rule, settings, plan);
  } catch (const OutOfMemory&) {  // before the solve, so x is the caller's
    return solvePaused(system, history, rule, settings, Pause::None);
  }
}

/// False for a system that is sound, but not square or solved in place.
template <class MV>
bool bind(const System<MV>& system, History<MV>& history, std::size_t solverVectors) {
  const MV& x = system.x();
  const MV& b = system.b();
  if (&x == &b) return false;
  if (history.bind(x, b, solverVectors)) return true;
  const auto* const matrix = system.matrix();
  if (matrix != nullptr && matrix->getDomainMap()->isCompatible(*x.getMap()) &&
      matrix->getRangeMap()->isCompatible(*b.getMap())) {
    return false;
  }
  throw misfitError(x, b);
}

template <class MV>
SolveResult solve(System<MV>& system, Teuchos::RCP<InitialGuess<MV>>& guess,
                  std::shared_ptr<SystemKind>& kind) {
  const auto refuse = [&](const std::string& reason) {
    system.noteBareSolve(reason);
    return solveBare(system, historyOf(*guess), Outcome::Unsupported);
  };
  if (!system.isReady()) return solveBare(system, historyOf(*guess), Outcome::Unsupported);
  if (const auto reason = system.foreignVectors()) return refuse(*reason);
  StoppingRule rule = system.readRule();
  rule.mayBeOperator = rule.mayBeOperator || historyOf(*guess).options().isImposed;
  if (historyOf(*guess).options().findsKind() && !matchHistory(system, rule, guess, kind)) {
    return refuse("a rank is out of memory");
  }
  History<MV>& history = historyOf(*guess);
  if (history.isInSolve()) return refuse("an outer solve is using the same history");
  if (!Details::bind(system, history, rule.workVectors))
    return refuse("it is not square, or x is b");
  history.record(system.matrix(), system.b());
  if (!history.options().guesses()) return solveBare(system, history, Outcome::Disabled);
  if (history.window() == nullptr) return refuse("a rank is out of memory");
  if (rule.trust == Trust::None) return refuse("this solver takes no guess");
  return solveAsPlanned(system, history, rule);
}

}  // namespace Wing::Details

#endif
