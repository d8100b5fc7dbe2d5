// The graph of a matrix on the host, for the partition.
#ifndef WING_HOSTGRAPH_HPP
#define WING_HOSTGRAPH_HPP

#include "details/coarse/Wing_MatrixEntries.hpp"
#include "details/coarse/Wing_Partition.hpp"

namespace Wing::Details {

/// An edge has the strength |a_ij| / sqrt(|a_ii a_jj|). On a host backend the matrix is not copied.
template <class MV>
class HostGraph {
 public:
  using Entries = MatrixEntries<MV>;
  using Scalar = typename Entries::Scalar;

  /// `weights` are those of MatrixEntries::weigh().
  HostGraph(const Entries& entries, const Scalar* weights)
      : entries_(entries), scales_(entries.rows()), isCoupled_(entries.rows()) {
    for (const auto& block : entries.blocks()) {
      typename Entries::Local& a = blocks_.emplace_back(block.local);
      if (a.rows == 0) continue;
      a.starts = onHost(a.starts, a.rows / a.blockSize + 1);
      a.columns = onHost(a.columns, block.storedEntries);
      a.values = onHost(a.values, block.values());
      a.rowOfColumn = onHost(a.rowOfColumn, block.columnPoints());
    }
    weights = onHost(weights, entries.rows());
    for (std::size_t row = 0; row < scales_.size(); ++row) {
      const double weight = weightOf(weights, row);
      scales_[row] = weight > 0 ? 1 / std::sqrt(weight) : 0;
      isCoupled_[row] = weight > 0;
      if (weight > 0) continue;
      forEachInRow(row, [&](std::size_t other, const Scalar& /*value*/) {
        isCoupled_[row] = isCoupled_[row] || other != row;
      });
    }
  }

  /// Good while this lives.
  DistributedGraph graph(const Teuchos::Comm<int>* comm) const {
    return {{entries_.rows(),
             [this](std::size_t row, std::vector<Edge>& edges) { appendEdges(row, edges); },
             [this](std::size_t row) { return isCoupled_[row] ? 1.0 : 0.0; }},
            [this, comm](const std::vector<int>& numbers) { return importGhosts(comm, numbers); },
            comm};
  }

 private:
  using Device = typename MV::device_type;

  template <class T>
  const T* onHost(const T* items, std::size_t count) {
    const Kokkos::View<const T*, Device, Kokkos::MemoryUnmanaged> view(items, count);
    const auto copy = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), view);
    copies_.push_back(std::make_shared<std::remove_const_t<decltype(copy)>>(copy));
    return copy.data();
  }

  template <class Body>
  void forEachInRow(std::size_t row, const Body& body) const {
    for (const typename Entries::Local& a : blocks_) {
      if (a.holds(row)) a.forEachInRow(row, body);
    }
  }

  /// A ghost counts as having the row's own diagonal.
  void appendEdges(std::size_t row, std::vector<Edge>& edges) const {
    const double own = scales_[row];
    forEachInRow(row, [&](std::size_t other, const Scalar& value) {
      const double strength =
          roughSize(value) * own * (other < scales_.size() ? scales_[other] : own);
      Edge& edge = edges.emplace_back();
      edge.to = static_cast<int>(other);
      edge.strength = static_cast<float>(std::min(1.0, strength));
    });
  }

  std::vector<int> importGhosts(const Teuchos::Comm<int>* comm,
                                const std::vector<int>& numbers) const {
    using Real = typename ScalarInfo<Scalar>::Real;
    Kokkos::View<Scalar*, Device> all;
    decltype(Kokkos::create_mirror_view(all)) mirror;
    std::vector<int> ghosts;
    allocateTogether(comm, [&] {
      all = decltype(all)("Wing::HostGraph::numbers", numbers.size() + entries_.ghosts());
      mirror = Kokkos::create_mirror_view(all);
      ghosts.resize(entries_.ghosts());
    });
    std::transform(numbers.begin(), numbers.end(), mirror.data(),
                   [](int number) { return Scalar(static_cast<Real>(number)); });
    Kokkos::deep_copy(all, mirror);
    entries_.importGhosts(comm, all.data(), all.data() + numbers.size());
    Kokkos::deep_copy(mirror, all);
    for (std::size_t i = 0; i < ghosts.size(); ++i) {
      ghosts[i] = static_cast<int>(realPart(mirror(numbers.size() + i)));
    }
    return ghosts;
  }

  const Entries& entries_;
  std::vector<typename Entries::Local> blocks_;
  std::vector<std::shared_ptr<void>> copies_;
  std::vector<double> scales_;
  std::vector<bool> isCoupled_;
};

}  // namespace Wing::Details

#endif
