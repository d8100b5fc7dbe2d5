// From Tpetra's vectors to the kernels.
#ifndef WING_COLUMNKERNELS_HPP
#define WING_COLUMNKERNELS_HPP

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_Vector.hpp>

#include "details/archive/Wing_Archive.hpp"
#include "details/linalg/kernels/Wing_Combine.hpp"
#include "details/linalg/kernels/Wing_Dots.hpp"
#include "details/linalg/kernels/Wing_RowSizes.hpp"
#include "details/linalg/kernels/Wing_Steps.hpp"
#include "details/trilinos/Wing_Reduction.hpp"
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

  /// The same in each column.
  static void fillWithNoise(MV& v, std::uint64_t seed) {
    const auto ids = v.getMap()->getLocalMap();
    for (std::size_t j = 0; j < v.getNumVectors(); ++j) {
      forEachRow(Exec(), "Wing::RowSizes::noise", v.getLocalLength(),
                 NoiseRow<Scalar, std::decay_t<decltype(ids)>>{write(v, j), ids, seed});
    }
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
    dots(Exec(), listOf(left), right, precision, copy, products.data());
    return products;
  }

  /// The sum of weights (x - x0) over this rank's rows. A null x0 is zero, and null weights are
  /// ones.
  Product localSum(const Scalar* x, const Scalar* x0 = nullptr,
                   const Scalar* weights = nullptr) const {
    const auto sum = [&](Part part) {
      return DoubleDouble{sumStep(Exec(), rows_, StepPartRow<Scalar>{x, x0, weights, part}), 0};
    };
    return {sum(Part::Real), Info::isComplex ? sum(Part::Imaginary) : DoubleDouble{}};
  }

  /// ||x - x0||^2 over this rank's rows.
  Product localSquaredDistance(const Scalar* x, const Scalar* x0) const {
    return asProduct(sumSquaredDistance(Exec(), rows_, x, x0));
  }

  /// One global reduction.
  void reduce(std::vector<Products>& lists) const {
    if (comm_.get() != nullptr) sumOverRanks(*comm_, lists);
  }

  /// Of the first entry of each list. One global reduction.
  std::vector<double> rootsOfSums(std::vector<Products> squares) const {
    reduce(squares);
    std::vector<double> roots;
    roots.reserve(squares.size());
    for (const Products& square : squares) roots.push_back(std::sqrt(square[0].real.hi));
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

  /// target = sum weights[i] terms[i]. The old target goes to `saved` unless that is null.
  void combine(Scalar* target, const Sources& terms, const Numbers& weights,
               Scalar* saved = nullptr) const {
    ShortList<Scalar> scalars;
    for (const Number& weight : weights) scalars.push(Info::from(weight));
    Details::combine(Exec(), listOf(terms), scalars, target, saved);
  }

  void copy(Scalar* to, const Scalar* from) const { combine(to, {from}, {1.0}); }

  void copy(MV& to, const MV& from) const {
    for (std::size_t j = 0; j < to.getNumVectors(); ++j) copy(write(to, j), read(from, j));
  }

  /// Moves `v` the fraction `theta` of the way to `other`. At 1 it becomes `other`, even from NaN.
  void blend(Scalar* v, const Scalar* other, double theta) const {
    if (theta >= 1) return copy(v, other);
    combine(v, {other, v, v}, {theta, -theta, 1.0});  // rows that agree stay bit for bit
  }

  /// One column, to or from a checkpoint.
  void transfer(const Archive& archive, const std::string& name, Rows rows, Scalar* v) const {
    using Kokkos::MemoryUnmanaged;
    char* const bytes = archive.vector(name, rows, sizeof(Scalar) * rows_);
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
