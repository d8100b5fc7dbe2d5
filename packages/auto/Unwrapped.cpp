#include "auto/Unwrapped.hpp"

#include <Kokkos_Core.hpp>
#include <cerrno>
#include <optional>

#include "auto/Nesting.hpp"
#include "auto/Process.hpp"
#include "details/environment/Wing_Summary.hpp"

namespace Wing::Auto {
namespace {

long long solvers = 0;
long long builders = 0;
std::optional<bool> belosHasRun;
bool hasTrilinos = true;  // as any program with the static library has

std::string likelyCause() {
  if (Details::innerSolves() > 0) return "Each ran inside an operator or a preconditioner.";
  if (solvers > 0) {
    return "Belos's factory made " + std::to_string(solvers) +
           " solver(s), but none has finished a solve, or the program wraps them itself.";
  }
  if (builders > 0) {
    return "Stratimikos has finished no solve whose \"Linear Solver Type\" is \"Belos\". The type "
           "\"WING\" is the program's own.";
  }
  return "Neither Stratimikos nor Belos's factory for Tpetra's vectors was asked for a solver. The "
         "program may construct its solvers directly; use other vectors, such as Xpetra's or "
         "Epetra's; or have a Trilinos that is static, or is not the one that Wing was built with.";
}

}  // namespace

void countSolver() {
  Details::placeInRun();
  ++solvers;
}

void countBuilder() {
  Details::placeInRun();
  ++builders;
}

void watchForBelos() {
  hasTrilinos = linksTrilinos();
  belosHasRun = false;
  Kokkos::push_finalize_hook([] { belosHasRun = hasBelosRun(); });
}

void explainIfNothingWasWrapped() {
  const Details::WorldPlace place = Details::placeInRun();
  const bool isSimulation = solvers + builders > 0 || Details::hasStartedMpi() || hasTrilinos;
  if (Details::hasSummary() || place.rank != 0 || !isSimulation) return;
  const std::string program = program_invocation_short_name;
  Details::printAtExit(
      place.ranks == 1 || belosHasRun.value_or(true)
          ? "Wing: no solve was wrapped in " + program + " by Wing::auto. " + likelyCause() + '\n'
          : "Wing: rank 0 of " + program + " has not run Belos, or not that of Wing's Trilinos. " +
                "Ranks that solve without it print their own report.\n");
}

}  // namespace Wing::Auto
