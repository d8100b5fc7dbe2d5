/// \file
/// For a scalar, an ordinal or a node that Tpetra was not built for, beside Tpetra's own headers
/// that end in `_def`. `<Wing.hpp>` includes it by itself where it follows
/// `Tpetra_MultiVector_def.hpp`, as it does with a Trilinos that has no explicit instantiation.
#ifndef WING_DEFINITIONS_HPP
#define WING_DEFINITIONS_HPP

#include "Wing.hpp"
#include "details/solve/Wing_Solve_def.hpp"

#endif
