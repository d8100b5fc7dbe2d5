// From files to Tpetra's objects. All is collective: rank 0 reads, and errors reach every rank.
#ifndef WING_REPLAY_READING_HPP
#define WING_REPLAY_READING_HPP

#include "common/Types.hpp"

namespace Wing::Replay {

/// A file, and the map that its writer has left beside it, if any. Only rank 0 needs the paths.
struct MappedFile {
  std::string path;
  std::string map{};
};

/// The first of rank 0's files that holds complex values; empty if there is none.
std::string firstComplexFile(const std::vector<std::string>& paths);

/// A square matrix, in even shares of rows. Rows are numbered in the order of their global ids.
template <class Scalar = double>
Tools::RCP<Tools::MatrixOf<Scalar>> readMatrix(const MappedFile& file);

/// Right-hand sides on `rows`, of which the file has at most `mostColumns`. The file has its rows
/// in the order of its map.
template <class Scalar = double>
Tools::RCP<Tools::MVOf<Scalar>> readVectors(const MappedFile& file,
                                            const Tools::RCP<const Tools::Map>& rows,
                                            long long mostColumns = 1024);

}  // namespace Wing::Replay

#endif
