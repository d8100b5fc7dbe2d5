# The target wing-reference: the public interface as HTML, from the headers. Any warning fails it.
find_package(Doxygen QUIET)
if(NOT DOXYGEN_FOUND)
  add_custom_target(wing-reference VERBATIM
    COMMAND ${CMAKE_COMMAND} -E echo "wing-reference needs Doxygen. Install it, and run CMake again."
    COMMAND ${CMAKE_COMMAND} -E false)
  return()
endif()

set(DOXYGEN_HTML_OUTPUT reference)
set(DOXYGEN_STRIP_FROM_PATH src packages/stratimikos)
set(DOXYGEN_EXCLUDE_SYMBOLS Details "Wing::Details" "WING_*HPP")
set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
set(DOXYGEN_SHOW_INCLUDE_FILES NO)
set(DOXYGEN_VERBATIM_HEADERS NO)
set(DOXYGEN_HIDE_UNDOC_RELATIONS YES)
set(DOXYGEN_HAVE_DOT NO)
set(DOXYGEN_QUIET YES)
set(DOXYGEN_WARN_AS_ERROR FAIL_ON_WARNINGS)
doxygen_add_docs(wing-reference
  src/Wing.hpp
  src/Wing_Definitions.hpp
  src/Wing_Version.hpp
  src/belos/Wing_Factory.hpp
  src/belos/Wing_SolverManager.hpp
  src/guess/Wing_InitialGuess.hpp
  src/guess/Wing_NamedHistories.hpp
  src/report/Wing_Report.hpp
  packages/stratimikos/Wing_Stratimikos.hpp
  packages/stratimikos/Wing_StratimikosFactory.hpp
  COMMENT "Writing ${PROJECT_BINARY_DIR}/reference/index.html")
