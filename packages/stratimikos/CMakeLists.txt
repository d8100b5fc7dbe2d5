add_library(wing_stratimikos Wing_Stratimikos.cpp)
add_library(Wing::stratimikos ALIAS wing_stratimikos)
set_target_properties(wing_stratimikos PROPERTIES EXPORT_NAME stratimikos
                      POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION})
target_include_directories(wing_stratimikos PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>")
target_link_libraries(wing_stratimikos PUBLIC wing Wing::Trilinos_stratimikos)
wing_enable_warnings(wing_stratimikos)
target_link_libraries(wing_all_libs INTERFACE wing_stratimikos)

install(TARGETS wing_stratimikos EXPORT WingTargets)
install(FILES Wing_Stratimikos.hpp DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/wing")
