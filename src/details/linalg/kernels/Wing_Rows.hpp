// The loops over the rows of a few vectors: noise, the sizes of a matrix's rows, and a guess's
// step.
//
// A row's size is the sum of |A v| there, over a few vectors of noise. It is stored with a minus
// sign where the row is decoupled: where it has no entry beside the diagonal.
#ifndef WING_ROWS_HPP
#define WING_ROWS_HPP

#include <cstdint>

#include "details/linalg/kernels/Wing_Launch.hpp"

namespace Wing::Details {

template <class Exec, class Scalar>
void fillRows(const Exec& exec, std::size_t rows, Scalar* v, Scalar value) {
  forEachRow(
      exec, "Wing::Rows::fill", rows, KOKKOS_LAMBDA(std::size_t i) { v[i] = value; });
}

/// The sums of the real and of the imaginary parts.
template <class Exec, class Scalar>
Sums<double, 2> sumRows(const Exec& exec, std::size_t rows, const Scalar* v) {
  using Parts = Sums<double, 2>;
  return sumOverRows<Parts>(
      exec, "Wing::Rows::sum", rows, KOKKOS_LAMBDA(std::size_t i, Parts & sums) {
        sums.at[0] += realPart(v[i]);
        sums.at[1] += imagPart(v[i]);
      });
}

/// ||x - x0||^2
template <class Exec, class Scalar>
double squaredDistance(const Exec& exec, std::size_t rows, const Scalar* x, const Scalar* x0) {
  return sumOverRows(
      exec, "Wing::Rows::distance", rows,
      KOKKOS_LAMBDA(std::size_t i, double& sum) { sum += squaredSize(x[i] - x0[i]); });
}

/// In [-1, 1), by the row's global id, so that it is the same on any number of ranks. Kokkos's
/// random pools would allocate, and differ with the threads. `ids` is as Tpetra's local map.
template <class Ids>
KOKKOS_INLINE_FUNCTION double noiseIn(const Ids& ids, std::size_t row, std::uint64_t seed) {
  const auto id = ids.getGlobalElement(static_cast<typename Ids::local_ordinal_type>(row));
  std::uint64_t bits = (static_cast<std::uint64_t>(id) + (seed << 32U)) * goldenRatio;
  bits = (bits ^ (bits >> 32U)) * 0xbf58476d1ce4e5b9U;
  return static_cast<double>(static_cast<std::int32_t>(bits >> 32U)) / 2147483648.0;
}

struct Noise {
  std::uint64_t seed = 0;
  double shift = 0;
  double least = 0;  ///< smaller entries become zero
};

template <class Exec, class Scalar, class Ids>
void fillWithNoise(const Exec& exec, std::size_t rows, Scalar* v, const Ids& ids, Noise noise) {
  forEachRow(
      exec, "Wing::Rows::noise", rows, KOKKOS_LAMBDA(std::size_t i) {
        const double value = noiseIn(ids, i, noise.seed) + noise.shift;
        v[i] = convert<Scalar>(roughSize(value) < noise.least ? 0 : value);
      });
}

/// Multiplies `noise` by x in the rows where that differs from x0, and zeroes it in the others.
template <class Exec, class Scalar>
void scaleByChangedValues(const Exec& exec, std::size_t rows, Scalar* noise, const Scalar* x,
                          const Scalar* x0) {
  forEachRow(
      exec, "Wing::Rows::changed", rows,
      KOKKOS_LAMBDA(std::size_t i) { noise[i] = x[i] != x0[i] ? noise[i] * x[i] : Scalar{}; });
}

/// Re + Im of `count` entries, which the golden ratio spreads over the rows in step with no grid.
template <class Exec, class Scalar>
void sampleRows(const Exec& exec, std::size_t rows, const Scalar* v, std::size_t count,
                double* samples) {
  forEachRow(
      exec, "Wing::Rows::sample", count, KOKKOS_LAMBDA(std::size_t k) {
        const Scalar& entry = v[((((k + 1) * goldenRatio) >> 32U) * rows) >> 32U];
        samples[k] = realPart(entry) + imagPart(entry);
      });
}

/// The zeros of `in` that `out` lacks.
template <class Exec, class Scalar>
double countFilledRows(const Exec& exec, std::size_t rows, const Scalar* in, const Scalar* out) {
  return sumOverRows(
      exec, "Wing::Rows::filled", rows, KOKKOS_LAMBDA(std::size_t i, double& count) {
        if (in[i] == Scalar{} && out[i] != Scalar{}) count += 1;
      });
}

/// The rows in which v has moved from v0 by more than `factor`, or has changed its sign.
template <class Exec, class Scalar>
double countOutlyingRows(const Exec& exec, std::size_t rows, const Scalar* v, const Scalar* v0,
                         double factor) {
  return sumOverRows(
      exec, "Wing::Rows::outlying", rows, KOKKOS_LAMBDA(std::size_t i, double& count) {
        const double least = fmin(roughSize(v[i]), roughSize(v0[i]));
        if (roughSize(v[i] - v0[i]) > (factor - 1) * least) count += 1;
      });
}

/// v = 1 / conj(v). Zero stays.
template <class Exec, class Scalar>
void invertRows(const Exec& exec, std::size_t rows, Scalar* v) {
  forEachRow(
      exec, "Wing::Rows::invert", rows, KOKKOS_LAMBDA(std::size_t i) {
        if (v[i] != Scalar{}) v[i] = convert<Scalar>(1.0 / conjugated(v[i]));
      });
}

template <class Exec, class Scalar>
void addSizes(const Exec& exec, std::size_t rows, Scalar* sizes, const Scalar* image,
              bool isFirst) {
  forEachRow(
      exec, "Wing::Rows::sizes", rows, KOKKOS_LAMBDA(std::size_t i) {
        sizes[i] = convert<Scalar>((isFirst ? 0 : realPart(sizes[i])) + roughSize(image[i]));
      });
}

/// Sums over all rows.
struct RowCensus {
  enum Sum : std::size_t {
    SquaredSizes,
    InverseSquaredSizes,
    SquaredRowSums,
    Unbalanced,  ///< the rows that are zero, or whose sum is beyond rounding
    Decoupled,   ///< the rows that seem so, to within rounding
    Count
  };
  using Totals = Sums<double, Count>;
};

/// Gives `sizes`, which hold the images of the first `seeds` vectors of noise, their signs. A
/// decoupled row has scaled each of them by its sum.
template <class Exec, class Scalar, class Ids>
RowCensus::Totals classifyRows(const Exec& exec, std::size_t rows, Scalar* sizes,
                               const Scalar* rowSums, const Ids& ids, std::uint64_t seeds,
                               double epsilon, double roundingOfSums) {
  return sumOverRows<RowCensus::Totals>(
      exec, "Wing::Rows::classify", rows, KOKKOS_LAMBDA(std::size_t i, RowCensus::Totals & sums) {
        const double size = realPart(sizes[i]);
        const double sum = roughSize(rowSums[i]);
        sums.at[RowCensus::SquaredSizes] += size * size;
        if (size != 0) sums.at[RowCensus::InverseSquaredSizes] += (1 / size) * (1 / size);
        sums.at[RowCensus::SquaredRowSums] += squaredSize(rowSums[i]);
        if (sum < roundingOfSums * size) return;
        sums.at[RowCensus::Unbalanced] += 1;
        double noise = 0;
        for (std::uint64_t k = 0; k < seeds; ++k) noise += roughSize(noiseIn(ids, i, k));
        if (!(roughSize(size - sum * noise) <= 8 * epsilon * size)) return;
        sizes[i] = -sizes[i];
        sums.at[RowCensus::Decoupled] += 1;
      });
}

template <class Exec, class Scalar>
void zeroDecoupledRows(const Exec& exec, std::size_t rows, Scalar* v, const Scalar* sizes) {
  forEachRow(
      exec, "Wing::Rows::zeroDecoupled", rows, KOKKOS_LAMBDA(std::size_t i) {
        if (realPart(sizes[i]) <= 0) v[i] = Scalar{};
      });
}

/// A penalty hides its row's other entries below rounding. They show in the `image` of noise that
/// is zero in all rows that seem decoupled. Returns a checksum of the rows that remain; zero for
/// none.
template <class Exec, class Scalar, class Ids>
double confirmDecoupledRows(const Exec& exec, std::size_t rows, Scalar* sizes, const Scalar* image,
                            const Ids& ids) {
  return sumOverRows(
      exec, "Wing::Rows::confirm", rows, KOKKOS_LAMBDA(std::size_t i, double& checksum) {
        if (image[i] != Scalar{}) sizes[i] = convert<Scalar>(roughSize(sizes[i]));
        // Whole numbers, so that the order of the sum does not matter.
        if (realPart(sizes[i]) <= 0) checksum += 4097 + static_cast<int>(4096 * noiseIn(ids, i, 0));
      });
}

/// The squared norms of three vectors, with each row divided by its size. Rows of zeros are left
/// out.
template <class Exec, class Scalar>
Sums<double, 3> scaledSquares(const Exec& exec, std::size_t rows, const Scalar* u, const Scalar* v,
                              const Scalar* w, const Scalar* sizes) {
  using Squares = Sums<double, 3>;
  return sumOverRows<Squares>(
      exec, "Wing::Rows::scaled", rows, KOKKOS_LAMBDA(std::size_t i, Squares & sums) {
        if (sizes[i] == Scalar{}) return;
        const double inverse = 1 / realPart(sizes[i]);
        const double scaled[] = {inverse * roughSize(u[i]), inverse * roughSize(v[i]),
                                 inverse * roughSize(w[i])};
        for (std::size_t k = 0; k < 3; ++k) sums.at[k] += scaled[k] * scaled[k];
      });
}

/// One column of a guess and of the caller's x, with their residuals.
template <class Scalar>
struct Step {
  Scalar* x;
  const Scalar* r;
  const Scalar* x0;
  const Scalar* r0;
  const Scalar* b;
};

/// Gives x the caller's values in the rows of zeros, and in the decoupled rows that those solve.
template <class Exec, class Scalar>
void keepSolvedRows(const Exec& exec, std::size_t rows, const Step<Scalar> s, const Scalar* sizes) {
  forEachRow(
      exec, "Wing::Rows::keepSolved", rows, KOKKOS_LAMBDA(std::size_t i) {
        const double size = realPart(sizes[i]);
        if (size == 0 || (size < 0 && s.r0[i] == Scalar{})) s.x[i] = s.x0[i];
      });
}

struct StepMeasures {
  enum Sum : std::size_t {
    Square,  ///< of its length
    /// The changed rows whose two residuals are exactly those of a row of zeros, or of a solved row
    /// of the identity. Rounding can make others look the same.
    Suspects,
    SumOfImage,  ///< of its real and imaginary parts together
    Count
  };
  using Totals = Sums<double, Count>;
};

/// Traffic: 5 vectors.
template <class Exec, class Scalar>
StepMeasures::Totals measureStep(const Exec& exec, std::size_t rows, const Step<Scalar> s) {
  return sumOverRows<StepMeasures::Totals>(
      exec, "Wing::Rows::step", rows, KOKKOS_LAMBDA(std::size_t i, StepMeasures::Totals & sums) {
        const Scalar image = s.r0[i] - s.r[i];
        sums.at[StepMeasures::Square] += squaredSize(s.x[i] - s.x0[i]);
        sums.at[StepMeasures::SumOfImage] += realPart(image) + imagPart(image);
        const bool looksZero = s.r[i] == s.b[i];
        if (!looksZero && s.r[i] != s.b[i] - s.x[i]) return;
        if (s.x[i] != s.x0[i] && s.r0[i] == (looksZero ? s.b[i] : Scalar{})) {
          sums.at[StepMeasures::Suspects] += 1;
        }
      });
}

/// The coupled rows that leave nothing of noise in its `image`. Null `sizes` call all rows coupled.
template <class Exec, class Scalar>
double countNewZeroRows(const Exec& exec, std::size_t rows, const Scalar* image,
                        const Scalar* sizes) {
  return sumOverRows(
      exec, "Wing::Rows::newZeros", rows, KOKKOS_LAMBDA(std::size_t i, double& count) {
        if (image[i] == Scalar{} && (sizes == nullptr || realPart(sizes[i]) > 0)) count += 1;
      });
}

/// The rows that the step shows to have become decoupled, or to be so no more. Null `sizes` have no
/// such row. A new row of zeros does not count: a step may solve an insulated wall's row as
/// exactly.
template <class Exec, class Scalar>
double countRecoupledRows(const Exec& exec, std::size_t rows, const Step<Scalar> s,
                          const Scalar* sizes, const Scalar* rowSums, double epsilon) {
  return sumOverRows(
      exec, "Wing::Rows::recoupled", rows, KOKKOS_LAMBDA(std::size_t i, double& count) {
        const Scalar step = s.x[i] - s.x0[i];
        const Scalar image = s.r0[i] - s.r[i];
        const bool sumsToZero = rowSums[i] == Scalar{};
        if (sizes != nullptr && realPart(sizes[i]) <= 0) {
          const bool wasZero = sizes[i] == Scalar{};
          if (wasZero != sumsToZero || (step == Scalar{} && image != Scalar{})) count += 1;
          return;
        }
        // A step near the rounding of x proves nothing.
        const double size = roughSize(s.x[i]) + roughSize(s.x0[i]);
        if (squaredSize(step) <= epsilon * size * size) return;
        if (sumsToZero || s.r0[i] != Scalar{}) return;
        if (roughSize(image - rowSums[i] * step) <= 4 * epsilon * roughSize(rowSums[i]) * size) {
          count += 1;
        }
      });
}

}  // namespace Wing::Details

#endif
