// Whether a solve is part of an operator or a preconditioner, which a guess would make nonlinear.
#ifndef WING_AUTO_NESTING_HPP
#define WING_AUTO_NESTING_HPP

#include <Teuchos_Comm.hpp>

namespace Wing::Auto {

/// A Details::InnerTest.
bool isInnerSolve(const Teuchos::Comm<int>& comm, bool was);

/// On this rank, wherever its solvers came from.
bool hasBelosRun();

}  // namespace Wing::Auto

#endif
