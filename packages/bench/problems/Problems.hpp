// The three simulations of the paper's section 4.
#ifndef WING_BENCH_PROBLEMS_HPP
#define WING_BENCH_PROBLEMS_HPP

#include "bench/fem/Assembly.hpp"

namespace Wing::Bench {

enum class Size { Tiny, Quick, Full };

template <class T>
T bySize(Size size, T tiny, T quick, T full) {
  return size == Size::Tiny ? tiny : size == Size::Quick ? quick : full;
}

/// One linear system of a simulation, with a tally for each guess.
struct SystemResult {
  std::string name;
  double tolerance;
  std::vector<Tally> tallies;
};

struct Simulated {
  std::vector<SystemResult> systems;
  std::vector<Point> picture;  ///< the last state of the last run: two coordinates and a value
};

/// Each guess has a run of its own, fed by its own solutions. The runs take turns step by step.
Simulated simulateIfed(Size size, double tolerance, const std::vector<GuessChoice>& guesses);
Simulated simulateSubduction(Size size, const std::vector<GuessChoice>& guesses);
Simulated simulateMantle(Size size, const std::vector<GuessChoice>& guesses);

/// The relative error of a discretisation on a known solution.
struct Check {
  std::string what;
  double error;
  double allowed;
};

std::vector<Check> checkIfed();
std::vector<Check> checkSubduction();
std::vector<Check> checkMantle();

/// Calls advance(run) for each step and each run, with a different run first each time.
void takeTurns(const std::string& name, int steps, std::size_t runs,
               const std::function<void()>& beforeStep,
               const std::function<void(std::size_t)>& advance);

}  // namespace Wing::Bench

#endif
