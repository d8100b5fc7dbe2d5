// The pieces of all ranks: how many there are, which rows they have, and which of them touch.
#ifndef WING_PARTITION_HPP
#define WING_PARTITION_HPP

#include <Teuchos_Comm.hpp>
#include <optional>

#include "details/coarse/Wing_Layout.hpp"
#include "details/linalg/dense/Wing_Envelope.hpp"

namespace Wing::Details {

/// One rank's rows of the matrix, on the host.
struct DistributedGraph {
  /// Edges beyond its nodes lead to ghosts. A row with no entry off the diagonal has the size zero.
  WeightedGraph rows;
  /// From a number for each row to that of each ghost. Collective.
  std::function<std::vector<int>(const std::vector<int>&)> importGhosts;
  const Teuchos::Comm<int>* comm;  ///< null where each rank holds all rows
};

/// All is collective, and every rank gets the same pattern.
class Partition {
 public:
  /// Cuts the rows into as many pieces as are affordable.
  Layout cut(const DistributedGraph& graph);
  /// The same pieces, whatever they cost.
  Layout layOut(const DistributedGraph& graph);
  /// For a new pattern. Nothing where the pieces have become too expensive for it.
  std::optional<Layout> follow(const DistributedGraph& graph);
  /// One piece, for an operator without entries.
  Layout keepWhole(std::size_t rows, std::size_t layers);

  /// Takes the pieces of a checkpoint, without communication. The layout has this rank's rows and
  /// no borders, so layOut() or follow() must come before a sweep.
  Layout resume(const Aggregates& pieces, double borders);
  const Aggregates& pieces() const { return pieces_; }
  double borders() const { return borders_; }

  /// Of G, with a row for each group of columns.
  const BlockPattern& pattern() const { return pattern_; }
  const Envelope& envelope() const { return envelope_; }

 private:
  void setPattern(const Teuchos::Comm<int>* comm, BlockPattern pattern);
  RowPieces rowPieces(const DistributedGraph& graph) const;

  Aggregates pieces_;
  BlockPattern pattern_;
  Envelope envelope_;
  double borders_ = 0;  // when it was cut
};

}  // namespace Wing::Details

#endif
