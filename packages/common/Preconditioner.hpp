// Ifpack2 and MueLu behind one function, so that their headers are compiled once.
#ifndef WING_COMMON_PRECONDITIONER_HPP
#define WING_COMMON_PRECONDITIONER_HPP

#include "common/Types.hpp"

namespace Wing::Tools {

enum class Preconditioner { None, Jacobi, Ilu, MueLu };

const char* toString(Preconditioner kind);

/// Null for None. `unknownsPerNode` lets MueLu keep the components of a node together.
RCP<const Operator> makePreconditioner(Preconditioner kind, const RCP<const Matrix>& matrix,
                                       int unknownsPerNode = 1);

}  // namespace Wing::Tools

#endif
