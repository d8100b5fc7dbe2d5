// How a solve is described: in its report, in a recording and in the table of WING_REPORT.
#ifndef WING_RECORDS_HPP
#define WING_RECORDS_HPP

#include <numeric>

#include "details/environment/Wing_Summary.hpp"
#include "details/solve/Wing_Matching.hpp"

namespace Wing::Details {

/// Of Belos's factory, or else that of the manager's class.
template <class MV>
std::string solverNameOf(System<MV>& system) {
  const std::string name = system.keys().traits().nameInFactory;
  return name.empty() ? nameOfClass(system.managerType()) : name;
}

/// Collective.
template <class MV>
bool isZero(const MV& x) {
  Teuchos::Array<typename MV::mag_type> norms(static_cast<int>(x.getNumVectors()));
  x.normInf(norms());
  return std::all_of(norms.begin(), norms.end(), [](auto norm) { return norm == 0; });
}

/// After the solve, since its preconditioner may be built in it.
template <class MV>
SolverRecord recordOf(System<MV>& system, bool startsFromZero) {
  const ProblemTraits traits = system.traits();
  const std::type_info* const preconditioner = system.preconditionerType();
  return {system.keys().traits().nameInFactory,
          system.parameters(),
          traits.hasLeftPreconditioner,
          traits.hasRightPreconditioner,
          preconditioner != nullptr ? nameOfClass(*preconditioner) : "",
          startsFromZero};
}

/// Completes the report of a solve that took `seconds` in all.
template <class MV>
void addSeconds(SolveReport& report, double seconds, System<MV>& system, History<MV>& history,
                SolverState& solver) {
  report.seconds = system.seconds();
  report.seconds.inWing = seconds - report.seconds.inSolver - report.seconds.inBuilds;
  const std::vector<double> builds = std::exchange(solver.secondsOfBuilds, {});
  report.builds = std::max(report.builds, static_cast<int>(builds.size()));
  report.seconds.inBuilds += std::accumulate(builds.begin(), builds.end(), 0.0);
  report.seconds.saved =
      history.saving().add(report, system.keys().traits().krylov == Krylov::Gmres);
}

template <class MV>
void summarize(const SolveReport& report, System<MV>& system,
               const Teuchos::RCP<InitialGuess<MV>>& guess) {
  const History<MV>& history = historyOf(*guess);
  const Options& options = history.options();
  const bool isNumbered = options.findsKind() && history.kindNumber() != 0;
  const bool isForeign = system.foreignVectors().has_value();
  addToSummary({isNumbered ? std::to_string(history.kindNumber()) : options.historyName(),
                solverNameOf(system), isForeign ? 0 : system.b().getGlobalLength(),
                system.traits().columns, guess.create_weak()},
               report, {system.refusal(), options.findsKind(), system.setup() != nullptr},
               isForeign ? placeInRun().rank : system.b().getMap()->getComm()->getRank());
}

}  // namespace Wing::Details

#endif
