// Sequences of systems that other programs have written.
#ifndef WING_BENCH_RECORDED_HPP
#define WING_BENCH_RECORDED_HPP

#include "common/Types.hpp"

namespace Wing::Bench {

using namespace Tools;

struct RecordedSystem {
  RCP<const Matrix> a;  ///< the same object for as long as the matrix stays
  RCP<const MV> b;
};

/// The recordings in `data` and in its subfolders "simulations" and "large": folders in
/// wing-replay's format, and archives NAME.tar.xz that hold one as NAME. In the order of their
/// names. Collective.
std::vector<std::string> findRecordings(const std::string& data);

std::string nameOfRecording(const std::string& path);

/// The first `most` systems of one size. CMake unpacks an archive. Collective.
std::vector<RecordedSystem> readRecording(const std::string& path, std::size_t most);

}  // namespace Wing::Bench

#endif
