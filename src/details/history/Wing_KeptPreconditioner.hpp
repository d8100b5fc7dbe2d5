// The last preconditioner that was built for a history, and the matrix that it was built for.
#ifndef WING_KEPTPRECONDITIONER_HPP
#define WING_KEPTPRECONDITIONER_HPP

#include <any>

#include "details/control/Wing_Rebuilds.hpp"
#include "details/window/Wing_Operators.hpp"

namespace Wing::Details {

/// What is kept of one matrix. Its checksums are the same on every rank.
template <class MV>
class MatrixRecord {
 public:
  using Kernels = ColumnKernels<MV>;
  using Exec = typename Kernels::Exec;

  MatrixRecord() = default;

  /// One reduction. Unless `a` is empty, also one application, in the first columns of `v` and
  /// `image`.
  MatrixRecord(const Apply<MV>& a, const Kernels& kernels, MV& v, MV& image) {
    const auto idsOf = [&](const typename MV::map_type& map) {
      return map.isContiguous()
                 ? mixedWith(kernels.rows(), static_cast<std::uint64_t>(map.getIndexBase()))
                 : checksumOfIds(Exec(), map.getLocalMap(), kernels.rows());
    };
    const std::uint64_t layout =
        mixedWith(mixedWith(handleOf(*image.getMap()->getComm()), idsOf(*v.getMap())),
                  idsOf(*image.getMap()));
    std::vector<double> sums{kernels.termOfChecksum(layout), 0};
    if (a) {
      Kernels::fillWithNoise(v, 0, {});
      a(*v.getVector(0), *image.getVectorNonConst(0));
      sums[1] = kernels.termOfChecksum(checksum(Exec(), Kernels::read(image, 0), kernels.rows()));
    }
    kernels.reduce(sums);
    layout_ = sums[0];
    values_ = sums[1];
  }

  bool hasLayoutOf(const MatrixRecord& other) const { return layout_ == other.layout_; }
  bool isSameAs(const MatrixRecord& other) const {
    return hasLayoutOf(other) && values_ == other.values_;
  }

 private:
  double layout_ = -1;
  double values_ = -1;
};

/// Into the first column of `diagonal`; zero in the rows of a block that is no CrsMatrix.
template <class MV>
void findDiagonal(const std::vector<OperatorBlock<MV>>& blocks, const ColumnKernels<MV>& kernels,
                  MV& diagonal) {
  kernels.fill(kernels.write(diagonal, 0), 0);
  for (const OperatorBlock<MV>& block : blocks) {
    const auto* const matrix = dynamic_cast<const CrsMatrixOf<MV>*>(block.op);
    if (!block.isDiagonal || matrix == nullptr || !matrix->isFillComplete() ||
        localSize(*matrix->getRowMap()) != block.rows.count) {
      continue;
    }
    matrix->getLocalDiagCopy(
        *diagonal.offsetViewNonConst(matrix->getRowMap(), block.rows.first)->getVectorNonConst(0));
  }
}

template <class MV>
struct KeptPreconditioner {
  /// Of the caller's types. They go back into a problem that has none, also for the next build.
  std::any objects;
  MatrixRecord<MV> builtFor;  ///< empty where the objects may not serve
  MatrixRecord<MV> lastSolved;
  typename ColumnKernels<MV>::Storage diagonal;  ///< of the matrix that it was built for
};

}  // namespace Wing::Details

#endif
