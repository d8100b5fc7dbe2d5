// Ifpack2 and MueLu behind one function, so that their headers are compiled once.
#ifndef WING_COMMON_PRECONDITIONER_HPP
#define WING_COMMON_PRECONDITIONER_HPP

#include "common/Types.hpp"

namespace Wing::Tools {

enum class Preconditioner { None, Jacobi, Ilu, MueLu, GaussSeidel, Chebyshev, Ifpack2 };

const char* toString(Preconditioner kind);

/// Null for None. `unknownsPerNode` lets MueLu keep the components of a node together.
RCP<const Operator> makePreconditioner(Preconditioner kind, const RCP<const Matrix>& matrix,
                                       int unknownsPerNode = 1);

/// MueLu with `list` over our settings; or Ifpack2 with its "Prec Type" and "Ifpack2 Settings".
template <class Scalar>
RCP<const OperatorOf<Scalar>> makeFromList(Preconditioner kind,
                                           const RCP<const MatrixOf<Scalar>>& matrix,
                                           const ParameterList& list);

/// Brings a MueLu of makeFromList up to date for `matrix`, as far as its "reuse: type" asks.
void reuseMueLu(const RCP<const Matrix>& matrix, const Operator& preconditioner);

}  // namespace Wing::Tools

#endif
