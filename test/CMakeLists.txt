set(Wing_TEST_RANKS "1;2" CACHE STRING "The numbers of MPI ranks that the tests run on")
option(Wing_TEST_PACKAGING "Also test the installed package, CPack and FetchContent" ON)

find_package(GTest REQUIRED)
if(NOT TARGET wing_common)
  message(FATAL_ERROR "Wing's tests need a Trilinos with Ifpack2, MueLu, Amesos2 and double.")
endif()
if(NOT Wing_HAS_MPI)
  set(Wing_TEST_RANKS 1)
endif()

# Adds the test <name>.np<ranks> for each number of ranks.
function(wing_add_test name)
  foreach(ranks IN LISTS Wing_TEST_RANKS)
    set(launcher "")
    if(ranks GREATER 1)
      set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS})
    endif()
    add_test(NAME ${name}.np${ranks} COMMAND ${launcher} ${ARGN})
    set_tests_properties(${name}.np${ranks} PROPERTIES PROCESSORS ${ranks} TIMEOUT 900 ENVIRONMENT
      "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OMPI_MCA_rmaps_base_oversubscribe=1;PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe")
  endforeach()
endfunction()

add_library(wing_test_support OBJECT support/Counters.cpp support/Main.cpp support/Rig.cpp)
target_include_directories(wing_test_support PUBLIC .)
target_link_libraries(wing_test_support PUBLIC wing_common GTest::gtest)

add_executable(wing-tests
  kernels/ExactSumsTest.cpp
  kernels/KernelsTest.cpp
  dense/DenseTest.cpp
  guess/InitialGuessTest.cpp
  guess/OptionsTest.cpp
  guess/PrecisionTest.cpp
  belos/BadNumbersTest.cpp
  belos/BudgetTest.cpp
  belos/CallersTest.cpp
  belos/ContractTest.cpp
  belos/EverySolverTest.cpp
  belos/RefreshTest.cpp
  belos/StrangersTest.cpp)
target_link_libraries(wing-tests PRIVATE wing_test_support)
target_compile_options(wing-tests PRIVATE -O1)
# Each translation unit pays for Trilinos's headers again.
set_target_properties(wing-tests wing_test_support PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 6)
wing_add_test(solver-table $<TARGET_FILE:wing-tests> --gtest_filter=Table/*)
wing_add_test(library $<TARGET_FILE:wing-tests> --gtest_filter=-Table/*)

# Users' flags reach Wing's headers.
add_executable(wing-fast-math-tests kernels/ExactSumsTest.cpp guess/PrecisionTest.cpp)
target_link_libraries(wing-fast-math-tests PRIVATE wing_test_support)
target_compile_options(wing-fast-math-tests PRIVATE -O3 -ffast-math -ffp-contract=fast -march=native)
target_link_options(wing-fast-math-tests PRIVATE -ffast-math)
set_target_properties(wing-fast-math-tests PROPERTIES UNITY_BUILD ON)
wing_add_test(fast-math $<TARGET_FILE:wing-fast-math-tests>)

if(TARGET 02_heat)
  wing_add_test(example-wrap $<TARGET_FILE:01_wrap>)
  wing_add_test(example-heat $<TARGET_FILE:02_heat> --size=32 --steps=30)
endif()
