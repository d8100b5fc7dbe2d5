// From Tpetra's vectors to the kernels.
#ifndef WING_COLUMNKERNELS_HPP
#define WING_COLUMNKERNELS_HPP

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_Vector.hpp>

#include "details/archive/Wing_Archive.hpp"
#include "details/linalg/kernels/Wing_Combine.hpp"
#include "details/linalg/kernels/Wing_Dots.hpp"
#include "details/linalg/kernels/Wing_MatrixSweeps.hpp"
#include "details/linalg/kernels/Wing_Rows.hpp"
#include "details/trilinos/Wing_Collectives.hpp"
#include "details/trilinos/Wing_TpetraTypes.hpp"
#include "details/trilinos/Wing_TrilinosVersion.hpp"

namespace Wing::Details {

/// The kernels, for the columns of one kind of multivector on one map. A pointer to a column comes
/// from a device view, and is good until someone else touches the multivector.
template <class MV>
class ColumnKernels {
 public:
  using Scalar = typename MV::impl_scalar_type;
  using Exec = typename MV::execution_space;
  using Map = typename MV::map_type;
  using Info = ScalarInfo<Scalar>;
  using Sources = std::vector<const Scalar*>;
  /// One column. Unlike a multivector it has no mirror on the host.
  using Storage = Kokkos::View<Scalar*, typename MV::device_type>;

  static constexpr double epsilon = epsilonOf<MV>;

  explicit ColumnKernels(const Map& map) : ColumnKernels(map, map.getComm()) {}
  ColumnKernels(const Map& map, const Teuchos::RCP<const Teuchos::Comm<int>>& comm)
      : rows_(localSize(map)), comm_(map.isDistributed() ? comm : Teuchos::null) {}

  static const Scalar* read(const MV& v, std::size_t column) {
    // The view of a non-contiguous multivector holds all the columns of its parent.
    if (!v.isConstantStride()) return read(*v.getVector(column), 0);
    const auto view = v.getLocalViewDevice(Tpetra::Access::ReadOnly);
    return view.extent(0) == 0 ? nullptr : view.data() + column * view.stride(1);
  }

  static Scalar* write(MV& v, std::size_t column) {
    if (!v.isConstantStride()) return write(*v.getVectorNonConst(column), 0);
    const auto view = v.getLocalViewDevice(Tpetra::Access::ReadWrite);
    return view.extent(0) == 0 ? nullptr : view.data() + column * view.stride(1);
  }

  static ScalarKind scalarKind() {
    return ScalarKind(Info::isComplex ? ScalarKind::Complex : ScalarKind::Real);
  }

  static void fillWithNoise(MV& v, std::size_t column, Noise noise) {
    Details::fillWithNoise(Exec(), v.getLocalLength(), write(v, column), v.getMap()->getLocalMap(),
                           noise);
  }

  std::size_t rows() const { return rows_; }
  /// Null where each rank holds all rows.
  const Teuchos::Comm<int>* comm() const {
    return comm_.get() != nullptr && comm_->getSize() > 1 ? comm_.get() : nullptr;
  }

  /// left[i]^H right over this rank's rows. `right` is copied to `copy` unless that is null.
  Products localDots(const Sources& left, const Scalar* right,
                     Precision precision = Precision::Working, Scalar* copy = nullptr) const {
    Products products(left.size());
    Details::dots(Exec(), listOf(left), right, precision, copy, products.data());
    return products;
  }

  Product localSquare(const Scalar* v) const { return localDots({v}, v)[0]; }

  Product localSum(const Scalar* v) const {
    const Sums<double, 2> parts = sumRows(Exec(), rows_, v);
    return {{parts.at[0], 0}, {parts.at[1], 0}};
  }

  double localSquaredDistance(const Scalar* x, const Scalar* x0) const {
    return squaredDistance(Exec(), rows_, x, x0);
  }

  /// One global reduction.
  void reduce(std::vector<Products>& lists) const {
    if (comm_.get() != nullptr) sumOverRanks(*comm_, lists);
  }

