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

/// Counts alone: what they are worth in time is for the benchmarks to say.
struct Totals {
  double iterations = 0;
  double bareIterations = 0;
  int stored = 0;  ///< the solves in which Wing did any work
  int guesses = 0;
  int deflated = 0;
  int audits = 0;
  std::map<Pause, int> pauses;

  double share() const { return iterations / bareIterations; }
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
      ++totals.stored;
    }
    totals.iterations += measured.counts.iterations;
    totals.bareIterations += system.bare;
    totals.guesses += measured.wasGuided ? 1 : 0;
    totals.deflated += measured.counts.coarse != SolveCounts::Coarse::None ? 1 : 0;
    totals.audits += measured.wasRepeated ? 1 : 0;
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
    if (plan.activity == Activity::Store || settings.pairs == 0 || isDeclined) {
      solve.bareIterations = system.bare;
      return solve;
    }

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
    solve.counts.iterations = solve.guidedIterations = std::ceil(iterations);
    const bool isDeflated = solve.deflation == Deflation::Used;
    if (system.failure == Failure::Guess || isDeflated) solve.failure = system.failure;
    solve.wasRepeated = solve.failure != Failure::None ||
                        isSlow(plan.guesses, solve.digits, solve.guidedIterations) ||
                        (plan.isAuditedInTurn && plan.guesses.audits.isDue({}) && !isDeflated);
    if (solve.wasRepeated) {
      solve.bareIterations = system.bare;
      solve.counts.iterations += system.bare;
    }
    return solve;
  }

  int count_ = 0;
};

}  // namespace Wing::Details

#endif
