add_library(wing_auto SHARED Environment.cpp Handshake.cpp KeyValuePairs.cpp Nesting.cpp Process.cpp
            Summary.cpp Factories.cpp Load.cpp)
add_library(Wing::auto ALIAS wing_auto)
target_compile_features(wing_auto PRIVATE cxx_std_17)
set_target_properties(wing_auto PROPERTIES EXPORT_NAME auto UNITY_BUILD ON
                      INTERPROCEDURAL_OPTIMIZATION OFF LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
set_source_files_properties(Factories.cpp Load.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_property(TARGET wing_auto APPEND PROPERTY INSTALL_RPATH "$ORIGIN")
target_link_libraries(wing_auto PRIVATE wing wing_text ${CMAKE_DL_LIBS} $<TARGET_NAME_IF_EXISTS:wing_belos_factory>)
target_link_options(wing_auto PRIVATE "-Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/private-symbols.map")
# No program calls it, so --as-needed would drop it.
target_link_options(wing_auto INTERFACE
  "SHELL:-Wl,--push-state,--no-as-needed \"$<TARGET_FILE:Wing::auto>\" -Wl,--pop-state")
wing_enable_warnings(wing_auto)
