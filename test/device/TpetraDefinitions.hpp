// For a node that Trilinos was not built for. Include it after all of Tpetra's declarations.
#ifndef WING_TEST_TPETRADEFINITIONS_HPP
#define WING_TEST_TPETRADEFINITIONS_HPP

#include <Wing_Definitions.hpp>

// These must follow the declarations that it includes.
#include <Tpetra_CrsGraph_def.hpp>
#include <Tpetra_Details_FixedHashTable_def.hpp>
#include <Tpetra_Details_Transfer_def.hpp>
#include <Tpetra_Details_getGraphDiagOffsets_def.hpp>
#include <Tpetra_Details_makeColMap_def.hpp>
#include <Tpetra_Details_packCrsGraph_def.hpp>
#include <Tpetra_Details_unpackCrsGraphAndCombine_def.hpp>
#include <Tpetra_DirectoryImpl_def.hpp>
#include <Tpetra_Directory_def.hpp>
#include <Tpetra_Export_def.hpp>
#include <Tpetra_ImportExportData_def.hpp>
#include <Tpetra_Import_def.hpp>
#include <Tpetra_Map_def.hpp>
#include <Tpetra_RowGraph_def.hpp>

#include "support/ScalarDefinitions.hpp"

#endif
