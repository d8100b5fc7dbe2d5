#include "details/coarse/Wing_Layout.hpp"

#include <algorithm>
#include <numeric>

namespace Wing::Details {
namespace {

/// The part of a vector in one tile stays in the nearest cache, and a device gets enough tiles.
constexpr std::size_t tileRows = 1024;

/// A source is the rank's own part of a piece, or its ghosts in that piece. Each is one range of B.
class Sources {
 public:
  explicit Sources(const RowPieces& pieces)
      : pieces_(pieces), count_(pieces.sources.count), starts_(2 * count_ + 2) {
    const std::size_t all = pieces.sources.of.size();
    for (std::size_t row = 0; row < all; ++row) ++starts_[of(row) + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  /// Ghosts in which B stays zero come last, in a source of their own.
  std::size_t of(std::size_t row) const {
    if (row < pieces_.own.size()) return index(pieces_.own[row]);
    const int piece = pieces_.sources.of[row];
    return count_ + (piece == noAggregate ? count_ : index(piece));
  }

  const std::vector<int>& starts() const { return starts_; }

  Segment segment(std::size_t source, std::size_t first, std::size_t count) const {
    return {first,
            first,
            static_cast<int>(count),
            static_cast<int>(source % count_),
            starts_[source],
            starts_[source + 1]};
  }

 private:
  const RowPieces& pieces_;
  std::size_t count_;
  std::vector<int> starts_;
};

void endTile(Tiling& tiling) {
  tiling.tiles.push_back(static_cast<int>(tiling.segments.size()));
}

}  // namespace

Layout layOutPieces(const WeightedGraph& rows, const RowPieces& pieces) {
  const Sources sources(pieces);
  Layout layout;
  layout.rows.resize(rows.nodes);
  layout.entries.resize(pieces.sources.of.size());
  std::vector<int> next = sources.starts();
  for (std::size_t row = 0; row < layout.entries.size(); ++row) {
    layout.entries[row] = next[sources.of(row)]++;
    if (row < rows.nodes) layout.rows[index(layout.entries[row])] = static_cast<int>(row);
  }

  std::vector<std::vector<int>> borders(next.size());  // of one tile, toward each source
  std::vector<std::size_t> touched;
  std::vector<Edge> edges;
  const auto noteBorders = [&](int row, std::size_t piece) {
    edges.clear();
    rows.edges(index(row), edges);
    for (const Edge& edge : edges) {
      const std::size_t source = sources.of(index(edge.to));
      if (source == piece || pieces.sources.of[index(edge.to)] == noAggregate) continue;
      std::vector<int>& border = borders[source];
      if (border.empty()) touched.push_back(source);
      if (border.empty() || border.back() != row) border.push_back(row);
    }
  };
  for (std::size_t piece = 0; piece < pieces.sources.count; ++piece) {
    const std::size_t begin = index(sources.starts()[piece]);
    const std::size_t size = index(sources.starts()[piece + 1]) - begin;
    const std::size_t tiles = (size + tileRows - 1) / tileRows;
    for (std::size_t tile = 0; tile < tiles; ++tile) {
      const std::size_t first = begin + size * tile / tiles;
      const std::size_t end = begin + size * (tile + 1) / tiles;
      layout.basis.segments.push_back(sources.segment(piece, first, end - first));
      layout.images.segments.push_back(layout.basis.segments.back());
      touched.clear();
      for (std::size_t entry = first; entry < end; ++entry) noteBorders(layout.rows[entry], piece);
      for (const std::size_t source : touched) {
        std::vector<int>& border = borders[source];
        layout.images.segments.push_back(
            sources.segment(source, layout.rows.size(), border.size()));
        layout.rows.insert(layout.rows.end(), border.begin(), border.end());
        border.clear();
      }
      endTile(layout.basis);
      endTile(layout.images);
    }
  }
  layout.basis.entries = layout.entries.size();
  layout.images.entries = layout.rows.size();
  layout.rows.resize(layout.rows.size() + rowsAhead);
  return layout;
}

Layout layOutWhole(std::size_t rows, std::size_t layers) {
  Tiling tiling;
  for (std::size_t first = 0; first < rows; first += tileRows) {
    const auto count = static_cast<int>(std::min(tileRows, rows - first));
    for (std::size_t layer = 0; layer < layers; ++layer) {
      tiling.segments.push_back(
          {layer * rows + first, first, count, static_cast<int>(layer), 0, 0});
    }
    endTile(tiling);
  }
  tiling.entries = layers * rows;
  return {tiling, tiling, {}, {}, layers};
}

}  // namespace Wing::Details
