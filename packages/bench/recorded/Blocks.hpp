// A block preconditioner for a Stokes system that comes as one matrix.
#ifndef WING_BENCH_BLOCKS_HPP
#define WING_BENCH_BLOCKS_HPP

#include "common/Types.hpp"

namespace Wing::Bench {

using namespace Tools;

/// The number of rows at the end whose diagonal is zero: the pressures. Collective.
Id countPressures(const Matrix& a);

/// Block triangular: a V-cycle for the velocities of a plane flow, and the diagonal of
/// C diag(K)^-1 C^T for the pressures. On the map of `a`.
RCP<const Operator> blockPreconditioner(const Matrix& a);

}  // namespace Wing::Bench

#endif
