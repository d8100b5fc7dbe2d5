// The rows of a system that a start already satisfies.
#ifndef WING_SOLVEDROWS_HPP
#define WING_SOLVEDROWS_HPP

#include "kernels/Wing_Launch.hpp"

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
  double count = 0;
  Kokkos::parallel_reduce("Wing::SolvedRows::count", RowPolicy<Exec>(exec, 0, rows),
                          SolvedRow<Scalar>{b, residual}, count);
  return count;
}

}  // namespace Wing::Details

#endif
