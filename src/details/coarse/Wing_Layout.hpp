// Where the entries of B and of A B stand on one rank.
#ifndef WING_LAYOUT_HPP
#define WING_LAYOUT_HPP

#include "details/coarse/Wing_Aggregation.hpp"
#include "details/linalg/kernels/Wing_Segments.hpp"

namespace Wing::Details {

struct Tiling {
  std::vector<int> tiles{0};  ///< see SegmentedColumns
  std::vector<Segment> segments;
  std::size_t entries = 0;
};

struct Layout {
  Tiling basis;  ///< its entries include those of the ghosts, which no segment has
  Tiling images;
  std::vector<int> rows;  ///< of the segments; empty where they stand in order
  /// The entry of B for each row, and then for each ghost; empty for the same reason.
  std::vector<int> entries;
  /// The groups of columns that share a row.
  std::size_t layers = 1;
};

/// The rows of one rank, and after them its ghosts: the rows of other ranks that they refer to.
struct RowPieces {
  std::vector<int> own;  ///< the piece of each of the rank's rows
  /// The same for rows and ghosts, but noAggregate where the pattern keeps B zero.
  Aggregates sources;
};

/// One group of columns for each piece. The entries of the rows depend on `pieces.own` alone.
Layout layOutPieces(const WeightedGraph& rows, const RowPieces& pieces);

/// One piece, with `layers` groups of columns.
Layout layOutWhole(std::size_t rows, std::size_t layers);

}  // namespace Wing::Details

#endif
