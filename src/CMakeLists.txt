add_library(wing
  belos/Wing_Report.cpp
  belos/Wing_StartPlan.cpp
  belos/Wing_StoppingRule.cpp
  dense/Wing_Dense.cpp
  dense/Wing_Lapack.cpp
  dense/Wing_RollingLdl.cpp
  guess/Wing_Method.cpp
  guess/Wing_MethodTable.cpp
  guess/Wing_NamedHistories.cpp
  guess/Wing_Options.cpp
  guess/Wing_Policies.cpp
  guess/Wing_Recording.cpp
  guess/Wing_Reduction.cpp
  kernels/Wing_HostLoops.cpp)
add_library(Wing::wing ALIAS wing)
set_target_properties(wing PROPERTIES POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION})
target_compile_features(wing PUBLIC cxx_std_17)
target_include_directories(wing PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/wing>")
target_link_libraries(wing PUBLIC Wing::Trilinos_core)
wing_enable_warnings(wing)
wing_strict_arithmetic(wing)

# The host loops are compiled once for each instruction set, and chosen at run time.
function(wing_add_host_loops set)
  set(target wing_loops_${set})
  add_library(${target} OBJECT kernels/Wing_SimdLoops.cpp)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF
                                             INTERPROCEDURAL_OPTIMIZATION OFF)
  target_compile_features(${target} PRIVATE cxx_std_17)
  target_include_directories(${target} PRIVATE .)
  target_link_libraries(${target} PRIVATE Wing::Trilinos_core)
  target_compile_definitions(${target} PRIVATE WING_INSTRUCTION_SET=${set})
  target_compile_options(${target} PRIVATE -O3 ${ARGN})
  wing_enable_warnings(${target})
  wing_strict_arithmetic(${target})
  target_sources(wing PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

wing_add_host_loops(Generic)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  wing_add_host_loops(Avx2 -mavx2 -mfma)
  wing_add_host_loops(Avx512 -mavx2 -mfma -mavx512f)
  target_compile_definitions(wing PRIVATE WING_HAVE_X86_LOOPS)
endif()

add_library(wing_all_libs INTERFACE)
add_library(Wing::all_libs ALIAS wing_all_libs)
set_target_properties(wing_all_libs PROPERTIES EXPORT_NAME all_libs)
target_link_libraries(wing_all_libs INTERFACE wing)

install(TARGETS wing wing_all_libs EXPORT WingTargets)
install(DIRECTORY ./ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/wing" FILES_MATCHING PATTERN "*.hpp"
        PATTERN methods EXCLUDE)
