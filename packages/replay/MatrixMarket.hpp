// Matrix Market files as people have them.
#ifndef WING_REPLAY_MATRIXMARKET_HPP
#define WING_REPLAY_MATRIXMARKET_HPP

#include <string>
#include <string_view>
#include <vector>

namespace Wing::Replay {

/// The indices count from 1, as in the file.
template <class Value>
struct FileEntry {
  long long row;
  long long column;
  Value value;
};

template <class Value>
struct FileMatrix {
  long long rows = 0;
  long long columns = 0;
  /// In the order of the file. Symmetric storage is expanded, and an entry may come twice.
  std::vector<FileEntry<Value>> entries;
};

/// Its memory follows the length of the text, never a claim of the header. Errors start with
/// `name`, and give the line. Indices up to `highest` may exceed the sizes. Value is
/// double or std::complex<double>.
template <class Value = double>
FileMatrix<Value> parseMatrixMarket(std::string_view text, const std::string& name,
                                    long long highest = 0);

/// By its banner. The start of a text will do.
bool hasComplexValues(std::string_view text, const std::string& name);

}  // namespace Wing::Replay

#endif
