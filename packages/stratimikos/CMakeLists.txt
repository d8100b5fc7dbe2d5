add_library(wing_stratimikos Wing_Stratimikos.cpp)
add_library(Wing::stratimikos ALIAS wing_stratimikos)
set_target_properties(wing_stratimikos PROPERTIES EXPORT_NAME stratimikos
                      POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION})
target_include_directories(wing_stratimikos PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>")
target_link_libraries(wing_stratimikos PUBLIC wing Wing::Trilinos_stratimikos)
wing_enable_warnings(wing_stratimikos)
target_link_libraries(wing_all_libs INTERFACE "$<BUILD_INTERFACE:wing_stratimikos>")
if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(wing_stratimikos PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

# A subproject installs the library only if something has linked it.
install(TARGETS wing_stratimikos EXPORT WingStratimikosTargets OPTIONAL)
install(EXPORT WingStratimikosTargets NAMESPACE Wing:: DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/Wing")
install(FILES Wing_JoinedVectors.hpp Wing_Stratimikos.hpp Wing_StratimikosFactory.hpp Wing_ThyraAccess.hpp
        DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/wing")
