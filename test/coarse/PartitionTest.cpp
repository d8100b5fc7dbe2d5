// The pieces of graphs whose best cut is known.
#include <gtest/gtest.h>

#include <set>

#include "details/coarse/Wing_Partition.hpp"

namespace Wing::Tests {
namespace {

using Details::Edge;

/// side x side nodes. Edges across the middle have the given strength, and all others 1.
Details::WeightedGraph squareGraph(int side, float middle) {
  return {static_cast<std::size_t>(side) * static_cast<std::size_t>(side),
          [side, middle](std::size_t node, std::vector<Edge>& edges) {
            const auto i = static_cast<int>(node);
            if (i % side > 0) edges.push_back({i - 1, i % side == side / 2 ? middle : 1});
            if (i % side < side - 1)
              edges.push_back({i + 1, i % side + 1 == side / 2 ? middle : 1});
            if (i >= side) edges.push_back({i - side, 1});
            if (i < side * (side - 1)) edges.push_back({i + side, 1});
          },
          [](std::size_t /*node*/) { return 1.0; }};
}

std::vector<int> sizesOf(const Details::Aggregates& aggregates) {
  std::vector<int> sizes(aggregates.count);
  for (const int number : aggregates.of) ++sizes.at(static_cast<std::size_t>(number));
  std::sort(sizes.begin(), sizes.end());
  return sizes;
}

TEST(Aggregation, PiecesAreEvenAndDoNotCrossAWeakCoupling) {
  constexpr int side = 46;
  const Details::Aggregates pieces = Details::aggregate(squareGraph(side, 1e-3F), 21);
  ASSERT_EQ(pieces.count, 21U);
  EXPECT_LE(sizesOf(pieces).back(), 4 * sizesOf(pieces).front());
  std::set<int> halves[2];
  for (std::size_t i = 0; i < pieces.of.size(); ++i) {
    halves[i % side < side / 2 ? 0 : 1].insert(pieces.of[i]);
  }
  EXPECT_EQ(halves[0].size() + halves[1].size(), pieces.count);
}

TEST(Aggregation, EndsOnAStarAndWithoutEdges) {
  constexpr std::size_t nodes = 20000;
  const auto one = [](std::size_t /*node*/) { return 1.0; };
  std::size_t visits = 0;
  const Details::WeightedGraph star{nodes,
                                    [&](std::size_t node, std::vector<Edge>& edges) {
                                      ++visits;
                                      for (std::size_t i = 0; i < (node == 0 ? nodes : 1); ++i) {
                                        edges.push_back({static_cast<int>(i), 1});
                                      }
                                    },
                                    one};
  EXPECT_EQ(Details::aggregate(star, 7).count, 7U);
  EXPECT_LE(visits, 4 * nodes);
  const Details::Aggregates loose =
      Details::aggregate({nodes, [](std::size_t, std::vector<Edge>&) {}, one}, 7);
  EXPECT_EQ(loose.count, 7U);
  EXPECT_LE(sizesOf(loose).back(), 4 * sizesOf(loose).front());
}

TEST(Partition, EveryCouplingHasItsPlaceInTheImages) {
  const Details::WeightedGraph graph = squareGraph(60, 1);
  Details::Partition partition;
  const Details::Layout layout =
      partition.cut({graph, [](const std::vector<int>&) { return std::vector<int>(); }, nullptr});
  EXPECT_GE(partition.pattern().size(), 40U);
  std::vector<std::vector<Details::Segment>> ofRow(graph.nodes);
  for (const Details::Segment& segment : layout.images.segments) {
    for (std::size_t e = 0; e < static_cast<std::size_t>(segment.count); ++e) {
      ofRow.at(static_cast<std::size_t>(layout.rows.at(segment.firstRow + e))).push_back(segment);
    }
  }
  for (std::size_t row = 0; row < graph.nodes; ++row) {
    std::vector<Edge> edges{{static_cast<int>(row), 0}};
    graph.edges(row, edges);
    for (const Edge& edge : edges) {
      const int entry = layout.entries.at(static_cast<std::size_t>(edge.to));
      ASSERT_EQ(std::count_if(ofRow[row].begin(), ofRow[row].end(),
                              [entry](const Details::Segment& segment) {
                                return entry >= segment.sourceBegin && entry < segment.sourceEnd;
                              }),
                1);
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
