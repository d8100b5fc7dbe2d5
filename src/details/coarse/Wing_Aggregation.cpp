#include "details/coarse/Wing_Aggregation.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace Wing::Details {
namespace {

/// A coupling below this share of the strongest is weak, as in classical multigrid. Slow modes may
/// jump across it, so no aggregate should.
constexpr float strongShare = 0.25F;

/// The graph is stored anew after so many rounds, when it has shrunk to an eighth.
constexpr int roundsOnOneGraph = 3;

/// The graph of the aggregates, whose edges are summed at each call.
class Contraction {
 public:
  Contraction(const WeightedGraph& graph, const Aggregates& aggregates)
      : graph_(graph),
        of_(aggregates.of),
        heads_(aggregates.count, noAggregate),
        next_(graph.nodes),
        sizes_(aggregates.count),
        places_(aggregates.count, noAggregate) {
    for (std::size_t node = graph.nodes; node-- > 0;) {
      if (of_[node] == noAggregate) continue;
      next_[node] = std::exchange(heads_[index(of_[node])], static_cast<int>(node));
      sizes_[index(of_[node])] += graph.size(node);
    }
  }

  const std::vector<double>& sizes() const { return sizes_; }

  /// One for each neighbour. They last until the next call.
  const std::vector<Edge>& edges(std::size_t aggregate) {
    for (const Edge& edge : sums_) places_[index(edge.to)] = noAggregate;
    sums_.clear();
    for (int node = heads_[aggregate]; node != noAggregate; node = next_[index(node)]) {
      fine_.clear();
      graph_.edges(index(node), fine_);
      for (const Edge& edge : fine_) {
        const int other = index(edge.to) < of_.size() ? of_[index(edge.to)] : noAggregate;
        if (other == noAggregate || index(other) == aggregate) continue;
        int& place = places_[index(other)];
        if (place == noAggregate) {
          place = static_cast<int>(sums_.size());
          sums_.emplace_back().to = other;
        }
        sums_[index(place)].strength += edge.strength;
      }
    }
    return sums_;
  }

 private:
  const WeightedGraph& graph_;
  const std::vector<int>& of_;
  std::vector<int> heads_;
  std::vector<int> next_;
  std::vector<double> sizes_;
  std::vector<int> places_;  // in sums_
  std::vector<Edge> fine_;
  std::vector<Edge> sums_;
};

struct Neighbours {
  const Edge* strongest = nullptr;
  const Edge* strongestSingle = nullptr;
};

Neighbours findNeighbours(const std::vector<Edge>& edges, const std::vector<int>& pairOf) {
  Neighbours found;
  const auto offer = [](const Edge*& best, const Edge& edge) {
    if (best == nullptr || edge.strength > best->strength) best = &edge;
  };
  for (const Edge& edge : edges) {
    offer(found.strongest, edge);
    if (pairOf[index(edge.to)] == noAggregate) offer(found.strongestSingle, edge);
  }
  return found;
}

/// One round, which stops at `count` aggregates and joins at least two.
Aggregates joinPairs(Contraction graph, std::size_t count) {
  const std::vector<double>& sizes = graph.sizes();
  std::vector<int> order(sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int i, int j) { return sizes[index(i)] < sizes[index(j)]; });
  const double mean =
      std::accumulate(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(sizes.size());

  // A pair goes by the number of its first member.
  std::vector<int> pairOf(sizes.size(), noAggregate);
  std::size_t left = sizes.size();
  int isolated = noAggregate;
  for (const int node : order) {
    if (left == count) break;
    if (pairOf[index(node)] != noAggregate) continue;
    const auto [strongest, single] = findNeighbours(graph.edges(index(node)), pairOf);
    int partner = noAggregate;
    if (strongest == nullptr) {
      partner = std::exchange(isolated, isolated == noAggregate ? node : noAggregate);
    } else if (single != nullptr && single->strength >= strongShare * strongest->strength) {
      partner = single->to;
    } else if (sizes[index(node)] < mean) {
      partner = strongest->to;
    }
    if (partner == noAggregate) continue;
    if (pairOf[index(partner)] == noAggregate) pairOf[index(partner)] = partner;
    pairOf[index(node)] = pairOf[index(partner)];
    --left;
  }

  Aggregates joined{std::vector<int>(sizes.size(), noAggregate)};
  for (std::size_t node = 0; node < sizes.size(); ++node) {
    int& number = joined.of[pairOf[node] == noAggregate ? node : index(pairOf[node])];
    if (number == noAggregate) number = static_cast<int>(joined.count++);
    joined.of[node] = number;
  }
  return joined;
}

}  // namespace

Aggregates aggregate(const WeightedGraph& graph, std::size_t count) {
  Aggregates aggregates{std::vector<int>(graph.nodes, noAggregate)};
  for (std::size_t node = 0; node < graph.nodes; ++node) {
    if (graph.size(node) > 0) aggregates.of[node] = static_cast<int>(aggregates.count++);
  }
  count = std::max<std::size_t>(count, 1);
  for (int round = 0; round < roundsOnOneGraph && aggregates.count > count; ++round) {
    compose(aggregates, joinPairs({graph, aggregates}, count));
  }
  if (aggregates.count > count) compose(aggregates, aggregate(contract(graph, aggregates), count));
  return aggregates;
}

WeightedGraph contract(const WeightedGraph& graph, const Aggregates& aggregates) {
  Contraction contraction(graph, aggregates);
  EdgeLists lists;
  for (std::size_t i = 0; i < aggregates.count; ++i) lists.append(contraction.edges(i));
  return storedGraph(std::move(lists), contraction.sizes());
}

WeightedGraph storedGraph(EdgeLists lists, std::vector<double> sizes) {
  const std::size_t nodes = sizes.size();
  return {nodes,
          [all = std::move(lists)](std::size_t node, std::vector<Edge>& edges) {
            edges.insert(edges.end(), all.edges.data() + all.starts[node],
                         all.edges.data() + all.starts[node + 1]);
          },
          [all = std::move(sizes)](std::size_t node) { return all[node]; }};
}

void compose(Aggregates& fine, const Aggregates& coarse) {
  for (int& number : fine.of) {
    if (number != noAggregate) number = coarse.of[index(number)];
  }
  fine.count = coarse.count;
}

}  // namespace Wing::Details
