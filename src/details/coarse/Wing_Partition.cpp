#include "details/coarse/Wing_Partition.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "details/coarse/Wing_CoarseBudget.hpp"
#include "details/trilinos/Wing_Collectives.hpp"

namespace Wing::Details {
namespace {

using Comm = Teuchos::Comm<int>;

/// Each rank's edges of the graph of pieces, in both directions. `links` has the two ends and the
/// strength of each; a link from a piece to itself has its size instead.
WeightedGraph gatherGraph(const Comm* comm, std::size_t pieces, std::vector<double> links) {
  links = gather(comm, std::move(links));
  std::vector<std::vector<Edge>> edges(pieces);
  std::vector<double> sizes(pieces);
  for (std::size_t k = 0; k < links.size(); k += 3) {
    const auto from = static_cast<int>(links[k]);
    const auto to = static_cast<int>(links[k + 1]);
    if (from == to) {
      sizes[index(from)] += links[k + 2];
    } else {
      edges[index(from)].push_back({to, static_cast<float>(links[k + 2])});
      edges[index(to)].push_back({from, static_cast<float>(links[k + 2])});
    }
  }
  EdgeLists lists;
  for (const std::vector<Edge>& list : edges) lists.append(list);
  return storedGraph(std::move(lists), std::move(sizes));
}

std::vector<double> linksOf(const WeightedGraph& graph) {
  std::vector<double> links;
  std::vector<Edge> edges;
  for (std::size_t node = 0; node < graph.nodes; ++node) {
    if (graph.size(node) == 0) continue;
    const auto from = static_cast<double>(node);
    links.insert(links.end(), {from, from, graph.size(node)});
    edges.clear();
    graph.edges(node, edges);
    for (const Edge& edge : edges) {
      links.insert(links.end(), {from, 1.0 * edge.to, static_cast<double>(edge.strength)});
    }
  }
  return links;
}

std::vector<double> linksOf(const Tiling& images) {
  std::vector<double> links;
  for (std::size_t tile = 0; tile + 1 < images.tiles.size(); ++tile) {
    const double from = images.segments[index(images.tiles[tile])].group;
    for (int s = images.tiles[tile] + 1; s < images.tiles[tile + 1]; ++s) {
      links.insert(links.end(), {from, 1.0 * images.segments[index(s)].group, 0});
    }
  }
  return links;
}

BlockPattern patternOf(const WeightedGraph& graph) {
  BlockPattern pattern;
  std::vector<Edge> edges;
  for (std::size_t node = 0; node < graph.nodes; ++node) {
    edges.assign(1, {static_cast<int>(node), 0});
    graph.edges(node, edges);
    for (const Edge& edge : edges) pattern.columns.push_back(edge.to);
    const auto first = pattern.columns.begin() + pattern.starts.back();
    std::sort(first, pattern.columns.end());
    pattern.columns.erase(std::unique(first, pattern.columns.end()), pattern.columns.end());
    pattern.starts.push_back(static_cast<int>(pattern.columns.size()));
  }
  return pattern;
}

Layout layOutTogether(const DistributedGraph& graph, const RowPieces& rows) {
  Layout layout;
  allocateTogether(graph.comm, [&] { layout = layOutPieces(graph.rows, rows); });
  return layout;
}

/// Numbers the pieces of all ranks in a row. Rows that have joined none go with the first piece.
void numberGlobally(const Comm* comm, Aggregates& pieces) {
  const std::vector<double> counts = gather(comm, {static_cast<double>(pieces.count)});
  const int rank = comm != nullptr ? comm->getRank() : 0;
  const auto first = static_cast<int>(std::accumulate(counts.begin(), counts.begin() + rank, 0.0));
  for (int& piece : pieces.of) piece = pieces.count > 0 ? first + std::max(piece, 0) : 0;
  pieces.count = static_cast<std::size_t>(std::accumulate(counts.begin(), counts.end(), 0.0));
}

}  // namespace

Layout Partition::cut(const DistributedGraph& graph) {
  const CoarseBudget budget(graph.rows.nodes, graph.comm);
  allocateTogether(graph.comm, [&] { pieces_ = aggregate(graph.rows, budget.pieces()); });
  numberGlobally(graph.comm, pieces_);
  RowPieces rows = rowPieces(graph);
  std::vector<double> links;
  allocateTogether(graph.comm, [&] { links = linksOf(contract(graph.rows, rows.sources)); });
  WeightedGraph pieces = gatherGraph(graph.comm, pieces_.count, std::move(links));

  // Every rank goes on joining the pieces of all, alike. So neighbouring ranks may share one.
  for (;;) {
    setPattern(graph.comm, patternOf(pieces));
    // The factors grow about as the square of the pieces, and the borders as their root at most.
    double kept = 1 / std::sqrt(budget.shareOfWork(envelope_));
    if (kept >= 1 || pieces.nodes == 1) {
      Layout layout = layOutTogether(graph, rows);
      const double share = budget.shareOfMemory(layout, envelope_);
      borders_ = budget.borders(layout);
      if (share <= 1 || pieces.nodes == 1) return layout;
      kept = 1 / (share * share);
    }
    const double count = std::clamp(kept, 0.5, 0.9) * static_cast<double>(pieces.nodes);
    const Aggregates joined = aggregate(pieces, static_cast<std::size_t>(count));
    pieces = contract(pieces, joined);
    compose(pieces_, joined);
    compose(rows.sources, joined);
    rows.own = pieces_.of;
  }
}

Layout Partition::layOut(const DistributedGraph& graph) {
  Layout layout = layOutTogether(graph, rowPieces(graph));
  setPattern(graph.comm, patternOf(gatherGraph(graph.comm, pieces_.count, linksOf(layout.images))));
  return layout;
}

std::optional<Layout> Partition::follow(const DistributedGraph& graph) {
  Layout layout = layOut(graph);
  const CoarseBudget budget(graph.rows.nodes, graph.comm);
  // A new cut loses the modes, so the old one may exceed the budget somewhat. Borders that have
  // doubled show that its pieces have fallen apart.
  if (budget.shareOfMemory(layout, envelope_) > 1.1 || budget.shareOfWork(envelope_) > 2 ||
      budget.borders(layout) > 2 * borders_) {
    return std::nullopt;
  }
  return layout;
}

Layout Partition::keepWhole(std::size_t rows, std::size_t layers) {
  pieces_ = {};
  pattern_ = {};
  for (std::size_t k = 0; k < layers * layers; ++k) {
    pattern_.columns.push_back(static_cast<int>(k % layers));
    if ((k + 1) % layers == 0) pattern_.starts.push_back(static_cast<int>(k + 1));
  }
  envelope_ = Envelope(pattern_);
  return layOutWhole(rows, layers);
}

Layout Partition::resume(const Aggregates& pieces, double borders) {
  pieces_ = pieces;
  borders_ = borders;
  const WeightedGraph unjoined{pieces.of.size(), [](std::size_t, std::vector<Edge>&) {}, {}};
  return layOutPieces(unjoined, {pieces.of, pieces});
}

void Partition::setPattern(const Comm* comm, BlockPattern pattern) {
  pattern_ = std::move(pattern);
  allocateTogether(comm, [&] { envelope_ = Envelope(pattern_); });
}

RowPieces Partition::rowPieces(const DistributedGraph& graph) const {
  RowPieces rows;
  allocateTogether(graph.comm, [&] { rows = {pieces_.of, pieces_}; });
  std::vector<int>& sources = rows.sources.of;
  for (std::size_t row = 0; row < sources.size(); ++row) {
    if (graph.rows.size(row) == 0) sources[row] = noAggregate;
  }
  const std::vector<int> ghosts = graph.importGhosts(sources);
  allocateTogether(graph.comm,
                   [&] { sources.insert(sources.end(), ghosts.begin(), ghosts.end()); });
  return rows;
}

}  // namespace Wing::Details
