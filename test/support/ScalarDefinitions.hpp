// For a scalar that Trilinos was not built for. Include it after all of Tpetra's declarations.
#ifndef WING_TEST_SCALARDEFINITIONS_HPP
#define WING_TEST_SCALARDEFINITIONS_HPP

#include <Wing_Definitions.hpp>

// These must follow the declarations that it includes.
#include <Tpetra_BlockCrsMatrix_def.hpp>
#include <Tpetra_BlockMultiVector_def.hpp>
#include <Tpetra_CrsMatrix_def.hpp>
#include <Tpetra_Details_getDiagCopyWithoutOffsets_def.hpp>
#include <Tpetra_Details_packCrsMatrix_def.hpp>
#include <Tpetra_Details_unpackCrsMatrixAndCombine_def.hpp>
#include <Tpetra_DistObject_def.hpp>
#include <Tpetra_FECrsMatrix_def.hpp>
#include <Tpetra_LocalCrsMatrixOperator_def.hpp>
#include <Tpetra_MultiVector_def.hpp>
#include <Tpetra_RowMatrix_def.hpp>
#include <Tpetra_Vector_def.hpp>

#endif
