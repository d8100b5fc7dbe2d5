# wing.pc, with all that Wing::wing would bring to a CMake project.

# Appends the flags of a target and of all that it links to `cflags` and `libs`. `seen` has the
# targets that were visited.
function(_wing_collect_flags item)
  string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" item "${item}")
  if(item IN_LIST seen OR item MATCHES "^(\\$<|::@)")
    return()
  endif()
  list(APPEND seen "${item}")
  if(NOT TARGET "${item}")
    if(item MATCHES "^[-/]")
      list(APPEND libs "${item}")
    else()
      list(APPEND libs "-l${item}")
    endif()
  else()
    get_target_property(type "${item}" TYPE)
    if(NOT type STREQUAL "INTERFACE_LIBRARY")
      get_target_property(file "${item}" LOCATION)
      cmake_path(GET file PARENT_PATH folder)
      list(APPEND libs "${file}")
      if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES AND NOT folder IN_LIST seen)
        list(APPEND seen "${folder}")
        list(APPEND libs "-Wl,-rpath,${folder}")
      endif()
    endif()
    foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS COMPILE_OPTIONS COMPILE_FEATURES
                     LINK_OPTIONS LINK_LIBRARIES)
      get_target_property(values "${item}" INTERFACE_${property})
      if(NOT values)
        continue()
      endif()
      string(REGEX REPLACE "\\$<\\$<(COMPILE|LINK)_LANGUAGE:CXX>:([^<>]*)>" "\\2" values "${values}")
      string(REPLACE "SHELL:" "" values "${values}")
      foreach(value IN LISTS values)
        if(property STREQUAL "LINK_LIBRARIES")
          _wing_collect_flags("${value}")
        elseif(value STREQUAL "" OR value MATCHES "[<>]" OR value IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
          continue()
        elseif(property STREQUAL "INCLUDE_DIRECTORIES")
          list(APPEND cflags "-I${value}")
        elseif(property STREQUAL "COMPILE_DEFINITIONS")
          list(APPEND cflags "-D${value}")
        elseif(property STREQUAL "COMPILE_OPTIONS")
          list(APPEND cflags "${value}")
        elseif(property STREQUAL "LINK_OPTIONS")
          list(APPEND libs "${value}")
        elseif(value MATCHES "^cxx_std_(2[0-9])$")
          list(APPEND cflags "-std=c++${CMAKE_MATCH_1}")
        endif()
      endforeach()
    endforeach()
  endif()
  foreach(name seen cflags libs)
    set(${name} "${${name}}" PARENT_SCOPE)
  endforeach()
endfunction()

function(wing_install_pkg_config)
  set(seen "")
  set(cflags -std=c++17)
  set(libs "")
  _wing_collect_flags(Wing::Trilinos_core)
  list(REMOVE_DUPLICATES cflags)
  list(JOIN cflags " " cflags)
  list(JOIN libs " " libs)
  file(RELATIVE_PATH headers "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  file(WRITE "${PROJECT_BINARY_DIR}/package/wing.pc"
       "libdir=\${pcfiledir}/..\n"
       "includedir=\${libdir}/${headers}\n\n"
       "Name: Wing\n"
       "Description: ${PROJECT_DESCRIPTION}\n"
       "Version: ${PROJECT_VERSION}\n"
       "Cflags: -I\${includedir}/wing ${cflags}\n"
       "Libs: -L\${libdir} -lwing ${libs}\n")
  install(FILES "${PROJECT_BINARY_DIR}/package/wing.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
  if(TARGET wing_auto AND PROJECT_IS_TOP_LEVEL)
    file(WRITE "${PROJECT_BINARY_DIR}/package/wing-auto.pc"
         "libdir=\${pcfiledir}/..\n\n"
         "Name: Wing::auto\n"
         "Description: Wraps every solver of Belos's factory\n"
         "Version: ${PROJECT_VERSION}\n"
         "Libs: -L\${libdir} -Wl,-rpath,\${libdir} -Wl,--push-state,--no-as-needed,-lwing_auto,--pop-state\n")
    install(FILES "${PROJECT_BINARY_DIR}/package/wing-auto.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
  endif()
endfunction()
