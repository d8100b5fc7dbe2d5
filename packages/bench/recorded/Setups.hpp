// How the recorded sequences are solved again.
#ifndef WING_BENCH_SETUPS_HPP
#define WING_BENCH_SETUPS_HPP

#include "bench/Suites.hpp"
#include "bench/recorded/Recorded.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Bench {

enum class StartFrom { LastSolution, Zero };

/// One way to solve a sequence.
struct Setup {
  SolverChoice solver;
  std::optional<Preconditioner> preconditioner;  ///< a block preconditioner where empty
  StartFrom start = StartFrom::LastSolution;
  int window = 0;  ///< each method's default where zero

  std::string label() const;
  RCP<const Operator> precondition(const RCP<const Matrix>& a) const;
};

/// A public sequence gets the solver of the program that wrote it, and any other one by its matrix.
std::vector<Setup> setupsFor(const std::string& name, const Matrix& a);

struct Variant {
  Setup setup;
  GuessChoice guess;
};

std::vector<Variant> variantsOf(const Setup& setup, const std::vector<GuessChoice>& guesses);

/// Those that have taken half as long again as the first variant, after a dozen systems.
enum class Laggards { GoOn, DropOut };

struct Replayed {
  Tally tally;
  std::vector<long long> steps;  ///< the iterations of each solve
  double preconditionerSeconds = 0;
};

/// The variants take turns at each system. Those with one kind of preconditioner share it.
std::vector<Replayed> replay(const std::vector<RecordedSystem>& systems,
                             const std::vector<Variant>& variants,
                             Laggards laggards = Laggards::GoOn);

/// A large recording has a name that ends in "-large".
enum class Recordings { Small, Large };

/// The paths of those that the plan has rows of. Says so, for this suite, where there are none.
Cells recordingsFor(const Plan& plan, const std::string& suite, Recordings kind);
std::vector<RecordedSystem> readRecording(const Plan& plan, const std::string& path);

/// Reads each of the small ones, and gives it to `run` with its name.
void forEachRecording(
    const Plan& plan, const std::string& suite,
    const std::function<void(const std::string&, const std::vector<RecordedSystem>&)>& run);

}  // namespace Wing::Bench

#endif
