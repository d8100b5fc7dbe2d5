// Small sequences of systems on the grid, for the benchmarks and the tests.
#ifndef WING_COMMON_SEQUENCES_HPP
#define WING_COMMON_SEQUENCES_HPP

#include "common/Grid.hpp"
#include "common/MeteredSolver.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Tools {

/// All but Newton use CG, and start from the previous solution.
enum class Sequence {
  Heat,       ///< BDF2 with a moving source, fed by its own solutions
  Poisson,    ///< a moving source, at uneven steps
  Mass,       ///< a moving source, and a matrix with a condition number of 3
  Drift,      ///< Poisson, with a conductivity that follows the source
  Newton,     ///< three Newton increments a step of a nonlinear heat equation; GMRES from zero
  Unrelated,  ///< random right-hand sides
  Bubble      ///< a pressure equation, whose coefficient jumps by 1000 on a circle that moves every
              ///< third solve
};

const char* toString(Sequence kind);

struct SequenceSetup {
  Sequence kind;
  Preconditioner preconditioner;
  double tolerance;
  Id side = 64;
  int steps = 120;
  double timeStep = 0.003;  ///< the source circles once in unit time
  /// Sees each of Newton's systems.
  std::function<void(const RCP<const Matrix>& a, const MV& b)> observer{};
};

/// One tally for each guess. The runs take turns step by step, so a slow spell of the machine hits
/// them all alike; each is fed by its own solutions.
std::vector<Tally> runSequence(const SequenceSetup& setup, const std::vector<GuessChoice>& guesses);

}  // namespace Wing::Tools

#endif
