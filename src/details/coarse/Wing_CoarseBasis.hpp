// B and A B in the memory of the node.
#ifndef WING_COARSEBASIS_HPP
#define WING_COARSEBASIS_HPP

#include "details/coarse/Wing_Layout.hpp"
#include "details/linalg/dense/Wing_Envelope.hpp"
#include "details/linalg/dense/Wing_Ritz.hpp"
#include "details/linalg/kernels/Wing_MatrixSweeps.hpp"
#include "details/linalg/kernels/Wing_Transfers.hpp"

namespace Wing::Details {

/// B, or A B over a scale that keeps it in the range of single precision.
enum class Columns { Basis, Images };

/// Nothing here communicates: all sums are over this rank's rows. A coarse vector is on the host,
/// and has groupSize numbers for each group, each as its real and imaginary part.
template <class Scalar, class Device>
class CoarseBasis {
 public:
  using Exec = typename Device::execution_space;
  static constexpr std::size_t parts = ScalarInfo<Scalar>::isComplex ? 2 : 1;
  /// The doubles of one group in a coarse vector, and of one block.
  static constexpr std::size_t groupWidth = parts * groupSize;
  static constexpr std::size_t blockWidth = groupWidth * groupSize;

  /// B keeps its values in the rank's own rows, if the pieces are the same.
  void setLayout(Layout layout, std::size_t rows, std::size_t groups) {
    wait();
    rows_ = rows;
    layers_ = layout.layers;
    rowList_ = upload("Wing::CoarseBasis::rows", std::move(layout.rows));
    entries_ = upload("Wing::CoarseBasis::entries", std::move(layout.entries));
    Store& basis = store(Columns::Basis);
    if (basis.values.size() != groupSize * layout.basis.entries) {
      const auto old = std::exchange(
          basis.values, Values("Wing::CoarseBasis::basis", groupSize * layout.basis.entries));
      const std::pair own(std::size_t{0}, std::min(old.size(), basis.values.size()));
      Kokkos::deep_copy(Kokkos::subview(basis.values, own), Kokkos::subview(old, own));
    }
    basis.setTiling(std::move(layout.basis));
    Store& images = store(Columns::Images);
    images.values = Values();
    images.values = Values("Wing::CoarseBasis::images", groupSize * layout.images.entries);
    images.setTiling(std::move(layout.images));
    sums_ = Mirrored("Wing::CoarseBasis::sums", groupSize * groupSize * images.segmentCount());
    for (Store& each : stores_)
      each.weights = Mirrored("Wing::CoarseBasis::weights", groupSize * groups);
  }

  std::size_t rows() const { return rows_; }
  /// The columns that share a row.
  std::size_t modes() const { return groupSize * layers_; }
  std::size_t groups() const { return stores_[0].weights.host.size() / groupSize; }
  std::size_t entries(Columns which) const { return store(which).tiling.entries; }
  /// The doubles of a coarse vector.
  std::size_t width() const { return groupWidth * groups(); }

  /// c += factor B^H r
  void addRestriction(const Scalar* r, double factor, double* c) {
    restrictToSegments<Exec>(
        Exec(), Restrictions<Scalar>{{{columns(Columns::Basis), r, sums_.device.data()}}, 1});
    addSums(Columns::Basis, fetchSums(groupSize * segmentCount(Columns::Basis)), factor, c);
  }

  /// c += factor B^H r - images^H u, in one launch.
  void addRestriction(const Scalar* r, double factor, const Scalar* u, double* c) {
    const std::size_t first = groupSize * segmentCount(Columns::Basis);
    restrictToSegments<Exec>(
        Exec(), Restrictions<Scalar>{{{columns(Columns::Basis), r, sums_.device.data()},
                                      {columns(Columns::Images), u, sums_.device.data() + first}},
                                     2});
    const double* const sums = fetchSums(first + groupSize * segmentCount(Columns::Images));
    addSums(Columns::Basis, sums, factor, c);
    addSums(Columns::Images, sums + parts * first, -1, c);
  }

  /// out = in + factor columns c. `in` may be `out`, or null for zero.
  void prolong(Columns which, const double* c, double factor, const Scalar* in, Scalar* out) {
    Store& target = store(which);
    if (target.areWeightsInUse) wait();
    const Mirrored& weights = target.weights;
    std::transform(c, c + width(), weights.doubles(), [factor](double w) { return factor * w; });
    copy(weights.device, weights.host, weights.host.size());
    prolongFromSegments<Exec>(Exec(),
                              Prolongation<Scalar>{columns(which), weights.device.data(), in, out});
    target.areWeightsInUse = true;
  }

  /// Column k of each piece, by rows and ghosts. Those of the images have no borders.
  BasisColumn<Scalar> column(Columns which, std::size_t k) const {
    return {columns(which).values + k / groupSize * groupSize * rows_ + k % groupSize,
            entries_.size() > 0 ? entries_.data() : nullptr};
  }

  /// For each group the block V^H D V, where V waits in the place of the images.
  std::vector<double> stagedGrams(const Scalar* weights) {
    SegmentedColumns<Single<Scalar>> staged = columns(Columns::Basis);
    staged.values = columns(Columns::Images).values;
    const std::vector<Segment>& segments = store(Columns::Basis).tiling.segments;
    forEachTeam(Exec(), "Wing::BasisRows::gram", segments.size(),
                SegmentGram<Scalar>{staged, weights, sums_.device.data()});
    const double* const sums = fetchSums(groupSize * groupSize * segments.size());
    std::vector<double> grams(blockWidth * groups());
    for (std::size_t s = 0; s < segments.size(); ++s) {
      add(blockWidth, sums + blockWidth * s, 1, &grams[blockWidth * index(segments[s].group)]);
    }
    return grams;
  }

