add_library(wing
  details/coarse/Wing_Aggregation.cpp
  details/coarse/Wing_CoarseBudget.cpp
  details/coarse/Wing_Layout.cpp
  details/coarse/Wing_Partition.cpp
  details/dense/Wing_CoarseSolver.cpp
  details/dense/Wing_Dense.cpp
  details/dense/Wing_DoubledLu.cpp
  details/dense/Wing_Envelope.cpp
  details/dense/Wing_Lapack.cpp
  details/dense/Wing_Ritz.cpp
  details/dense/Wing_RollingLdl.cpp
  details/managers/Wing_Keys.cpp
  details/managers/Wing_ManagerKind.cpp
  details/managers/Wing_RuleChanges.cpp
  details/managers/Wing_ScaleLoan.cpp
  details/managers/Wing_StoppingRule.cpp
  details/methods/Wing_Galerkin.cpp
  details/methods/Wing_Method.cpp
  details/options/Wing_MethodTable.cpp
  details/options/Wing_Options.cpp
  details/policies/Wing_Automatic.cpp
  details/policies/Wing_BackOff.cpp
  details/policies/Wing_DeflationPolicy.cpp
  details/policies/Wing_RefreshPolicy.cpp
  details/policies/Wing_RowBalance.cpp
  details/policies/Wing_Savings.cpp
  details/policies/Wing_Steering.cpp
  details/policies/Wing_WorkModel.cpp
  details/recording/Wing_FileNames.cpp
  details/recording/Wing_Recording.cpp
  details/solve/Wing_ColumnResiduals.cpp
  details/solve/Wing_StartPlan.cpp
  details/window/Wing_Reduction.cpp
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
wing_add_host_loops(wing Wing::Trilinos_core)

add_library(wing_all_libs INTERFACE)
add_library(Wing::all_libs ALIAS wing_all_libs)
set_target_properties(wing_all_libs PROPERTIES EXPORT_NAME all_libs)
target_link_libraries(wing_all_libs INTERFACE wing)

install(TARGETS wing wing_all_libs EXPORT WingTargets)
install(DIRECTORY ./ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/wing" FILES_MATCHING PATTERN "*.hpp")
