// The storage of the coarse basis B and of A B, and the SIMD loops that a host thread runs on it.
// Without any one of them, some deflated solves take 5% to 10% longer.
#ifndef WING_SEGMENTS_HPP
#define WING_SEGMENTS_HPP

#include <cstddef>

#include "details/linalg/kernels/Wing_HostLoops.hpp"

namespace Wing::Details {

/// The columns that are stored side by side: in each row they fill one SIMD register.
inline constexpr std::size_t groupSize = 4;

/// A list of rows goes on for so many after its last segment, since the host loops read ahead.
inline constexpr std::size_t rowsAhead = 96;

/// The rows of one tile in which one group of columns is not zero.
struct Segment {
  std::size_t first;     ///< of its entries, each of which has groupSize values
  std::size_t firstRow;  ///< in the list of rows
  int count;
  int group;
  /// For A B: the entries of B that this segment is the image of.
  int sourceBegin;
  int sourceEnd;
};

/// A sparse matrix with few columns. A tile is a set of rows of one piece, and the unit of parallel
/// work. Its first segment has all its rows.
template <class Value>
struct SegmentedColumns {
  std::size_t tileCount;
  const int* tiles;  ///< tile t has the segments from tiles[t] to tiles[t + 1]
  const Segment* segments;
  const int* rows;  ///< null for 0, 1, 2 and so on
  Value* values;
};

/// A panel is `count` entries of groupSize doubles. Every instruction set gives the same bits, so
/// ranks on unlike processors still decide alike.
struct PanelLoops {
  /// y -= panel^T v, for groupSize numbers y.
  void (*subtractDots)(const double* panel, std::size_t count, const double* v, double* y);
  /// v -= panel y
  void (*subtractCombination)(const double* panel, std::size_t count, const double* y, double* v);
  /// block -= right^T left, where the block is a panel of groupSize entries.
  void (*subtractProduct)(const double* left, const double* right, std::size_t count,
                          double* block);
};

/// See ImageSweep. The matrix is in one part, and has no blocks.
template <class Real>
struct PointSweep {
  const std::size_t* starts;
  const int* columns;
  const Real* values;
  const int* rowOfColumn;
  const float* basis;
  const int* entries;
  double factor;
  double* blocks;
};

template <class Real>
struct SegmentLoops {
  using Columns = SegmentedColumns<float>;

  /// The groupSize products of each segment of the tile with v, in the segment's place in `sums`.
  void (*restrictTile)(const Columns& columns, std::size_t tile, const Real* v, double* sums);
  /// out = in + columns c, in the rows of the tile. A null `in` stands for zero.
  void (*prolongTile)(const Columns& columns, std::size_t tile, const double* c, const Real* in,
                      Real* out);
  void (*sweepTile)(const Columns& images, std::size_t tile, const PointSweep<Real>& sweep);
  PanelLoops panels;
};

/// Defined once for each instruction set, by compiling Wing_SimdSegments.cpp with its flags.
template <InstructionSet set, class Real>
SegmentLoops<Real> compiledSegmentLoops();

/// For `float` and `double`. `set` must be available.
template <class Real>
SegmentLoops<Real> segmentLoops(InstructionSet set = instructionSet());

}  // namespace Wing::Details

#endif