  /// B = V T, with a T for each group.
  void adoptStaged(const std::vector<Matrix<Number>>& transforms) {
    const std::vector<Segment>& segments = store(Columns::Basis).tiling.segments;
    Double<Scalar>* block = sums_.host.data();
    for (const Segment& segment : segments) {
      const Number* const t = &transforms[index(segment.group)](0, 0);
      block = std::transform(t, t + groupSize * groupSize, block, ScalarInfo<Double<Scalar>>::from);
    }
    copy(sums_.device, sums_.host, groupSize * groupSize * segments.size());
    forEachTeam(Exec(), "Wing::BasisRows::transform", segments.size(),
                SegmentTransform<Scalar>{columns(Columns::Basis), columns(Columns::Images).values,
                                         sums_.device.data()});
    wait();
  }

  /// Sets the images to factor A B, and returns the blocks of B^H times that. `blocks` are the
  /// parts of A, each with a LocalMatrix `local`.
  template <class Blocks>
  std::vector<double> sweep(const Blocks& blocks, double factor, const BlockPattern& pattern) {
    const Store& images = store(Columns::Images);
    const Tiling& tiling = images.tiling;
    const bool adds = blocks.size() > 1;
    if (adds) Kokkos::deep_copy(Exec(), images.values, Single<Scalar>{});
    std::vector<double> g(blockWidth * pattern.columns.size());
    for (const auto& block : blocks) {
      sweepImages<Exec>(Exec(), tiling.segments.size(),
                        ImageSweep<Scalar, decltype(block.local)>{
                            block.local, columns(Columns::Images), columns(Columns::Basis).values,
                            entries_.data(), factor, adds, sums_.device.data()});
      const double* const sums = fetchSums(groupSize * groupSize * tiling.segments.size());
      for (std::size_t tile = 0; tile + 1 < tiling.tiles.size(); ++tile) {
        const std::size_t first = index(tiling.tiles[tile]);
        for (std::size_t s = first; s < index(tiling.tiles[tile + 1]); ++s) {
          const std::size_t slot =
              pattern.slot(tiling.segments[first].group, tiling.segments[s].group);
          add(blockWidth, sums + blockWidth * s, 1, &g[blockWidth * slot]);
        }
      }
    }
    return g;
  }

 private:
  template <class T>
  using View = Kokkos::View<T*, Device>;
  using Values = View<Single<Scalar>>;

  template <class T>
  static View<T> upload(const char* label, std::vector<T> items) {
    View<T> view(Kokkos::view_alloc(std::string(label), Kokkos::WithoutInitializing), items.size());
    Kokkos::deep_copy(view, Kokkos::View<const T*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(
                                items.data(), items.size()));
    return view;
  }

  /// On a host backend both views are one.
  struct Mirrored {
    Mirrored() = default;
    Mirrored(const char* label, std::size_t size)
        : device(std::string(label), size), host(Kokkos::create_mirror_view(device)) {}

    double* doubles() const { return reinterpret_cast<double*>(host.data()); }

    View<Double<Scalar>> device;
    decltype(Kokkos::create_mirror_view(device)) host;
  };

  struct Store {
    void setTiling(Tiling given) {
      tiling = std::move(given);
      tiles = upload("Wing::CoarseBasis::tiles", tiling.tiles);
      segments = upload("Wing::CoarseBasis::segments", tiling.segments);
    }
    std::size_t segmentCount() const { return tiling.segments.size(); }

    Tiling tiling;
    View<int> tiles;
    View<Segment> segments;
    Values values;
    Mirrored weights;
    bool areWeightsInUse = false;  ///< by a copy or a kernel that may not have ended
  };

  /// It does not wait.
  template <class To, class From>
  static void copy(const To& to, const From& from, std::size_t count) {
    if (to.data() == from.data()) return;
    const std::pair range(std::size_t{0}, count);
    Kokkos::deep_copy(Exec(), Kokkos::subview(to, range), Kokkos::subview(from, range));
  }

  void wait() {
    Exec().fence();
    for (Store& each : stores_) each.areWeightsInUse = false;
  }

  /// The one wait of a deflated iteration.
  const double* fetchSums(std::size_t count) {
    copy(sums_.host, sums_.device, count);
    wait();
    return sums_.doubles();
  }

  Store& store(Columns which) { return stores_[static_cast<std::size_t>(which)]; }
  const Store& store(Columns which) const { return stores_[static_cast<std::size_t>(which)]; }
  std::size_t segmentCount(Columns which) const { return store(which).segmentCount(); }

  SegmentedColumns<Single<Scalar>> columns(Columns which) const {
    const Store& s = store(which);
    return {s.tiling.tiles.size() - 1, s.tiles.data(), s.segments.data(),
            rowList_.size() > 0 ? rowList_.data() : nullptr, s.values.data()};
  }

  static void add(std::size_t count, const double* from, double factor, double* to) {
    for (std::size_t i = 0; i < count; ++i) to[i] += factor * from[i];
  }

  void addSums(Columns which, const double* sums, double factor, double* c) const {
    for (const Segment& segment : store(which).tiling.segments) {
      add(groupWidth, sums, factor, c + groupWidth * index(segment.group));
      sums += groupWidth;
    }
  }

  std::size_t rows_ = 0;
  std::size_t layers_ = 1;
  std::array<Store, 2> stores_;
  View<int> rowList_;
  View<int> entries_;
  Mirrored sums_;  // of each segment
};

}  // namespace Wing::Details

#endif
