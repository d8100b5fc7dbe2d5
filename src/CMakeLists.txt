include(Sources.cmake)
add_library(wing ${wing_sources})
add_library(Wing::wing ALIAS wing)
set_target_properties(wing PROPERTIES POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION}
                                      UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 15)
set_source_files_properties(Wing_Instances.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_features(wing PUBLIC cxx_std_17)
target_include_directories(wing PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/wing>")
target_link_libraries(wing PUBLIC Wing::Trilinos_core)
wing_enable_warnings(wing)
wing_strict_arithmetic(wing)
wing_link_iconv(wing)
wing_add_host_loops(wing)

add_library(wing_all_libs INTERFACE)
add_library(Wing::all_libs ALIAS wing_all_libs)
set_target_properties(wing_all_libs PROPERTIES EXPORT_NAME all_libs)
target_link_libraries(wing_all_libs INTERFACE wing)

install(TARGETS wing wing_all_libs EXPORT WingTargets)
install(DIRECTORY ./ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/wing" FILES_MATCHING PATTERN "*.hpp")
