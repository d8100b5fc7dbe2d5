# A project of its own: the kernels' tests and benchmark on a Kokkos without Trilinos.
# KOKKOS_INCLUDE names the folder of its headers, and KOKKOS_LIBRARY its core library.
cmake_minimum_required(VERSION 3.21)
project(WingKernels LANGUAGES CXX)
set(CMAKE_BUILD_TYPE Release)
set(Wing_WARNINGS_AS_ERRORS ON)
include(../../cmake/WingFlags.cmake)
include(../../cmake/WingHostLoops.cmake)
find_package(GTest REQUIRED)

add_library(kokkos INTERFACE)
target_include_directories(kokkos SYSTEM INTERFACE "${KOKKOS_INCLUDE}")
target_link_libraries(kokkos INTERFACE "${KOKKOS_LIBRARY}")

add_library(kernels STATIC)
target_compile_features(kernels PUBLIC cxx_std_17)
target_include_directories(kernels PUBLIC ../../src ../../packages)
target_link_libraries(kernels PUBLIC kokkos)
wing_add_host_loops(kernels)

add_executable(kernel-tests Main.cpp ExactSumsTest.cpp KernelsTest.cpp TransfersTest.cpp)
target_link_libraries(kernel-tests PRIVATE kernels GTest::gtest)
set_source_files_properties(KernelsTest.cpp PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(ExactSumsTest.cpp PROPERTIES COMPILE_OPTIONS "-ffast-math;-march=native")

add_executable(kernel-bench ../../packages/bench/cost/ThreadsMain.cpp
               ../../src/details/coarse/Wing_Layout.cpp)
target_link_libraries(kernel-bench PRIVATE kernels)
wing_enable_warnings(kernel-bench)
