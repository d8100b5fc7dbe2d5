#include "details/coarse/Wing_CoarseBudget.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <cmath>

namespace Wing::Details {
namespace {

/// In a smaller piece most rows lie on the border, where A B takes twice the traffic.
constexpr double leastRowsOfPiece = 48;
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
      allRows_(sumOverRanks(static_cast<double>(ownRows))),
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
  // B and its place, the row's weight, its piece, and its number as a column.
  constexpr double rowBytes = entryBytes + sizeof(double) + 2 * sizeof(int);
  constexpr double segmentBytes = 2 * sizeof(Segment) + blockEntries * sizeof(double);
  double bytes = rowBytes * static_cast<double>(ownRows_);
  for (const Segment& segment : layout.images.segments) {
    if (static_cast<std::size_t>(segment.sourceBegin) >= ownRows_) continue;
    bytes += segmentBytes + entryBytes * segment.count;
  }
  // Two triangles, beyond the 1 MB that every rank may take.
  const double factors =
      2 * sizeof(double) *
      std::max(blockEntries * envelope.blocks() - mostFactorEntries * leastRows, 0.0);
  return (sumOverRanks(bytes) / allRows_ + factors / meanRows_) / (mostVectors * sizeof(double));
}

double CoarseBudget::sumOverRanks(double local) const {
  double sum = local;
  if (comm_ != nullptr)
    Teuchos::reduceAll(*comm_, Teuchos::REDUCE_SUM, local, Teuchos::outArg(sum));
  return sum;
}

}  // namespace Wing::Details
