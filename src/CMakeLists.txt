add_library(wing
  belos/Wing_Report.cpp
  belos/Wing_ScaleLoan.cpp
  belos/Wing_StartPlan.cpp
  belos/Wing_StoppingRule.cpp
  dense/Wing_CoarseSolver.cpp
  dense/Wing_Dense.cpp
  dense/Wing_DoubledLu.cpp
  dense/Wing_Lapack.cpp
  dense/Wing_RollingLdl.cpp
  guess/Wing_Automatic.cpp
  guess/Wing_DeflationPolicy.cpp
  guess/Wing_Method.cpp
  guess/Wing_MethodTable.cpp
  guess/Wing_NamedHistories.cpp
  guess/Wing_Options.cpp
  guess/Wing_Policies.cpp
  guess/Wing_Recording.cpp
  guess/Wing_Reduction.cpp
  guess/Wing_RowBalance.cpp
  guess/Wing_Savings.cpp
  guess/Wing_Steering.cpp
  guess/Wing_WorkModel.cpp
  guess/methods/Wing_Galerkin.cpp)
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
install(DIRECTORY ./ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/wing" FILES_MATCHING PATTERN "*.hpp"
        PATTERN methods EXCLUDE)
