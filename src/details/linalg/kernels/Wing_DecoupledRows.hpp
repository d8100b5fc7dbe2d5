// Rows of the matrix with no entry beside the diagonal, in which a guess must leave x alone.
#ifndef WING_DECOUPLEDROWS_HPP
#define WING_DECOUPLEDROWS_HPP

#include <vector>

#include "details/linalg/kernels/Wing_RowSizes.hpp"
#include "details/linalg/kernels/Wing_Steps.hpp"
#include "details/linalg/kernels/Wing_Teams.hpp"

namespace Wing::Details {

/// One column of the caller's x and of the guess, with their residuals.
template <class Scalar>
struct GuessAndCaller {
  Scalar* x;
  const Scalar* residual;
  const Scalar* callersX;
  const Scalar* callersResidual;
  const Scalar* b;
};

/// Counts the changed rows whose two residuals are exactly those of a row of zeros, or of a solved
/// row of the identity. Rounding can make others look the same.
template <class Scalar>
struct SuspectRow {
  GuessAndCaller<Scalar> v;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& count) const {
    const bool looksZero = v.residual[row] == v.b[row];
    if (!looksZero && v.residual[row] != v.b[row] - v.x[row]) return;
    if (v.x[row] != v.callersX[row] &&
        v.callersResidual[row] == (looksZero ? v.b[row] : Scalar{})) {
      count += 1;
    }
  }
};

/// Counts the changed rows that the caller's x had solved exactly.
template <class Scalar>
struct UnsolvedRow {
  GuessAndCaller<Scalar> v;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& count) const {
    if (v.callersResidual[row] == Scalar{} && v.x[row] != v.callersX[row]) count += 1;
  }
};

/// With `image` = A `noise`. A row is decoupled if A scales the noise there as it scales the step.
/// If it is zero or was solved, it gets the caller's value back and counts. `kept` becomes 0 in
/// those rows, and 1 in the others. A step near the rounding of x proves nothing, and leaves a 1.
template <class Scalar>
struct DecoupledRow {
  GuessAndCaller<Scalar> v;
  const Scalar* noise;
  const Scalar* image;
  Scalar* kept;
  double epsilon;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& count) const {
    const Scalar step = v.x[row] - v.callersX[row];
    const double size = roughSize(v.x[row]) + roughSize(v.callersX[row]);
    const double mismatch = roughSize(image[row] * step + v.residual[row] * noise[row]);
    const bool isZero = image[row] == Scalar{};
    kept[row] = Scalar{1};
    if (step == Scalar{}) return;
    if (!isZero && (v.callersResidual[row] != Scalar{} ||
                    !(mismatch <= 4 * epsilon * roughSize(image[row]) * size))) {
      return;
    }
    const double share = roughSize(step) / size;
    if (isZero || share * share > epsilon) kept[row] = Scalar{};
    v.x[row] = v.callersX[row];
    count += 1;
  }
};

template <class Scalar>
struct MaskRow {
  Scalar* z;
  const Scalar* kept;

  KOKKOS_FUNCTION void operator()(std::size_t row) const { z[row] *= kept[row]; }
};

/// All of StepMeasures, so that a device is waited for once.
template <class Scalar>
struct StepRow {
  GuessAndCaller<Scalar> v;

  KOKKOS_FUNCTION void operator()(std::size_t row, TeamSums<double, 3>& sums) const {
    SquaredDistanceRow<Scalar>{v.x, v.callersX}(row, sums.at[0]);
    SuspectRow<Scalar>{v}(row, sums.at[1]);
    const Scalar image = v.callersResidual[row] - v.residual[row];
    sums.at[2] += partOf(image, Part::Real) + partOf(image, Part::Imaginary);
  }
};

struct StepMeasures {
  double square;      ///< of its length
  double suspects;    ///< see SuspectRow
  double sumOfImage;  ///< of its real and imaginary parts together
};

/// Traffic: 5 vectors. On a host few steps have a row that needs a second look.
template <class Exec, class Scalar, Shape shape = shapeOf<Exec>>
StepMeasures measureStep(const Exec& exec, std::size_t rows, const GuessAndCaller<Scalar>& v) {
  if constexpr (shape == Shape::Blocks) {
    using Real = typename ScalarInfo<Scalar>::Real;
    constexpr std::size_t parts = ScalarInfo<Scalar>::isComplex ? 2 : 1;
    const auto real = [](const Scalar* vector) { return reinterpret_cast<const Real*>(vector); };
    const Real* const vectors[] = {real(v.x), real(v.callersX), real(v.residual), real(v.b),
                                   real(v.callersResidual)};
    thread_local std::vector<StepSums> kept;  // so that no later call allocates
    std::vector<StepSums>& partial = kept;    // the caller's, also in the other threads
    partial.resize(blockCount(exec, rows));
    forEachBlock(
        exec, "Wing::DecoupledRows::step", rows,
        [&](std::size_t block, std::size_t begin, std::size_t end) {
          partial[block] = hostLoops<Real>().stepSums({vectors, 5, parts * begin, parts * end});
        });
    StepSums sums;
    for (const StepSums& part : partial) {
      sums = {sums.square + part.square, sums.image + part.image,
              sums.hasExactRow || part.hasExactRow};
    }
    if (!sums.hasExactRow) return {sums.square, 0, sums.image};
    return {sums.square,
            sumOverRows(exec, "Wing::DecoupledRows::suspect", rows, SuspectRow<Scalar>{v}),
            sums.image};
  } else {
    const auto sums = sumOverRows<TeamSums<double, 3>>(exec, "Wing::DecoupledRows::step", rows,
                                                       StepRow<Scalar>{v});
    return {sums.at[0], sums.at[1], sums.at[2]};
  }
}

template <class Exec, class Scalar>
double countUnsolvedRows(const Exec& exec, std::size_t rows, const GuessAndCaller<Scalar>& v) {
  return sumOverRows(exec, "Wing::DecoupledRows::unsolved", rows, UnsolvedRow<Scalar>{v});
}

template <class Exec, class Scalar>
double restoreDecoupledRows(const Exec& exec, std::size_t rows, const DecoupledRow<Scalar>& row) {
  return sumOverRows(exec, "Wing::DecoupledRows::restore", rows, row);
}

template <class Exec, class Scalar>
void maskRows(const Exec& exec, std::size_t rows, const MaskRow<Scalar>& row) {
  forEachRow(exec, "Wing::DecoupledRows::mask", rows, row);
}

}  // namespace Wing::Details

#endif
