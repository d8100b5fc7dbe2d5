#include "details/linalg/dense/Wing_Envelope.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <numeric>

// It counts on Kokkos's header.
#include <KokkosGraph_RCM.hpp>

namespace Wing::Details {

std::size_t BlockPattern::slot(int row, int column) const {
  const auto at = static_cast<std::size_t>(row);
  return static_cast<std::size_t>(
      std::lower_bound(columns.begin() + starts[at], columns.begin() + starts[at + 1], column) -
      columns.begin());
}

Envelope::Envelope(const BlockPattern& pattern) : places(pattern.size()), firsts(pattern.size()) {
  using Indices = Kokkos::View<int*, Kokkos::HostSpace>;
  const std::size_t size = pattern.size();
  // Kokkos Kernels finds no start in a complete graph, unless the diagonal is left out.
  const Indices starts("Wing::Envelope::starts", size + 1);
  const Indices others("Wing::Envelope::others", pattern.columns.size() - size);
  for (std::size_t i = 0; i < size; ++i) {
    const int* const end = std::remove_copy(pattern.columns.data() + pattern.starts[i],
                                            pattern.columns.data() + pattern.starts[i + 1],
                                            others.data() + starts(i), static_cast<int>(i));
    starts(i + 1) = static_cast<int>(end - others.data());
  }
  const Indices order = KokkosGraph::Experimental::graph_rcm<Indices::device_type>(starts, others);
  for (std::size_t i = 0; i < size; ++i) places[i] = static_cast<std::size_t>(order(i));
  std::iota(firsts.begin(), firsts.end(), std::size_t{0});
  for (std::size_t i = 0; i < size; ++i) {
    for (int k = starts(i); k < starts(i + 1); ++k) {
      firsts[places[i]] = std::min(firsts[places[i]], places[static_cast<std::size_t>(others(k))]);
    }
  }
}

double Envelope::blocks() const {
  double sum = 0;
  for (std::size_t i = 0; i < firsts.size(); ++i) sum += static_cast<double>(i + 1 - firsts[i]);
  return sum;
}

double Envelope::products() const {
  double sum = 0;
  for (std::size_t i = 0; i < firsts.size(); ++i) {
    const auto width = static_cast<double>(i + 1 - firsts[i]);
    sum += width * (width + 1) / 2;
  }
  return sum;
}

}  // namespace Wing::Details
