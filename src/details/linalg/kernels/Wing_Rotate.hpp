// A chain of Givens rotations through a list of vectors, in one pass.
#ifndef WING_ROTATE_HPP
#define WING_ROTATE_HPP

#include "details/linalg/kernels/Wing_Launch.hpp"

namespace Wing::Details {

/// Rotation i maps (u, v) to (c_i u + s_i v, -conj(s_i) u + c_i v).
template <class Scalar>
struct Rotations {
  ShortList<typename ScalarInfo<Scalar>::Real> cosines;
  ShortList<Scalar> sines;
};

template <class Scalar>
struct RotateRows {
  VectorList<Scalar> vectors;
  Rotations<Scalar> rotations;

  KOKKOS_FUNCTION void apply(int i, std::size_t begin, std::size_t end) const {
    const auto cosine = rotations.cosines.items[i];
    const Scalar sine = rotations.sines.items[i];
    Scalar conjugate = sine;
    if constexpr (ScalarInfo<Scalar>::isComplex) conjugate = Kokkos::conj(sine);
    Scalar* const first = vectors.items[i];
    Scalar* const second = vectors.items[i + 1];
    for (std::size_t row = begin; row < end; ++row) {
      const Scalar u = first[row];
      const Scalar v = second[row];
      first[row] = cosine * u + sine * v;
      second[row] = cosine * v - conjugate * u;
    }
  }

  KOKKOS_FUNCTION void operator()(std::size_t row) const {
    for (int i = 0; i + 1 < vectors.count; ++i) apply(i, row, row + 1);
  }
};

/// Applies rotation i to vectors i and i + 1, for i = 0, 1, ... Traffic: each vector twice.
template <class Exec, class Scalar, Shape shape = shapeOf<Exec>>
void rotate(const Exec& exec, const VectorList<Scalar>& vectors,
            const Rotations<Scalar>& rotations) {
  const RotateRows<Scalar> rows{vectors, rotations};
  if constexpr (shape == Shape::Blocks) {
    forEachBlock(exec, "Wing::Rotate::blocks", vectors.rows,
                 [&](std::size_t /*block*/, std::size_t begin, std::size_t end) {
                   for (std::size_t first = begin; first < end; first += stagedRows) {
                     const std::size_t last = std::min(first + stagedRows, end);
                     for (int i = 0; i + 1 < vectors.count; ++i) rows.apply(i, first, last);
                   }
                 });
  } else {
    forEachRow(exec, "Wing::Rotate::rows", vectors.rows, rows);
  }
}

}  // namespace Wing::Details

#endif
