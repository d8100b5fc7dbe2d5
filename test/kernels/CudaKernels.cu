// Compiled, never run: every kernel for every scalar, and two probes whose PTX .ci/portability
// reads.
#include "details/linalg/kernels/Wing_Combine.hpp"
#include "details/linalg/kernels/Wing_DecoupledRows.hpp"
#include "details/linalg/kernels/Wing_Dots.hpp"
#include "details/linalg/kernels/Wing_MatrixSweeps.hpp"
#include "details/linalg/kernels/Wing_RowSizes.hpp"
#include "details/linalg/kernels/Wing_SolvedRows.hpp"
#include "details/linalg/kernels/Wing_Steps.hpp"
#include "details/linalg/kernels/Wing_Transfers.hpp"

namespace Wing::Details {

static_assert(shapeOf<Kokkos::Cuda> == Shape::Rows);
static_assert(128 * sizeof(DeviceSums<true>) < 32 * 1024, "must fit the least local memory");

template <class Scalar>
void launchCoarse(Scalar* v) {
  using Matrix = LocalMatrix<Scalar, std::size_t, int>;
  const Kokkos::Cuda exec;
  restrictToSegments(exec, Restrictions<Scalar>{});
  prolongFromSegments(exec, Prolongation<Scalar>{});
  forEachRow(exec, "", 1, FillRow<Scalar>{});
  forEachRow(exec, "", 1, ReadColumnRow<Scalar>{});
  forEachRow(exec, "", 1, WriteColumnRow<Scalar>{});
  forEachRow(exec, "", 1, MaskedShiftRow<Scalar>{});
  forEachRow(exec, "", 1, WeighRow<Scalar>{});
  forEachRow(exec, "", 1, ExportPoint<Scalar>{});
  forEachRow(exec, "", 1, ImportGhost<Scalar>{});
  sumOverRows<TeamSums<double, 2>>(exec, "", 1, LogWeightRow<Scalar>{});
  sumOverRows(exec, "", 1, MaskGroupRow<Scalar>{});
  forEachTeam(exec, "", 1, SegmentGram<Scalar>{});
  forEachTeam(exec, "", 1, SegmentTransform<Scalar>{});
  checksum(exec, v, 1);
  weighRows(exec, DiagonalRow<Scalar, Matrix>{});
  sweepImages(exec, 1, ImageSweep<Scalar, Matrix>{});
}

struct RowIds {
  using local_ordinal_type = int;
  KOKKOS_FUNCTION static long long getGlobalElement(int row) { return row; }
};

template <class Scalar>
void launchAll(Scalar* v, Product* products) {
  const Kokkos::Cuda exec;
  const VectorList<const Scalar> sources(1);
  dots(exec, sources, v, Precision::Doubled, v, products);
  combine(exec, sources, ShortList<Scalar>{}, v, v);
  forEachRow(exec, "", 1, NoiseRow<Scalar, RowIds>{v, {}, 0});
  forEachRow(exec, "", 1, DropSmallRow<Scalar>{v});
  sumOverRows(exec, "", 1, FilledRow<Scalar>{v, v});
  addSizes(exec, 1, AddSizeRow<Scalar>{v, v, true});
  sumSquaredRatios(exec, 1, SquaredRatioRow<Scalar>{v, v});
  countSolvedRows(exec, 1, v, v);
  restorePresetRows(exec, 1, PresetRow<Scalar>{v, v, v, v});
  countUnbalancedRows(exec, 1, UnbalancedRow<Scalar>{v, v, 0});
  const GuessAndCaller<Scalar> rows{v, v, v, v, v};
  measureStep(exec, 1, rows);
  countUnsolvedRows(exec, 1, rows);
  restoreDecoupledRows(exec, 1, DecoupledRow<Scalar>{rows, v, v, v, 0});
  maskRows(exec, 1, MaskRow<Scalar>{v, v});
  sumSquaredDistance(exec, 1, v, v);
  sumStep(exec, 1, StepPartRow<Scalar>{v, v, v, Part::Real});
  invertRows(exec, 1, ReciprocalRow<Scalar>{v, v});
  shiftRows(exec, 1, ShiftRow<Scalar>{v, Scalar{}});
  scaleByChangedValues(exec, 1, ChangedValueRow<Scalar>{v, v, v});
  launchCoarse(v);
}

template void launchAll(float*, Product*);
template void launchAll(double*, Product*);
template void launchAll(Kokkos::complex<float>*, Product*);
template void launchAll(Kokkos::complex<double>*, Product*);

/// One step of a doubled dot product.
extern "C" __global__ void guardedStep(const double* v, DoubleDouble* sum) {
  DotsOfRow<double>{{}, 0, nullptr, nullptr, true}.addProduct(*sum, v[0], v[1]);
}

/// A product and a sum in plain arithmetic, which nvcc does contract.
extern "C" __global__ void plainStep(const double* v, double* sum) {
  *sum += v[0] * v[1];
}

}  // namespace Wing::Details
