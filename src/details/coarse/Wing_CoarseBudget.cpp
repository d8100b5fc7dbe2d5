#include "details/coarse/Wing_CoarseBudget.hpp"

#include <algorithm>
#include <cmath>

#include "details/control/Wing_Constants.hpp"

namespace Wing::Details {
namespace {

using namespace Constants;

constexpr double blockEntries = groupSize * groupSize;

}  // namespace

CoarseBudget::CoarseBudget(std::size_t ownRows, const Teuchos::Comm<int>* comm)
    : comm_(comm),
      ownRows_(ownRows),
      allRows_(overRanks(Teuchos::REDUCE_SUM, static_cast<double>(ownRows))),
      meanRows_(allRows_ / (comm != nullptr ? comm->getSize() : 1)) {}

std::size_t CoarseBudget::pieces() const {
  const double all = std::min(allRows_ / leastRowsOfPiece, mostPieces);
  return static_cast<std::size_t>(std::lround(all * static_cast<double>(ownRows_) / allRows_));
}

double CoarseBudget::shareOfWork(const Envelope& envelope) const {
  return std::max(blockEntries * envelope.blocks() / mostFactorEntries,
                  blockEntries * groupSize * envelope.products() / mostFactorWork) /
         std::max(meanRows_, leastRowsOfRank);
}

/// What the ghosts take is left out: the matrix's distribution decides that, and not the pieces.
double CoarseBudget::shareOfMemory(const Layout& layout, const Envelope& envelope) const {
  constexpr double entryBytes = groupSize * sizeof(float) + sizeof(int);
  // B and its place, the row's weight, and its number as a column.
  constexpr double rowBytes = entryBytes + sizeof(double) + sizeof(int);
  constexpr double segmentBytes = sizeof(Segment) + blockEntries * sizeof(double);
  const auto rows = static_cast<double>(ownRows_);
  double inNode = rowBytes * rows;
  double onHost = sizeof(int) * rows + 2 * sizeof(double) * blockEntries * envelope.blocks();
  for (const Segment& segment : layout.images.segments) {
    if (static_cast<std::size_t>(segment.sourceBegin) >= ownRows_) continue;
    inNode += segmentBytes + entryBytes * segment.count;
    onHost += sizeof(Segment);
  }
  // On a rank with few rows the partition and the factors take about 1 MB, which does not count.
  const double bytes = inNode + (meanRows_ > leastRowsOfRank ? onHost : 0);
  // The ranks' borders cut through pieces, so a small problem needs more of them than on one rank.
  const double length = std::max({rows, meanRows_, std::min(allRows_, leastRowsOfRank)});
  return overRanks(Teuchos::REDUCE_MAX, bytes / length) / (mostCoarseVectors * sizeof(double));
}

double CoarseBudget::borders(const Layout& layout) const {
  // A piece that ranks share has a segment for each part, and is still one neighbour or none.
  const Tiling& images = layout.images;
  std::size_t count = 0;
  std::vector<std::pair<int, int>> touches;  // of one tile: a row, and another piece
  for (std::size_t tile = 0; tile + 1 < images.tiles.size(); ++tile) {
    const auto first = images.segments.begin() + images.tiles[tile];
    const auto end = images.segments.begin() + images.tiles[tile + 1];
    touches.clear();
    for (auto segment = first; segment != end; ++segment) {
      if (segment->group == first->group) continue;
      const int* const rows = &layout.rows[segment->firstRow];
      for (int k = 0; k < segment->count; ++k) touches.emplace_back(rows[k], segment->group);
    }
    std::sort(touches.begin(), touches.end());
    count +=
        static_cast<std::size_t>(std::unique(touches.begin(), touches.end()) - touches.begin());
  }
  return overRanks(Teuchos::REDUCE_SUM, static_cast<double>(count));
}

double CoarseBudget::overRanks(Teuchos::EReductionType type, double local) const {
  double all = local;
  if (comm_ != nullptr) Teuchos::reduceAll(*comm_, type, local, Teuchos::outArg(all));
  return all;
}

}  // namespace Wing::Details
