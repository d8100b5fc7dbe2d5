# What wing-replay, wing-bench and the tests share. It is not installed.
add_library(wing_common STATIC Grid.cpp MeteredSolver.cpp Preconditioner.cpp Sequences.cpp
            Terminal.cpp)
target_include_directories(wing_common PUBLIC ..)
target_link_libraries(wing_common PUBLIC Wing::wing wing_belos_factory Wing::Trilinos_ifpack2)
if(TARGET Wing::Trilinos_preconditioners)
  target_link_libraries(wing_common PUBLIC Wing::Trilinos_preconditioners)
  target_compile_definitions(wing_common PRIVATE WING_HAVE_MUELU)
endif()
set_target_properties(wing_common PROPERTIES UNITY_BUILD ON)
wing_enable_warnings(wing_common)
