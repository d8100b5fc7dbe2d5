// The systems in a folder of A_<k>.mtx and b_<k>.mtx.
#ifndef WING_REPLAY_FOLDER_HPP
#define WING_REPLAY_FOLDER_HPP

#include <string>
#include <vector>

namespace Wing::Replay {

/// Only rank 0 has the paths.
struct SystemFiles {
  long long number;
  bool hasNewMatrix;
  std::string matrix;  ///< the last one up to this number
  std::string b;
};

/// In the order of their numbers. Collective; errors reach every rank.
std::vector<SystemFiles> listSystems(const std::string& folder);

}  // namespace Wing::Replay

#endif
