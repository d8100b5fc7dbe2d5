// The operator [K C^T; C 0], and its block-triangular preconditioners.
#ifndef WING_BENCH_SADDLE_HPP
#define WING_BENCH_SADDLE_HPP

#include "common/Types.hpp"

namespace Wing::Bench {

using namespace Tools;

/// The ids of the second block follow those of the first.
struct Saddle {
  RCP<const Matrix> k;
  RCP<const Matrix> c;

  enum class Triangle { Lower, Upper };

  RCP<const Operator> whole() const;
  /// The inverse of [K 0; C -S] or [K C^T; 0 -S], where S stands for C K^-1 C^T.
  RCP<const Operator> preconditioner(Triangle triangle, const RCP<const Operator>& inverseOfK,
                                     const RCP<const Operator>& inverseOfS) const;
};

/// The same operator, for vectors whose rows are dealt out as in `map`.
RCP<const Operator> onMap(const RCP<const Map>& map, const RCP<const Operator>& op);

/// Amesos2's KLU.
RCP<const Operator> directInverse(const RCP<const Matrix>& matrix);

/// CG with Jacobi, from zero.
RCP<const Operator> iterativeInverse(const RCP<const Matrix>& matrix, double tolerance);

}  // namespace Wing::Bench

#endif
