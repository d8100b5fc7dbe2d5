add_library(wing
  details/belos/managers/Wing_Keys.cpp
  details/belos/managers/Wing_ManagerKind.cpp
  details/belos/managers/Wing_RuleChanges.cpp
  details/belos/managers/Wing_ScalingOverride.cpp
  details/belos/managers/Wing_StoppingRule.cpp
  details/belos/solve/Wing_ColumnResiduals.cpp
  details/belos/solve/Wing_StartingPoint.cpp
  details/control/Wing_Controller.cpp
  details/control/Wing_CostModel.cpp
  details/control/Wing_DeflationEstimate.cpp
  details/control/Wing_Drift.cpp
  details/control/Wing_FitChoice.cpp
  details/control/Wing_GuessEstimate.cpp
  details/control/Wing_Safeguards.cpp
  details/files/Wing_FileNames.cpp
  details/files/Wing_Recording.cpp
  details/linalg/dense/Wing_CoarseSolver.cpp
  details/linalg/dense/Wing_Dense.cpp
  details/linalg/dense/Wing_DoubledLu.cpp
  details/linalg/dense/Wing_Envelope.cpp
  details/linalg/dense/Wing_Lapack.cpp
  details/linalg/dense/Wing_Norms.cpp
  details/linalg/dense/Wing_Ritz.cpp
  details/linalg/dense/Wing_RollingLdl.cpp
  details/subspace/coarse/Wing_Aggregation.cpp
  details/subspace/coarse/Wing_CoarseBudget.cpp
  details/subspace/coarse/Wing_Layout.cpp
  details/subspace/coarse/Wing_Partition.cpp
  details/subspace/methods/Wing_Galerkin.cpp
  details/subspace/methods/Wing_Method.cpp
  details/subspace/options/Wing_MethodTable.cpp
  details/subspace/options/Wing_Options.cpp
  details/subspace/window/Wing_Reduction.cpp
  guess/Wing_NamedHistories.cpp
  report/Wing_Report.cpp)
add_library(Wing::wing ALIAS wing)
set_target_properties(wing PROPERTIES POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION})
target_compile_features(wing PUBLIC cxx_std_17)
target_include_directories(wing PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/wing>")
target_link_libraries(wing PUBLIC Wing::Trilinos_core)
wing_enable_warnings(wing)
wing_strict_arithmetic(wing)
wing_add_host_loops(wing)

add_library(wing_all_libs INTERFACE)
add_library(Wing::all_libs ALIAS wing_all_libs)
set_target_properties(wing_all_libs PROPERTIES EXPORT_NAME all_libs)
target_link_libraries(wing_all_libs INTERFACE wing)

install(TARGETS wing wing_all_libs EXPORT WingTargets)
install(DIRECTORY ./ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/wing" FILES_MATCHING PATTERN "*.hpp")
