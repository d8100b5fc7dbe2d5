// Matrix Market files as people have them. They are checked and cleaned, and Tpetra reads them.
#ifndef WING_REPLAY_MATRIXMARKET_HPP
#define WING_REPLAY_MATRIXMARKET_HPP

#include "common/Types.hpp"

namespace Wing::Replay {

struct CleanMatrix {
  long long rows = 0;
  long long columns = 0;
  long long entries = 0;
  std::string text;  ///< in the format "coordinate real general"
};

/// Its memory follows the length of the text, never a claim of the header. Errors start with
/// `name`, and give the line.
CleanMatrix clean(std::string_view text, const std::string& name);

/// A square matrix, in even shares of rows. Collective; rank 0 reads, and errors reach every rank.
Tools::RCP<Tools::Matrix> readMatrix(const std::string& path);

/// Right-hand sides, on `map`. Collective in the same way.
Tools::RCP<Tools::MV> readVectors(const std::string& path, const Tools::RCP<const Tools::Map>& map);

}  // namespace Wing::Replay

#endif
