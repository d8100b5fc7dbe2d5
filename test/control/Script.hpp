// A solver that answers the controller's plans from a script.
#ifndef WING_TEST_SCRIPT_HPP
#define WING_TEST_SCRIPT_HPP

#include <cmath>
#include <functional>
#include <map>

#include "details/control/Wing_Controller.hpp"

namespace Wing::Details {

/// How one system answers to each plan.
struct Scripted {
  double bare = 100;  ///< iterations
  double gain = 0;    ///< of its digits, by a guess whose window has met this kind of b
  /// A guided solve takes this factor times what its digits call for.
  double slowness = 1;
  double leftByDeflation = 0.25;
  Failure failure = Failure::None;
  double digits = 6;
};

struct Totals {
  double iterations = 0;
  double work = 0;
  double bareIterations = 0;
  double bareWork = 0;
  int guesses = 0;
  int deflated = 0;
  std::map<Pause, int> pauses;

  double slowdown() const { return work / bareWork; }
};

/// Plays the part of the solver and of the window.
class Script {
 public:
  explicit Script(Deflate deflation = Deflate::Never, MethodKind method = MethodKind::Automatic) {
    settings.method = method;
    settings.deflation = deflation;
    settings.mostPairs = 16;
    settings.capacity = 8;
    settings.costs = {5.0, Preconditioning::General, Krylov::ConjugateGradients};
  }

  /// `kinds` of b take turns.
  Totals run(int solves, const std::function<Scripted(int)>& system, std::size_t kinds = 1) {
    Totals totals;
    for (int k = 0; k < solves; ++k) solve(system(count_++), kinds, totals);
    return totals;
  }
  Totals run(int solves, const Scripted& system) {
    return run(solves, [&](int) { return system; });
  }

  Settings settings;
  ControlState state;
  Plan plan;

 private:
  void solve(const Scripted& system, std::size_t kinds, Totals& totals) {
    plan = decide(state, settings);
    const Measurement measured = answer(system, kinds);
    state = update(state, settings, measured);
    if (plan.activity != Activity::Skip) {
      settings.capacity = plan.window;
      settings.pairs = std::min(settings.pairs + 1, settings.capacity);
    }
    totals.iterations += measured.counts.iterations;
    totals.work += settings.costs.total(measured.counts);
    totals.bareIterations += system.bare;
    totals.bareWork += settings.costs.solve(system.bare);
    totals.guesses += measured.counts.guess == SolveCounts::Guess::Formed ? 1 : 0;
    totals.deflated += measured.counts.coarse != SolveCounts::Coarse::None ? 1 : 0;
    ++totals.pauses[plan.pause];
  }

  Measurement answer(const Scripted& system, std::size_t kinds) const {
    Measurement solve;
    solve.converged = true;
    solve.counts = {system.bare, SolveCounts::Guess::None, plan.criterion, settings.pairs};
    if (plan.activity == Activity::Skip) return solve;
    solve.digits = system.digits;
    solve.counts.guess = SolveCounts::Guess::Stored;
    const double gain = settings.pairs >= kinds ? system.gain : 0;
    const bool isDeclined = plan.criterion == Criterion::Residual && plan.leastGain > gain;
    if (plan.activity == Activity::Store || settings.pairs == 0 || isDeclined) return solve;

    solve.counts.guess = SolveCounts::Guess::Formed;
    solve.wasGuided = true;
    solve.gain = gain;
    solve.deflation = plan.deflation;
    double iterations = system.slowness * system.bare * (1 - gain / system.digits);
    if (plan.deflation == Deflation::Used && system.digits - gain <= plan.leastDeflatedDigits) {
      solve.deflation = Deflation::NoGain;
    } else if (plan.deflation == Deflation::Used) {
      iterations *= system.leftByDeflation;
      solve.counts.coarse = SolveCounts::Coarse::SameMatrix;
    }
    solve.counts.iterations = std::ceil(iterations);
    if (system.failure == Failure::Guess ||
        (system.failure != Failure::None && solve.deflation == Deflation::Used)) {
      solve.failure = system.failure;
      solve.wastedIterations = solve.counts.iterations;
      solve.counts.iterations += system.bare;
    }
    return solve;
  }

  int count_ = 0;
};

}  // namespace Wing::Details

#endif
