// The command line and the parameter file of wing-replay.
#ifndef WING_REPLAY_SETTINGS_HPP
#define WING_REPLAY_SETTINGS_HPP

#include "common/MeteredSolver.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Replay {

struct Settings {
  std::string folder;
  Tools::SolverChoice solver;  ///< without a name where the first matrix decides
  std::optional<Tools::Preconditioner> preconditioner;  ///< the same
  std::vector<Tools::GuessChoice> guesses;              ///< the bare solver first
  std::string csv;
};

/// Nothing after --help. Collective; errors reach every rank.
std::optional<Settings> readSettings(const std::vector<std::string>& arguments);

}  // namespace Wing::Replay

#endif
