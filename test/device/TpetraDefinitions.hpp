// For a node that Trilinos was not built for. Include it after all of Tpetra's declarations.
#ifndef WING_TEST_TPETRADEFINITIONS_HPP
#define WING_TEST_TPETRADEFINITIONS_HPP

#include <Tpetra_BlockCrsMatrix_def.hpp>
#include <Tpetra_BlockMultiVector_def.hpp>
#include <Tpetra_CrsGraph_def.hpp>
#include <Tpetra_CrsMatrix_def.hpp>
#include <Tpetra_Details_FixedHashTable_def.hpp>
#include <Tpetra_Details_Transfer_def.hpp>
#include <Tpetra_Details_getDiagCopyWithoutOffsets_def.hpp>
#include <Tpetra_Details_getGraphDiagOffsets_def.hpp>
#include <Tpetra_Details_makeColMap_def.hpp>
#include <Tpetra_Details_packCrsGraph_def.hpp>
#include <Tpetra_Details_packCrsMatrix_def.hpp>
#include <Tpetra_Details_unpackCrsGraphAndCombine_def.hpp>
#include <Tpetra_Details_unpackCrsMatrixAndCombine_def.hpp>
#include <Tpetra_DirectoryImpl_def.hpp>
#include <Tpetra_Directory_def.hpp>
#include <Tpetra_DistObject_def.hpp>
#include <Tpetra_Export_def.hpp>
#include <Tpetra_FECrsMatrix_def.hpp>
#include <Tpetra_ImportExportData_def.hpp>
#include <Tpetra_Import_def.hpp>
#include <Tpetra_LocalCrsMatrixOperator_def.hpp>
#include <Tpetra_Map_def.hpp>
#include <Tpetra_MultiVector_def.hpp>
#include <Tpetra_RowGraph_def.hpp>
#include <Tpetra_RowMatrix_def.hpp>
#include <Tpetra_Vector_def.hpp>

#endif
