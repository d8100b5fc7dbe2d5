// Joins the nodes of a weighted graph into a given number of compact aggregates.
//
// Kokkos Kernels coarsens by independent sets, which ignores the weights and fixes the ratio of
// sizes. Zoltan2 and MueLu are optional packages.
#ifndef WING_AGGREGATION_HPP
#define WING_AGGREGATION_HPP

#include <cstddef>
#include <functional>
#include <vector>

namespace Wing::Details {

/// Nodes and aggregates have signed numbers, and the containers that hold them take unsigned ones.
inline std::size_t index(int i) {
  return static_cast<std::size_t>(i);
}

struct Edge {
  int to;
  float strength;
};

struct WeightedGraph {
  std::size_t nodes = 0;
  /// Appends the edges of a node. They may repeat, or lead to the node itself or out of the graph.
  std::function<void(std::size_t node, std::vector<Edge>& edges)> edges;
  /// The rows that a node stands for.
  std::function<double(std::size_t node)> size;
};

inline constexpr int noAggregate = -1;

struct Aggregates {
  std::vector<int> of;  ///< each node
  std::size_t count = 0;
};

/// Joins neighbours in pairs, the smallest first and along their strongest coupling, until `count`
/// are left. Nodes of size zero join none.
Aggregates aggregate(const WeightedGraph& graph, std::size_t count);

/// The graph of the aggregates, which holds its own edges. `aggregates` may go on beyond the nodes,
/// for the edges that leave the graph.
WeightedGraph contract(const WeightedGraph& graph, const Aggregates& aggregates);

/// Those of each node in turn.
struct EdgeLists {
  void append(const std::vector<Edge>& list) {
    edges.insert(edges.end(), list.begin(), list.end());
    starts.push_back(edges.size());
  }

  std::vector<Edge> edges;
  std::vector<std::size_t> starts{0};
};

WeightedGraph storedGraph(EdgeLists lists, std::vector<double> sizes);

/// Gives each node of `fine` the aggregate that its own has joined in `coarse`.
void compose(Aggregates& fine, const Aggregates& coarse);

}  // namespace Wing::Details

#endif