  /// Over all rows, in one global reduction.
  Products dots(const Sources& left, const Scalar* right,
                Precision precision = Precision::Working) const {
    std::vector<Products> sums{localDots(left, right, precision)};
    reduce(sums);
    return sums[0];
  }

  /// The same.
  std::vector<double> norms(const Sources& vectors) const {
    std::vector<double> roots;
    for (const Scalar* v : vectors) roots.push_back(localSquare(v).real.hi);
    reduce(roots);
    for (double& root : roots) root = std::sqrt(root);
    return roots;
  }

  /// A global reduction in working precision. It allocates nothing once `sums` has the room.
  void reduce(const std::vector<double>& local, std::vector<double>& sums) const {
    sums = local;
    if (comm() == nullptr) return;
    Teuchos::reduceAll(*comm_, Teuchos::REDUCE_SUM, static_cast<int>(local.size()), local.data(),
                       sums.data());
  }
  void reduce(std::vector<double>& sums) const {
    if (comm() != nullptr) reduce(std::vector<double>(sums), sums);
  }

  /// One global reduction.
  bool holdsOnAnyRank(bool holdsHere) const {
    std::vector<Products> count{{asProduct(holdsHere ? 1 : 0)}};
    reduce(count);
    return count[0][0].real.hi > 0;
  }

  /// This rank's term of a checksum over all ranks. It has as many bits as leave the sum exact.
  double termOfChecksum(std::uint64_t own) const {
    const auto rank = static_cast<std::size_t>(comm() != nullptr ? comm()->getRank() : 0);
    const auto ranks = static_cast<std::uint64_t>(comm() != nullptr ? comm()->getSize() : 1);
    const std::uint64_t term = (checksumTerm(own, rank) >> 11U) / ranks;
    return static_cast<double>(term);
  }

  /// target = sum weights[i] terms[i]
  void combine(Scalar* target, const Sources& terms, const Numbers& weights) const {
    ShortList<Scalar> scalars;
    for (const Number& weight : weights) scalars.push(Info::from(weight));
    Details::combine(Exec(), listOf(terms), scalars, target);
  }

  void fill(Scalar* v, double value) const { fillRows(Exec(), rows_, v, Info::from(value)); }

  void scale(Scalar* v, double factor) const { combine(v, {v}, {factor}); }

  void copy(Scalar* to, const Scalar* from) const { combine(to, {from}, {1.0}); }

  void copy(MV& to, const MV& from) const {
    for (std::size_t j = 0; j < to.getNumVectors(); ++j) copy(write(to, j), read(from, j));
  }

  /// Moves `v` the fraction `theta` of the way to `other`. At 1 it becomes `other`, even from NaN.
  void blend(Scalar* v, const Scalar* other, double theta) const {
    if (theta <= 0) return;
    if (theta >= 1) return copy(v, other);
    combine(v, {other, v, v}, {theta, -theta, 1.0});  // rows that agree stay bit for bit
  }

  /// One column, to or from a checkpoint.
  void serialize(const Archive& archive, const std::string& name, Side side, Scalar* v) const {
    using Kokkos::MemoryUnmanaged;
    char* const bytes = archive.vector(name, side, sizeof(Scalar) * rows_);
    const Kokkos::View<Scalar*, Kokkos::HostSpace, MemoryUnmanaged> host(
        reinterpret_cast<Scalar*>(bytes), rows_);
    const Kokkos::View<Scalar*, typename MV::device_type, MemoryUnmanaged> device(v, rows_);
    archive.isLoading() ? Kokkos::deep_copy(device, host) : Kokkos::deep_copy(host, device);
  }

 private:
  VectorList<const Scalar> listOf(const Sources& sources) const {
    VectorList<const Scalar> list(rows_);
    for (const Scalar* source : sources) list.push(source);
    return list;
  }

  std::size_t rows_;
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;  // null where each rank holds all rows
};

}  // namespace Wing::Details

#endif
