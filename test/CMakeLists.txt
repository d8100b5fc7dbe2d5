set(Wing_TEST_RANKS "1;2" CACHE STRING "The numbers of MPI ranks that the tests run on")
option(Wing_TEST_PORTABILITY "Test the other scalars and a device too, which is slow to compile" ON)

find_package(GTest REQUIRED)
if(NOT TARGET wing_common OR NOT TARGET Wing::Trilinos_preconditioners)
  message(FATAL_ERROR "Wing's tests need a Trilinos with Ifpack2, MueLu, Amesos2 and double, and zlib.")
endif()
if(NOT Wing_HAS_MPI)
  set(Wing_TEST_RANKS 1)
endif()
set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)

include(Selections.cmake)

# Adds the test <name>.np<ranks> for each number of ranks. LAUNCHER in the command stands for
# mpiexec and its flags, and LEFT_OUT for the long runs where there are several ranks.
function(wing_add_test name)
  foreach(ranks IN LISTS Wing_TEST_RANKS)
    set(launcher "")
    if(Wing_HAS_MPI)
      set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS})
    endif()
    string(REPLACE LAUNCHER "${launcher}" command "${ARGN}")
    wing_left_out(left_out ${ranks})
    string(REPLACE LEFT_OUT "${left_out}" command "${command}")
    add_test(NAME ${name}.np${ranks} COMMAND ${command})
    # Two runs of Open MPI that start at once fail if they create the same folder.
    set(folder "${CMAKE_CURRENT_BINARY_DIR}/mpi/${name}.np${ranks}")
    file(MAKE_DIRECTORY "${folder}")
    set_tests_properties(${name}.np${ranks} PROPERTIES PROCESSORS ${ranks} TIMEOUT 900
                         ENVIRONMENT "${mpi_environment};OMPI_MCA_orte_tmpdir_base=${folder}")
  endforeach()
endfunction()

include(manual/Blocks.cmake)
set(manual "${CMAKE_CURRENT_BINARY_DIR}/manual")
wing_extract_blocks("${manual}")

add_library(wing_test_support OBJECT support/Counters.cpp support/Main.cpp support/Rig.cpp)
target_include_directories(wing_test_support PUBLIC .)
target_link_libraries(wing_test_support PUBLIC wing_common GTest::gtest)
target_compile_definitions(wing_test_support PUBLIC WING_FORMAT_1="${CMAKE_CURRENT_SOURCE_DIR}/format-1"
                           WING_CHECKPOINTS="${CMAKE_CURRENT_SOURCE_DIR}/checkpoint-")
set_target_properties(wing_test_support PROPERTIES UNITY_BUILD ON)

function(wing_add_gtest target)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE wing_test_support)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 24)
endfunction()

wing_add_gtest(wing-tests
  kernels/ExactSumsTest.cpp
  kernels/KernelsTest.cpp
  kernels/TransfersTest.cpp
  dense/CoarseSolverTest.cpp
  dense/DenseTest.cpp
  coarse/PartitionTest.cpp
  guess/CheckpointFileTest.cpp
  guess/InitialGuessTest.cpp
  guess/OptionsTest.cpp
  guess/PrecisionTest.cpp
  guess/RecordingTest.cpp
  guess/RestartTest.cpp
  packages/AdviceTest.cpp
  packages/MatrixMarketTest.cpp
  packages/FolderTest.cpp
  packages/ReplayTest.cpp
  support/Models.cpp
  belos/AuditTest.cpp
  belos/AutomaticTest.cpp
  belos/BadNumbersTest.cpp
  belos/BudgetTest.cpp
  belos/ByProductsTest.cpp
  belos/CallersTest.cpp
  belos/CoarseSpaceTest.cpp
  belos/ContractTest.cpp
  belos/ConvergedTest.cpp
  belos/CorrectionsTest.cpp
  belos/DeflationTest.cpp
  belos/EveryKeyTest.cpp
  belos/EverySolverTest.cpp
  belos/ExceptionsTest.cpp
  belos/FactoryTest.cpp
  belos/FieldsTest.cpp
  belos/ScalingOverrideTest.cpp
  belos/MatchTest.cpp
  belos/MemoryTest.cpp
  belos/NoHarmTest.cpp
  belos/NullSpaceTest.cpp
  belos/RefreshTest.cpp
  belos/ReportTest.cpp
  belos/ReuseTest.cpp
  belos/SaddleTest.cpp
  belos/SpoiledSystemsTest.cpp
  belos/SummaryTest.cpp
  belos/UnknownSolversTest.cpp)
