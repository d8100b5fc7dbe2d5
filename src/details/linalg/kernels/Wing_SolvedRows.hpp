// The rows of a system that a start already satisfies.
#ifndef WING_SOLVEDROWS_HPP
#define WING_SOLVEDROWS_HPP

#include "details/linalg/kernels/Wing_Launch.hpp"

namespace Wing::Details {

template <class Scalar>
struct SolvedRow {
  const Scalar* b;
  const Scalar* residual;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& count) const {
    if (residual[row] == Scalar{} && b[row] != Scalar{}) count += 1;
  }
};

/// Counts the rows whose residual is exactly zero, although b is not. Traffic: 2 vectors.
template <class Exec, class Scalar>
double countSolvedRows(const Exec& exec, std::size_t rows, const Scalar* b,
                       const Scalar* residual) {
  return sumOverRows(exec, "Wing::SolvedRows::count", rows, SolvedRow<Scalar>{b, residual});
}

template <class Scalar>
struct PresetRow {
  Scalar* x;
  const Scalar* callersX;
  const Scalar* b;
  const Scalar* callersResidual;

  KOKKOS_FUNCTION void operator()(std::size_t row, double& count) const {
    if (callersX[row] != b[row] || b[row] == Scalar{} || callersResidual[row] != Scalar{}) return;
    x[row] = callersX[row];
    count += 1;
  }
};

/// Copies the caller's x to x in the rows of the identity that it solves, and counts them.
template <class Exec, class Scalar>
double restorePresetRows(const Exec& exec, std::size_t rows, const PresetRow<Scalar>& row) {
  return sumOverRows(exec, "Wing::SolvedRows::restore", rows, row);
}

}  // namespace Wing::Details

#endif
