// Solves a folder of systems with every choice of guess.
#ifndef WING_REPLAY_REPLAY_HPP
#define WING_REPLAY_REPLAY_HPP

#include "replay/Settings.hpp"

namespace Wing::Replay {

/// One tally for each of the guesses. Fills in what the settings leave to the first matrix, and
/// writes their CSV file.
std::vector<Tools::Tally> replay(Settings& settings);

/// The fastest guess that saves iterations and time, and converges wherever the bare solver does.
std::optional<std::size_t> bestGuess(const std::vector<Tools::Tally>& tallies);

/// The sublist "Initial Guess" that chooses this guess.
std::string asXml(const Tools::GuessChoice& guess);

/// The whole program. Returns its exit status.
int run(const std::vector<std::string>& arguments);

}  // namespace Wing::Replay

#endif
