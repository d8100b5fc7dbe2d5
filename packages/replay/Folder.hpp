// The systems that the names in a folder stand for.
#ifndef WING_REPLAY_FOLDER_HPP
#define WING_REPLAY_FOLDER_HPP

#include "replay/Reading.hpp"

namespace Wing::Replay {

/// Names, in which one * may stand for the number. Empty for the usual ones.
struct Patterns {
  std::string matrix;
  std::string rhs;
};

struct SystemFiles {
  long long number;
  bool hasNewMatrix;
  MappedFile matrix;  ///< the last one up to this number
  MappedFile b;
  std::string solver{};  ///< how it was solved, where that is new; all ranks have it
};

/// Only rank 0 has the texts.
struct Listing {
  std::vector<SystemFiles> systems;  ///< in the order of their numbers
  bool columnsAreSteps = false;      ///< there is one b, without a number
  std::string summary;               ///< what was found, and what was left out
  std::vector<std::string> inputs;   ///< every file that is or may be part of a system
};

/// Collective; errors reach every rank.
Listing listSystems(const std::string& folder, const Patterns& patterns = {});

}  // namespace Wing::Replay

#endif
