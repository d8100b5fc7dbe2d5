// The pattern of the coarse matrix, and the room that its factors take.
#ifndef WING_ENVELOPE_HPP
#define WING_ENVELOPE_HPP

#include <cstddef>
#include <vector>

namespace Wing::Details {

/// Compressed rows of blocks. It is symmetric and sorted, and has the diagonal.
struct BlockPattern {
  std::vector<int> starts{0};
  std::vector<int> columns;

  std::size_t size() const { return starts.size() - 1; }
  /// The index in `columns` of a block that the pattern has.
  std::size_t slot(int row, int column) const;
};

/// In reverse Cuthill-McKee order the blocks lie near the diagonal, and elimination fills each row
/// only from its first block on.
struct Envelope {
  Envelope() = default;
  explicit Envelope(const BlockPattern& pattern);

  /// Of one triangle.
  double blocks() const;
  /// The products of two blocks in a symmetric factorisation, at most.
  double products() const;

  std::vector<std::size_t> places;  ///< of each row of the pattern
  std::vector<std::size_t> firsts;  ///< for each place, that of its first block
};

}  // namespace Wing::Details

#endif
