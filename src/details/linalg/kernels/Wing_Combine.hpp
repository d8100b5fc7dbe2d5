// A linear combination of a list of vectors, in one pass.
#ifndef WING_COMBINE_HPP
#define WING_COMBINE_HPP

#include "details/linalg/kernels/Wing_Launch.hpp"

namespace Wing::Details {

template <class Exec, class Scalar>
void combineByRows(const Exec& exec, const VectorList<const Scalar>& vectors,
                   const ShortList<Scalar>& weights, Scalar* x) {
  forEachRow(
      exec, "Wing::Combine::rows", vectors.rows, KOKKOS_LAMBDA(std::size_t row) {
        Scalar sum{};
        for (int i = 0; i < vectors.count; ++i) sum += weights.items[i] * vectors.items[i][row];
        x[row] = sum;
      });
}

template <class Scalar>
void combineChunk(const VectorList<const Scalar>& vectors, std::size_t begin, std::size_t end,
                  const ShortList<Scalar>& weights, Scalar* x) {
  using Real = typename ScalarInfo<Scalar>::Real;
  const HostLoops<Real> loops = hostLoops<Real>();
  if constexpr (ScalarInfo<Scalar>::isComplex) {
    // x = sum Re(w) v + i sum Im(w) v: two real combinations of vectors that are in cache.
    ShortList<Real> realWeights;
    ShortList<Real> imagWeights;
    for (int i = 0; i < weights.count; ++i) {
      realWeights.push(weights.items[i].real());
      imagWeights.push(weights.items[i].imag());
    }
    for (std::size_t first = begin; first < end; first += stagedRows) {
      const std::size_t rows = std::min(stagedRows, end - first);
      const auto parts = realParts(vectors, first);
      const Chunk<Real> chunk{parts.items, parts.count, 0, 2 * rows};
      Real byReal[2 * stagedRows];
      Real byImag[2 * stagedRows];
      loops.combine(chunk, realWeights.items, byReal);
      loops.combine(chunk, imagWeights.items, byImag);

      for (std::size_t row = 0; row < rows; ++row) {
        x[first + row] =
            Scalar(byReal[2 * row] - byImag[2 * row + 1], byReal[2 * row + 1] + byImag[2 * row]);
      }
    }
  } else {
    loops.combine({vectors.items, vectors.count, begin, end}, weights.items, x);
  }
}

/// x = sum weights[i] vectors[i].
/// Traffic: the vectors and x, once each. `vectors` may hold x.
template <class Exec, class Scalar, Shape shape = shapeOf<Exec>>
void combine(const Exec& exec, const VectorList<const Scalar>& vectors,
             const ShortList<Scalar>& weights, Scalar* x) {
  if constexpr (shape == Shape::Chunks) {
    forEachChunk(exec, "Wing::Combine::chunks", vectors.rows,
                 [&](std::size_t /*chunk*/, std::size_t begin, std::size_t end) {
                   combineChunk(vectors, begin, end, weights, x);
                 });
  } else {
    combineByRows(exec, vectors, weights, x);
  }
}

}  // namespace Wing::Details

#endif
