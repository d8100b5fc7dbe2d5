// Wing::all_libs brings the headers and the libraries of every part.
#include <guess/Wing_NamedHistories.hpp>

#ifdef HAS_STRATIMIKOS
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Wing_Stratimikos.hpp>
#endif

int main() {
#ifdef HAS_STRATIMIKOS
  Stratimikos::DefaultLinearSolverBuilder builder;
  Wing::enableStratimikos(builder);
  if (!builder.getValidParameters()->sublist("Linear Solver Types").isSublist("WING")) return 1;
#endif
  return Wing::releaseHistory("never made") ? 1 : 0;
}
