// One solve, from the plan to what is learnt from it.
#ifndef WING_SOLVE_DEF_HPP
#define WING_SOLVE_DEF_HPP

#include "details/solve/Wing_Checkpointing.hpp"
#include "details/solve/Wing_Conclusion.hpp"
#include "details/solve/Wing_FiniteDifference.hpp"
#include "details/solve/Wing_Records.hpp"
#include "details/solve/Wing_Reuse.hpp"
#include "details/solve/Wing_Solve.hpp"
#include "guess/Wing_InitialGuess_def.hpp"
#include "report/Wing_Stopwatch.hpp"

namespace Wing::Details {

template <class MV>
CostModel costModelOf(const System<MV>& system, const StoppingRule& rule, const Probe<MV>& probe) {
  const ProblemTraits traits = system.traits();
  // The probe has seen only one of two.
  const bool hasBoth = traits.hasLeftPreconditioner && traits.hasRightPreconditioner;
  const Preconditioning kind = hasBoth ? Preconditioning::General : probe.preconditioning();
  return {entriesPerRow<MV>(system.matrix(), system.b().getGlobalLength()),
          traits.isPreconditioned() ? kind : Preconditioning::None,
          rule.manager->krylov,
          backendOf<MV>,
          0,
          static_cast<double>(system.b().getGlobalLength()) /
              system.b().getMap()->getComm()->getSize()};
}

/// Of a solve that has left the history alone, for the reason `outcome`.
template <class MV>
SolveResult bareResult(Belos::ReturnType result, const System<MV>& system,
                       const History<MV>& history, Outcome outcome) {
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
  SolveResult bare = bareResult(attemptBare(system, rule), system, history,
                                pause != Pause::None ? Outcome::BackedOff : Outcome::Unsupported);
  bare.report.pause = pause;
  bare.report.stoppingRuleCarried = !rule.tests.empty();
  Measurement measured;
  measured.counts.iterations = bare.report.iterations;
  measured.converged = bare.report.converged;
  history.setState(update(history.state(), settings, measured));
  return bare;
}

/// x is still the caller's. The window has the fit of this solve, so its spare slots stay.
template <class MV>
Given<MV> givenOf(const System<MV>& system, const StoppingRule& rule, const MV& x,
                  Window<MV>& window, const Predictor<MV>& predictor) {
  Given<MV> given{system, rule, window.kernels(), operatorsOf(system), system.b(), {}, {}, {}};
  for (std::size_t j = 0; j < window.columns(); ++j) given.x0.push_back(predictor.callersX(j));
  if (rule.has(ManagerTraits::IgnoresProblemResidual)) {
    findResidual(system, window.kernels(), x, window.scratch().callersResidual());
    given.r0 = Teuchos::rcpFromRef(window.scratch().callersResidual());
  } else {
    given.r0 = system.initialResidual();
    if (rule.readsPreconditioned) given.mr0 = system.initialPreconditionedResidual();
  }
  return given;
}

/// Form, guard, solve, store.
template <class MV>
SolveResult solveGuided(System<MV>& system, History<MV>& history, const StoppingRule& rule,
                        Settings settings, const Plan& plan) {
  const Claim claim = history.claim(Holder::Solve);
  Window<MV>& window = *history.window();
  window.slots().setSolverVectors(rule.workVectors);
  MV& x = system.x();
  MV& mr = window.scratch().vLikeB();
  const Iterate<MV> iterate{x, window.scratch().image(), rule.readsPreconditioned ? &mr : nullptr};
  history.adopt(plan, operatorsOf(system));
  Predictor<MV> predictor(window);
  const Given<MV> given = givenOf(system, rule, x, window, predictor);
  DeflatedIteration<MV> deflation(given, plan, system, history);

  Guess guess;
  std::optional<StartingPoint> start;
  std::optional<Solved> solved;
  try {
    guess = formGuess(given, plan, history, predictor, iterate);
    start = moveToStart(given, guess.columns, history.timers(), deflation, iterate);
    if (start->isGuided()) {
      solved = solveFromStart(given, plan, *start, system, history, predictor, deflation, iterate);
    }
    const Doubt doubt =
        solved ? doubtOf(given, plan, guess.findings, *solved, deflation, history.coarseSpace())
               : Doubt::None;
    if (doubt != Doubt::None)
      solved = audit(given, plan, *solved, doubt, system, history, predictor, x);
  } catch (OldPreconditionerFailed& failure) {
    failure.iterations += deflation.testIterations() + (solved ? solved->iterations() : 0);
    throw;
  } catch (...) {
    predictor.restore(x);
    system.publishX();
    throw;
  }
  if (!solved) solved = solveFromCallersX(given, *start, system, history, predictor, x);
  solved->testIterations += deflation.testIterations();
  system.publishX();

  const auto [measured, report] =
      concludeSolve(given, plan, guess.findings, *start, deflation, *solved, x, history, predictor);
  distrustKeys(rule, *solved, measured.failure, system.keys());
  settings.costs = costModelOf(system, rule, history.probe());  // which may have run just now
  history.setState(update(history.state(), settings, measured));
  return {solved->last().result,
          report,
          {start->isConverged() && !solved->bare, solved->last().achievedTol, solved->iterations()},
          measured.digits - measured.digitsLeft()};
}

/// The history has a window, which is bound to the vectors of the system. Collective.
template <class MV>
SolveResult solveAsPlanned(System<MV>& system, History<MV>& history, const StoppingRule& rule) {
  Settings settings = history.settings(costModelOf(system, rule, history.probe()));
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
bool bind(const System<MV>& system, const MV& x, History<MV>& history, std::size_t solverVectors) {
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

/// With the preconditioner that the problem has. The history is bound to its vectors.
template <class MV>
SolveResult solveUnder(StoppingRule rule, System<MV>& system, History<MV>& history) {
  const auto bare = [&](Outcome outcome) {
    return bareResult(attemptBare(system, rule), system, history, outcome);
  };
  if (!history.options().guesses()) return bare(Outcome::Disabled);
  if (history.window() == nullptr || rule.trust == Trust::None) {
    system.noteBareSolve(history.window() == nullptr ? "a rank is out of memory"
                                                     : "this solver takes no guess");
    return bare(Outcome::Unsupported);
  }
  rule.mayBeOperator = rule.mayBeOperator || history.options().isImposed;
  return solveWatchingForDifferences(system, history, rule,
                                     [&] { return solveAsPlanned(system, history, rule); });
}

/// A bare solve that leaves the history alone.
template <class MV>
SolveResult solveUnseen(System<MV>& system, const History<MV>& history) {
  const int builds = buildUnseen(system);
  SolveResult solved = bareResult(system.solveBare(), system, history, Outcome::Unsupported);
  solved.report.builds = builds;
  return solved;
}

template <class MV>
SolveResult refuse(System<MV>& system, const History<MV>& history, const std::string& reason) {
  system.noteBareSolve(reason);
  return solveUnseen(system, history);
}

/// The history is bound to the vectors of the system.
template <class MV>
SolveResult solveWithBuilds(const StoppingRule& rule, System<MV>& system, History<MV>& history) {
  if (system.setup() == nullptr) return solveUnder(rule, system, history);
  std::optional<ReusingSolve<MV>> reusing;
  try {
    reusing.emplace(system, history);
  } catch (const OutOfMemory&) {
    return refuse(system, history, "a rank is out of memory");
  }
  return reusing->run([&](const StoppingRule& own) { return solveUnder(own, system, history); });
}

/// Lets WING_OPTIONS count, which may name another history. Collective.
template <class MV>
void followEnvironment(const Ranks& ranks, Teuchos::RCP<InitialGuess<MV>>& guess) {
  // A matched history keeps its ranks, since matchHistory() finds another for others.
  History<MV>& last = historyOf(*guess);
  History<MV>& own = last.kindNumber() != 0 ? last : GuessAccess<MV>::historyOn(ranks, *guess);
  own.follow(ranks.overrides);
  if (own.options().history == own.requested().history) return;
  guess = GuessAccess<MV>::create(Options(own.options()));
  GuessAccess<MV>::historyOn(ranks, *guess);
}

/// Finds the history, and solves with it.
template <class MV>
SolveResult solveWithHistory(System<MV>& system, Teuchos::RCP<InitialGuess<MV>>& guess,
                             SolverState& solver) {
  if (const auto reason = system.foreignVectors())
    return refuse(system, historyOf(*guess), *reason);
  const auto comm = system.b().getMap()->getComm();
  const Ranks ranks(*comm);
  followEnvironment(ranks, guess);
  StoppingRule rule = system.readRule();
  rule.mayBeOperator = rule.mayBeOperator || historyOf(*guess).options().isImposed;
  if (historyOf(*guess).options().findsKind() &&
      !matchHistory(system, system.x(), rule, guess, solver)) {
    return refuse(system, historyOf(*guess), "a rank is out of memory");
  }
  History<MV>& history = GuessAccess<MV>::historyOn(ranks, *guess);
  if (history.isInSolve())
    return refuse(system, history, "an outer solve is using the same history");
  resumeFromCheckpoint(system, history, solver);
  if (!Details::bind(system, system.x(), history, rule.workVectors))
    return refuse(system, history, "it is not square, or x is b");
  const auto recording = history.record(system.matrix(), system.b());
  const bool startsFromZero = recording && isZero(system.x());

  SolveResult solved = solveWithBuilds(rule, system, history);
  if (recording && comm->getRank() == 0) recording->write(recordOf(system, startsFromZero));
  saveIfDue(history, solver);
  return solved;
}

template <class MV>
SolveResult solve(System<MV>& system, Teuchos::RCP<InitialGuess<MV>>& guess, SolverState& solver) {
  if (!system.isReady()) {
    return bareResult(system.solveBare(), system, historyOf(*guess), Outcome::Unsupported);
  }
  const Stopwatch stopwatch;
  if (solver.innerTest != nullptr && !system.foreignVectors())
    solver.isInner = solver.innerTest(*system.b().getMap()->getComm(), solver.isInner);
  const SolveScope scope;
  if (solver.isInner) {
    ++innerSolves();
    solver.secondsOfBuilds.clear();
    return solveUnseen(system, historyOf(*guess));
  }
  SolveResult solved = solveWithHistory(system, guess, solver);
  addSeconds(solved.report, stopwatch.seconds(), system, historyOf(*guess), solver);
  if (wantsReport()) summarize(solved.report, system, guess);
  return solved;
}

}  // namespace Wing::Details

#endif
