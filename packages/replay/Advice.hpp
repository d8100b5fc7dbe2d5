// What the results of a replay mean for the user. It rests on the modelled work, which no load
// changes.
#ifndef WING_REPLAY_ADVICE_HPP
#define WING_REPLAY_ADVICE_HPP

#include "replay/Replay.hpp"

namespace Wing::Replay {

/// The result to follow: a guess, the bare solver from zero, or 0 for no change.
std::size_t advise(const std::vector<Result>& results, double tolerance);

/// The sublist "Initial Guess" that chooses this guess.
std::string asXml(const Tools::GuessChoice& guess);

/// The default beside the bare solver, the table, and the advice.
void printResults(const Settings& settings, const std::vector<Result>& results);

}  // namespace Wing::Replay

#endif
