#include "details/subspace/coarse/Wing_CoarseBudget.hpp"

#include <algorithm>
#include <cmath>

namespace Wing::Details {
namespace {

/// In a smaller piece most rows lie on the border, where A B takes twice the traffic.
constexpr double leastRowsOfPiece = 32;
/// Each iteration reduces groupSize numbers for each. Up to 16 kB that costs little beyond latency.
constexpr double mostPieces = 512;

/// For each row of a rank. A solve reads the triangle twice: a fifth of what B and A B take.
constexpr double mostFactorEntries = 2;
/// Multiplications for each row of a rank: about the time of one iteration with ILU.
constexpr double mostFactorWork = 500;
/// A rank with fewer rows counts as having these. The solve with G then takes some tens of
/// microseconds, as a reduction over many ranks does, and more ranks cost no iterations.
constexpr double leastRows = 32768;

constexpr double mostVectors = 12;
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
         std::max(meanRows_, leastRows);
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
  const double bytes = inNode + (meanRows_ > leastRows ? onHost : 0);
  // The ranks' borders cut through pieces, so a small problem needs more of them than on one rank.
  const double length = std::max({rows, meanRows_, std::min(allRows_, leastRows)});
  return overRanks(Teuchos::REDUCE_MAX, bytes / length) / (mostVectors * sizeof(double));
}

double CoarseBudget::borders(const Layout& layout) const {
  return overRanks(Teuchos::REDUCE_SUM, static_cast<double>(layout.images.entries - ownRows_));
}

double CoarseBudget::overRanks(Teuchos::EReductionType type, double local) const {
  double all = local;
  if (comm_ != nullptr) Teuchos::reduceAll(*comm_, type, local, Teuchos::outArg(all));
  return all;
}

}  // namespace Wing::Details
