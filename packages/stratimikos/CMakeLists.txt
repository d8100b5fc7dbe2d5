# Wing::auto holds them too.
add_library(wing_stratimikos_objects OBJECT EXCLUDE_FROM_ALL Wing_Stratimikos.cpp)
set_target_properties(wing_stratimikos_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(wing_stratimikos_objects PRIVATE wing Wing::Trilinos_stratimikos)
wing_enable_warnings(wing_stratimikos_objects)

add_library(wing_stratimikos $<TARGET_OBJECTS:wing_stratimikos_objects>)
add_library(Wing::stratimikos ALIAS wing_stratimikos)
set_target_properties(wing_stratimikos PROPERTIES EXPORT_NAME stratimikos
                      POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION})
target_include_directories(wing_stratimikos PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>")
target_link_libraries(wing_stratimikos PUBLIC wing Wing::Trilinos_stratimikos)
target_link_libraries(wing_all_libs INTERFACE "$<BUILD_INTERFACE:wing_stratimikos>")

wing_install_optional(wing_stratimikos WingStratimikosTargets)
install(FILES Wing_JoinedVectors.hpp Wing_Stratimikos.hpp Wing_StratimikosFactory.hpp Wing_ThyraAccess.hpp
              Wing_ThyraSetup.hpp Wing_DeferringFactory.hpp
        DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/wing")
