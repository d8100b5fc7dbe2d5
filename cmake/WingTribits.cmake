# Wing as a package of a Trilinos build: the libraries, without the programs and the tests.
tribits_package(Wing)
include("${PACKAGE_SOURCE_DIR}/cmake/WingFlags.cmake")
include("${PACKAGE_SOURCE_DIR}/cmake/WingHostLoops.cmake")
include("${PACKAGE_SOURCE_DIR}/src/Sources.cmake")
option(Wing_ENABLE_AUTO "Build libwing_auto, where the libraries of Trilinos are shared" ON)
if(Kokkos_ENABLE_CUDA)
  set(Wing_BACKENDS Cuda)
endif()

macro(wing_add_tribits_library name folder)
  if(COMMAND tribits_include_directories)
    tribits_include_directories("${PACKAGE_SOURCE_DIR}/${folder}")
  else()
    include_directories("${PACKAGE_SOURCE_DIR}/${folder}")
  endif()
  tribits_add_library(${name} ${ARGN} ADDED_LIB_TARGET_NAME_OUT target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  install(DIRECTORY "${PACKAGE_SOURCE_DIR}/${folder}/" DESTINATION "${${PROJECT_NAME}_INSTALL_INCLUDE_DIR}"
          FILES_MATCHING PATTERN "*.hpp")
endmacro()

wing_add_tribits_library(wing src SOURCES ${wing_sources})
wing_strict_arithmetic(${target})
wing_link_iconv(${target})
wing_add_host_loops(${target})
if(NOT TARGET wing) # the names of Trilinos's libraries have a prefix
  add_library(wing ALIAS ${target})
endif()

if(Wing_ENABLE_Stratimikos AND Wing_ENABLE_ThyraTpetraAdapters)
  wing_add_tribits_library(wing_stratimikos packages/stratimikos
                           SOURCES packages/stratimikos/Wing_Stratimikos.cpp DEPLIBS wing)
  set(stratimikos_headers "${Stratimikos_SOURCE_DIR}/src")
  set(stratimikos_libraries ${target})
endif()

# It is none of the package's libraries: a program that links them all must not be wrapped unasked.
if(Wing_ENABLE_AUTO AND BUILD_SHARED_LIBS)
  set(auto_is_shared ON)
  add_subdirectory(packages/auto)
  target_include_directories(wing_auto PRIVATE "${Belos_SOURCE_DIR}/tpetra/src/solvers")
  install(TARGETS wing_auto DESTINATION "${${PROJECT_NAME}_INSTALL_LIB_DIR}")
endif()
tribits_package_postprocess()
