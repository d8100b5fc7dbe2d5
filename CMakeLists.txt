cmake_minimum_required(VERSION 3.21)
if(COMMAND tribits_package AND PACKAGE_NAME STREQUAL "Wing")
  include(cmake/WingTribits.cmake)
  return()
endif()

file(STRINGS src/Wing_Version.hpp version REGEX "^#define WING_VERSION_[A-Z]+ [0-9]+$")
string(REGEX MATCHALL "[0-9]+" version "${version}")
list(JOIN version "." version)
project(Wing VERSION ${version} LANGUAGES CXX
        DESCRIPTION "Starting guesses for sequences of linear systems in Trilinos")

option(Wing_ENABLE_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(Wing_ENABLE_PROGRAMS "Build wing-replay and wing-bench" ${PROJECT_IS_TOP_LEVEL})
option(Wing_ENABLE_STRATIMIKOS "Build Wing::stratimikos, where Trilinos has Stratimikos" ON)
option(Wing_ENABLE_AUTO "Build Wing::auto, where the libraries of Trilinos are shared" ON)
option(Wing_ENABLE_TESTS "Build the tests, which need GoogleTest" OFF)
option(Wing_WARNINGS_AS_ERRORS "Stop at any warning in the library and the programs" OFF)
set(Wing_REQUIRE_BACKEND "" CACHE STRING
    "Stop unless Trilinos has this Kokkos backend: Serial, Threads, OpenMP, Cuda, HIP or SYCL")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

include(GNUInstallDirs)
if(PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_INSTALL_RPATH)
  # The installed programs must find a shared Wing, and a Trilinos outside the system's folders.
  set(CMAKE_INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
endif()

include(cmake/WingTrilinos.cmake)
include(cmake/WingFlags.cmake)
include(cmake/WingHostLoops.cmake)

wing_find_trilinos()
if(Wing_TRILINOS_ERROR)
  message(FATAL_ERROR "${Wing_TRILINOS_ERROR}")
endif()
message(STATUS "Wing: ${Wing_TRILINOS_SUMMARY}")

# What this tree's own programs link for Belos's factory to work.
add_library(wing_belos_factory INTERFACE)
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  add_library(wing_clang_registry OBJECT EXCLUDE_FROM_ALL example/clang_registry.cpp)
  target_link_libraries(wing_clang_registry PRIVATE Wing::Trilinos_core)
  target_compile_features(wing_clang_registry PRIVATE cxx_std_17)
  set_target_properties(wing_clang_registry PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(wing_belos_factory INTERFACE wing_clang_registry $<TARGET_OBJECTS:wing_clang_registry>)
endif()

add_subdirectory(src)
add_subdirectory(packages)
if(Wing_ENABLE_EXAMPLES)
  add_subdirectory(example)
endif()
if(Wing_ENABLE_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
include(cmake/WingInstall.cmake)
