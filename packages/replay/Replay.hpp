// Solves a folder of systems with every choice of guess.
#ifndef WING_REPLAY_REPLAY_HPP
#define WING_REPLAY_REPLAY_HPP

#include "replay/Settings.hpp"

namespace Wing::Replay {

/// How one choice fared.
struct Result {
  Tools::GuessChoice guess;
  Start start = Start::Previous;
  Tools::Tally tally{};
  std::string failure{};  ///< why it dropped out, if it did

  bool hasSolvedAny() const { return failure.empty() && tally.unconverged < tally.solves; }
};

/// One result for each of the guesses; then one for the bare solver from zero, unless all start
/// there or the tolerance is relative to the start. Fills in what the settings leave to the
/// recording or to the first matrix, and writes their CSV file.
std::vector<Result> replay(Settings& settings, const Listing& listing);

/// The whole program. Returns its exit status.
int run(const std::vector<std::string>& arguments);

}  // namespace Wing::Replay

#endif
