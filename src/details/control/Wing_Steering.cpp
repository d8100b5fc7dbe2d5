#include "details/control/Wing_Steering.hpp"

#include <algorithm>

namespace Wing::Details {

double Steering::observe(const SolveFacts& facts, const WorkModel& work, Pairs pairs,
                         Criterion used, const WindowSizes& window) {
  const double saved = bare.observe(facts);
  if (facts.gain || facts.pairs == 0) automatic.observe(facts);
  // Deflation answers for its own failures.
  if (!facts.gain || (facts.undeflated && facts.wasted)) return saved;
  // While no bare solve has converged there is no count to compare with, and a good guess that
  // converges is a gain whatever it takes.
  const bool outdoesBare = facts.guided && facts.converged && !facts.wasted &&
                           *facts.gain >= usefulGain && bare.expected(facts) == 0;
  if (facts.isExcused || outdoesBare) return saved;
  if (facts.guided) {
    backOff.pause(net.book(facts, saved, bare.wasOvershot(facts)),
                  facts.wasted ? Pause::FailedSolves : Pause::MoreIterations);
  }
  if (pairs == Pairs::Solutions) {
    backOff.observe(*facts.gain);
    return saved;
  }
  if (facts.isInsisted) return saved;
  const double bareWork = work.solve(facts.iterations + saved);
  // A start that needs no iteration also spares the solver's set-up, and the store.
  const double spared = facts.iterations == 0 ? work.iteration(1) : 0;
  // Where deflation costs more than it saves, its own account stops it, and the guesses go on.
  const double deflating =
      std::clamp(work.solve(facts.undeflated.value_or(0)) - work.solve(facts.iterations), 0.0,
                 facts.iterations * WorkModel::deflation);
  const int rest =
      payoff.book({bareWork, bareWork - work.solve(facts.iterations) + spared - deflating,
                   work.guess(used, window.pairs), *facts.gain, !hasBeenFull_});
  hasBeenFull_ = hasBeenFull_ || window.pairs == window.most;
  constexpr int trusted = 32;  // solves after the last bare one
  backOff.pause(rest, Pause::NoSaving);
  if (payoff.isInDoubt() && bare.age() >= trusted) backOff.pause(1, Pause::Measuring);
  return saved;
}

}  // namespace Wing::Details
