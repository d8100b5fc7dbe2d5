// The command line and the parameter file of wing-replay.
#ifndef WING_REPLAY_SETTINGS_HPP
#define WING_REPLAY_SETTINGS_HPP

#include "common/MeteredSolver.hpp"
#include "common/Preconditioner.hpp"
#include "replay/Folder.hpp"

namespace Wing::Replay {

/// What x holds when the caller starts a solve.
enum class Start { Previous, Zero };

struct Settings {
  std::string folder;
  Patterns patterns;
  Start start = Start::Previous;
  bool isStartChosen = false;
  bool isToleranceChosen = false;
  Tools::SolverChoice solver;  ///< without a name where the recording or the first matrix decides
  std::optional<Tools::Preconditioner> preconditioner;  ///< the same
  Teuchos::ParameterList preconditionerList;
  std::vector<Tools::GuessChoice> guesses;  ///< the bare solver first
  std::string csv;
  std::string parameterFile;
  std::string
      recordedPreconditioner;  ///< the class of the program's, where another stands in for it
};

/// Throws unless Belos has a solver of this name. The error starts with `source`.
void checkSolverName(const std::string& name, const std::string& source);

/// Nothing after --help. Collective; errors reach every rank.
std::optional<Settings> readSettings(const std::vector<std::string>& arguments);

}  // namespace Wing::Replay

#endif
