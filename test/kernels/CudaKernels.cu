// Compiled, never run: every kernel for every scalar, and two probes whose PTX .ci/portability
// reads.
#include "details/linalg/kernels/Wing_Combine.hpp"
#include "details/linalg/kernels/Wing_Dots.hpp"
#include "details/linalg/kernels/Wing_MatrixSweeps.hpp"
#include "details/linalg/kernels/Wing_Rows.hpp"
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

  readColumn(exec, 1, BasisColumn<Scalar>{}, v);
  writeColumn(exec, 1, BasisColumn<Scalar>{}, v);
  shiftAndMask(exec, 1, v, v, Scalar{});
  multiplyByWeights(exec, 1, v, v);
  exportPoints(exec, 1, v, v, {});
  pickGhosts(exec, 1, v, {}, nullptr, 1, v);
  sumLogWeights(exec, 1, v);
  maskGroup(exec, 1, BasisColumn<Scalar>{}, v);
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
  combine(exec, sources, ShortList<Scalar>{}, v);
  fillRows(exec, 1, v, Scalar{});
  sumRows(exec, 1, v);
  squaredDistance(exec, 1, v, v);
  fillWithNoise(exec, 1, v, RowIds{}, {});
  scaleByChangedValues(exec, 1, v, v, v);
  sampleRows(exec, 1, v, 1, nullptr);
  countFilledRows(exec, 1, v, v);
  invertRows(exec, 1, v);
  addSizes(exec, 1, v, v, true);
  classifyRows(exec, 1, v, v, RowIds{}, 1, 0, 0);
  zeroDecoupledRows(exec, 1, v, v);
  confirmDecoupledRows(exec, 1, v, v, RowIds{});
  scaledSquares(exec, 1, v, v, v, v);
  countOutlyingRows(exec, 1, v, v, 2);
  const Step<Scalar> step{v, v, v, v, v};
  keepSolvedRows(exec, 1, step, v);
  measureStep(exec, 1, step);
  countNewZeroRows(exec, 1, v, v);
  countRecoupledRows(exec, 1, step, v, v, 0);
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