target_link_libraries(wing-tests PRIVATE wing_replay)
if(TARGET wing_petsc)
  target_sources(wing-tests PRIVATE guess/PetscTest.cpp)
  target_link_libraries(wing-tests PRIVATE wing_petsc)
else()
  message(STATUS "Wing: without PETSc, the tests of parity with it are left out")
endif()
if(TARGET Wing::stratimikos)
  target_sources(wing-tests PRIVATE packages/StratimikosTest.cpp manual/ListsTest.cpp)
  target_compile_definitions(wing-tests PRIVATE WING_MANUAL="${manual}")
  target_link_libraries(wing-tests PRIVATE Wing::stratimikos)
endif()
if(TARGET Wing::stratimikos AND TARGET Wing::Trilinos_nox)
  target_sources(wing-tests PRIVATE packages/JacobianFreeTest.cpp)
  target_link_libraries(wing-tests PRIVATE Wing::Trilinos_nox)
endif()
target_compile_options(wing-tests PRIVATE -O1)
wing_add_test(solver-table LAUNCHER $<TARGET_FILE:wing-tests> --gtest_filter=Table/*)
wing_add_test(library LAUNCHER $<TARGET_FILE:wing-tests> --gtest_filter=-Table/*:LEFT_OUT)

# It gets neither Trilinos's headers nor its libraries, which holds the controller to being pure.
file(GLOB control_sources CONFIGURE_DEPENDS ../src/details/control/*.cpp)
add_executable(wing-control-tests control/BoundsTest.cpp control/ControllerTest.cpp
               control/RebuildsTest.cpp control/SignatureTest.cpp ${control_sources} ../src/details/linalg/dense/Wing_Norms.cpp)
target_include_directories(wing-control-tests PRIVATE . ../src)
target_compile_features(wing-control-tests PRIVATE cxx_std_17)
target_compile_options(wing-control-tests PRIVATE -O1)
set_target_properties(wing-control-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(wing-control-tests PRIVATE GTest::gtest_main)
add_test(NAME control COMMAND wing-control-tests)

wing_add_gtest(wing-adapters-tests packages/AdaptersTest.cpp)
if(TARGET Wing::stratimikos AND TARGET Wing::Trilinos_teko)
  target_sources(wing-adapters-tests PRIVATE packages/TekoTest.cpp ../packages/bench/recorded/Recorded.cpp)
  target_link_libraries(wing-adapters-tests PRIVATE wing_replay Wing::stratimikos Wing::Trilinos_teko)
  target_compile_definitions(wing-adapters-tests PRIVATE WING_TEKO_XML="${PROJECT_SOURCE_DIR}/example/04_teko.xml")
endif()
target_compile_options(wing-adapters-tests PRIVATE -O0)
wing_add_test(adapters LAUNCHER $<TARGET_FILE:wing-adapters-tests> --gtest_filter=-LEFT_OUT)

if(TARGET Wing::stratimikos)
  add_library(wing_manual OBJECT manual/Code.cpp)
  target_include_directories(wing_manual SYSTEM PRIVATE "${manual}")
  target_link_libraries(wing_manual PRIVATE Wing::stratimikos)
  target_compile_options(wing_manual PRIVATE -O0)
endif()

add_executable(wing-newest-belos-test belos/NewestBelos.cpp)
target_link_libraries(wing-newest-belos-test PRIVATE Wing::wing)
target_compile_options(wing-newest-belos-test PRIVATE -O0)
wing_add_test(newest-belos LAUNCHER $<TARGET_FILE:wing-newest-belos-test>)

if(Wing_TEST_PORTABILITY)
  wing_add_gtest(wing-scalars-tests guess/ScalarsTest.cpp)
  target_compile_options(wing-scalars-tests PRIVATE -O0)
  wing_add_test(scalars LAUNCHER $<TARGET_FILE:wing-scalars-tests>)
  add_subdirectory(device)
  add_test(NAME device-bench COMMAND wing-device-bench 4096)
endif()
if(TARGET wing-device-tests)
  wing_add_test(device LAUNCHER $<TARGET_FILE:wing-device-tests> --gtest_filter=-LEFT_OUT)
endif()

# Users' flags reach Wing's headers.
wing_add_gtest(wing-fast-math-tests kernels/ExactSumsTest.cpp guess/PrecisionTest.cpp)
target_compile_options(wing-fast-math-tests PRIVATE -O3 -ffast-math -ffp-contract=fast -march=native)
target_link_options(wing-fast-math-tests PRIVATE -ffast-math)
wing_add_test(fast-math LAUNCHER $<TARGET_FILE:wing-fast-math-tests>)

add_executable(wing-finalize-test guess/Finalize.cpp)
target_link_libraries(wing-finalize-test PRIVATE Wing::wing)
wing_add_test(finalize-kokkos LAUNCHER $<TARGET_FILE:wing-finalize-test> Kokkos)
if(Wing_HAS_MPI)
  wing_add_test(finalize-mpi LAUNCHER $<TARGET_FILE:wing-finalize-test> MPI)
endif()

add_executable(wing-released-test released/Program.cpp)
target_link_libraries(wing-released-test PRIVATE Wing::wing wing_belos_factory
                      $<TARGET_NAME_IF_EXISTS:Wing::stratimikos>)
target_compile_definitions(wing-released-test PRIVATE $<$<TARGET_EXISTS:Wing::stratimikos>:HAS_STRATIMIKOS>)
target_compile_options(wing-released-test PRIVATE -O0 -Werror=switch)
wing_add_test(released LAUNCHER $<TARGET_FILE:wing-released-test>)

if(TARGET 02_heat)
  wing_add_test(example-wrap LAUNCHER $<TARGET_FILE:01_wrap>)
  wing_add_test(example-heat-replayed ${CMAKE_CURRENT_SOURCE_DIR}/packages/check-programs
                $<TARGET_FILE_DIR:02_heat> LAUNCHER)
endif()
if(TARGET 03_nox)
  wing_add_test(example-nox LAUNCHER $<TARGET_FILE:03_nox> ${PROJECT_SOURCE_DIR}/example/03_nox_bare.xml
                ${PROJECT_SOURCE_DIR}/example/03_nox_wing.xml)
endif()
if(TARGET 04_teko)
  wing_add_test(example-teko LAUNCHER $<TARGET_FILE:04_teko> ${PROJECT_SOURCE_DIR}/example/04_teko.xml)
endif()
if(TARGET 06_restart)
  wing_add_test(example-restart ${CMAKE_CURRENT_SOURCE_DIR}/packaging/check-restart
                $<TARGET_FILE:06_restart> LAUNCHER)
endif()
if(TARGET wing_auto AND TARGET 05_unchanged AND Wing_TRILINOS_IS_SHARED)
  add_executable(wing-auto-test auto/Program.cpp)
  target_include_directories(wing-auto-test PRIVATE ../example)
  target_link_libraries(wing-auto-test PRIVATE Wing::Trilinos_core wing_belos_factory)
  target_compile_features(wing-auto-test PRIVATE cxx_std_17)
  target_compile_options(wing-auto-test PRIVATE -O0)
  wing_add_test(auto ${CMAKE_CURRENT_SOURCE_DIR}/auto/check ${PROJECT_BINARY_DIR} LAUNCHER)
endif()
if(TARGET wing-bench)
  wing_add_test(bench LAUNCHER $<TARGET_FILE:wing-bench> --tiny
                --only=headline,sequences,newton,unrelated,ifed,subduction,mantle,cost,growth,coarse,reading)
  # Each suite unpacks its recordings again, so they get one of each kind.
  wing_add_test(recorded-bench LAUNCHER $<TARGET_FILE:wing-bench> --tiny
                --only=recorded,builds,settings,deflation,ranks,recycling --rows=backstep,mantle,cavity,fracture)
endif()

set(cases prefix cpack fetch make messages)
if(TARGET wing_auto AND TARGET Wing::stratimikos)
  list(APPEND cases reach)
endif()
foreach(case IN LISTS cases)
  add_test(NAME packaging-${case} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/check ${case}
           ${PROJECT_BINARY_DIR} -G ${CMAKE_GENERATOR} -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
           -DTrilinos_DIR=${Trilinos_DIR})
  set_tests_properties(packaging-${case} PROPERTIES ENVIRONMENT "${mpi_environment}")
endforeach()
if(TEST packaging-reach)
  set_tests_properties(packaging-reach PROPERTIES FIXTURES_SETUP reach)
  wing_add_test(reach ${CMAKE_CURRENT_SOURCE_DIR}/packaging/check-reach ${CMAKE_CURRENT_BINARY_DIR}/reach/out LAUNCHER)
  foreach(ranks IN LISTS Wing_TEST_RANKS)
    set_tests_properties(reach.np${ranks} PROPERTIES FIXTURES_REQUIRED reach)
  endforeach()
endif()
