option(Wing_ENABLE_PETSC "Compare with PETSc in wing-bench and the tests, where it is found" ON)
find_package(PkgConfig QUIET)
if(Wing_ENABLE_PETSC AND Wing_HAS_MPI AND PkgConfig_FOUND)
  pkg_check_modules(WingPetsc QUIET IMPORTED_TARGET PETSc>=3.17)
  if(WingPetsc_FOUND)
    add_library(wing_petsc STATIC cost/PetscGuess.cpp)
    target_link_libraries(wing_petsc PUBLIC wing_common PRIVATE PkgConfig::WingPetsc)
    target_compile_definitions(wing_petsc PUBLIC WING_HAVE_PETSC)
    wing_enable_warnings(wing_petsc)
  endif()
endif()

if(NOT Wing_ENABLE_PROGRAMS OR NOT TARGET Wing::Trilinos_elements)
  return()
endif()
add_executable(wing-bench
  Comparison.cpp
  Main.cpp
  SequenceSuite.cpp
  Simulations.cpp
  UnrelatedSuite.cpp
  cost/CoarseSuite.cpp
  cost/CostSuite.cpp
  cost/ReadingSuite.cpp
  fem/Assembly.cpp
  fem/Element.cpp
  fem/Mesh.cpp
  fem/Saddle.cpp
  problems/Cavity.cpp
  problems/Ifed.cpp
  problems/Mantle.cpp
  problems/Problems.cpp
  problems/Subduction.cpp
  recorded/Blocks.cpp
  recorded/BuildsSuite.cpp
  recorded/DeflationSuite.cpp
  recorded/Recorded.cpp
  recorded/RecordedSuite.cpp
  recorded/RecyclingSuite.cpp
  recorded/SettingsSuite.cpp
  recorded/Setups.cpp)
target_link_libraries(wing-bench PRIVATE wing_replay Wing::Trilinos_elements $<TARGET_NAME_IF_EXISTS:wing_petsc>)
set_target_properties(wing-bench PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
wing_enable_warnings(wing-bench)
install(TARGETS wing-bench)
install(PROGRAMS wing-plot TYPE BIN)
