# Finds Trilinos and MPI, for Wing's own build and for the installed package alike.

# Makes the imported target Wing::Trilinos_<name> from those Trilinos packages, where Trilinos has
# them all. Call it within wing_find_trilinos, which has Trilinos's variables.
function(_wing_trilinos_target name)
  set(libraries "")
  foreach(package IN LISTS ARGN)
    if(NOT package IN_LIST Trilinos_PACKAGE_LIST)
      return()
    elseif(TARGET ${package}::all_libs) # from Trilinos 14, with all that a device build needs
      list(APPEND libraries ${package}::all_libs)
    else()
      list(APPEND libraries ${${package}_LIBRARIES} ${${package}_TPL_LIBRARIES})
    endif()
  endforeach()
  if(TARGET Wing::Trilinos_${name})
    return()
  endif()
  add_library(Wing::Trilinos_${name} INTERFACE IMPORTED)
  target_link_libraries(Wing::Trilinos_${name} INTERFACE ${libraries})
  target_include_directories(Wing::Trilinos_${name} INTERFACE
                             ${Trilinos_INCLUDE_DIRS} ${Trilinos_TPL_INCLUDE_DIRS})
  if(TARGET Kokkos::kokkos AND NOT TARGET Tpetra::all_libs)
    # The flags of the backend. The target itself names a folder that Debian 12 does not have.
    foreach(property COMPILE_OPTIONS COMPILE_DEFINITIONS LINK_OPTIONS)
      get_target_property(value Kokkos::kokkos INTERFACE_${property})
      if(value)
        set_property(TARGET Wing::Trilinos_${name} APPEND PROPERTY INTERFACE_${property} ${value})
      endif()
    endforeach()
    # It has its flags for the linker, such as -fopenmp, among its libraries.
    get_target_property(flags Kokkos::kokkos INTERFACE_LINK_LIBRARIES)
    list(FILTER flags INCLUDE REGEX "^-[^D]")
    target_link_libraries(Wing::Trilinos_${name} INTERFACE ${flags})
  endif()
  if(has_mpi)
    target_link_libraries(Wing::Trilinos_${name} INTERFACE MPI::MPI_CXX)
  endif()
endfunction()

# Sets `result` to those of the names for which Tpetra defines <prefix><NAME>.
function(_wing_tpetra_has result prefix)
  find_file(header TpetraCore_config.h PATHS ${Trilinos_INCLUDE_DIRS} NO_DEFAULT_PATH NO_CACHE)
  set(found "")
  if(header)
    file(STRINGS "${header}" lines REGEX "^# *define ${prefix}")
    foreach(name IN LISTS ARGN)
      string(TOUPPER "${name}" macro)
      string(REPLACE "THREADS" "PTHREAD" macro "${macro}")
      if(lines MATCHES "${prefix}${macro}(;| |$)")
        list(APPEND found ${name})
      endif()
    endforeach()
  endif()
  set(${result} "${found}" PARENT_SCOPE)
endfunction()

macro(_wing_fail)
  string(CONCAT text ${ARGN})
  set(Wing_TRILINOS_ERROR "${text}" PARENT_SCOPE)
  return()
endmacro()

# Sets Wing_TRILINOS_ERROR (empty on success), Wing_TRILINOS_SUMMARY, Wing_TRILINOS_VERSION,
# Wing_TRILINOS_IS_SHARED, Wing_BACKENDS, Wing_SCALARS and Wing_HAS_MPI.
function(wing_find_trilinos)
  # Trilinos 13 reads its package file only once, even if that was for other components.
  set(Trilinos_CONFIG_INCLUDED FALSE)
  set(CMAKE_CXX_EXTENSIONS OFF) # in this function alone; older Kokkos warns without it
  find_package(Trilinos CONFIG QUIET)
  if(NOT Trilinos_FOUND)
    _wing_fail("Wing needs Trilinos 13.2 or newer, and found none. Pass its install prefix in "
               "CMAKE_PREFIX_PATH, or on Debian and Ubuntu run: apt-get install trilinos-all-dev")
  endif()
  if(Trilinos_VERSION VERSION_LESS 13.2)
    _wing_fail("Wing needs Trilinos 13.2 or newer, but ${Trilinos_DIR} has ${Trilinos_VERSION}. "
               "Point Trilinos_DIR at a newer one.")
  endif()
  foreach(package Tpetra Belos) # which bring Kokkos and Teuchos
    if(NOT package IN_LIST Trilinos_PACKAGE_LIST )
      _wing_fail("The Trilinos in ${Trilinos_DIR} lacks ${package}, which Wing needs. Build it "
                 "with -DTrilinos_ENABLE_${package}=ON, or point Trilinos_DIR at another.")
    endif()
  endforeach()

  set(has_mpi FALSE)
  _wing_tpetra_has(communication HAVE_TPETRACORE_ MPI)
  if(communication)
    set(has_mpi TRUE)
    find_package(MPI QUIET COMPONENTS CXX)
    if(NOT MPI_CXX_FOUND)
      _wing_fail("This Trilinos was built with MPI, but no MPI was found. Set MPI_CXX_COMPILER to "
                 "the mpicxx that built it, or on Debian run: apt-get install libopenmpi-dev")
    endif()
  endif()

  _wing_tpetra_has(backends HAVE_TPETRA_INST_ Serial Threads OpenMP Cuda HIP SYCL)
  _wing_tpetra_has(scalars HAVE_TPETRA_INST_ float double complex_float complex_double)
  list(JOIN backends ", " backend_text)
  list(JOIN scalars ", " scalar_text)
  string(TOUPPER "${backends}" have)
  string(TOUPPER "${Wing_REQUIRE_BACKEND}" wanted)
  if(wanted AND NOT wanted IN_LIST have)
    _wing_fail("Wing_REQUIRE_BACKEND is ${Wing_REQUIRE_BACKEND}, but Tpetra in ${Trilinos_DIR} has "
               "only: ${backend_text}. Build Trilinos with -DKokkos_ENABLE_${wanted}=ON and "
               "-DTpetra_INST_${wanted}=ON, or point Trilinos_DIR at one that has it.")
  endif()

  _wing_trilinos_target(core Tpetra Belos)
  _wing_trilinos_target(stratimikos Tpetra Belos Thyra Stratimikos)
  _wing_trilinos_target(ifpack2 Tpetra Belos Ifpack2)
  _wing_trilinos_target(preconditioners Tpetra Belos Ifpack2 MueLu Amesos2)
  _wing_trilinos_target(elements Intrepid2)
  _wing_trilinos_target(nox NOX)
  _wing_trilinos_target(teko Teko)

  set(Wing_TRILINOS_ERROR "" PARENT_SCOPE)
  set(Wing_TRILINOS_VERSION "${Trilinos_VERSION}" PARENT_SCOPE)
  set(Wing_TRILINOS_IS_SHARED "${Trilinos_BUILD_SHARED_LIBS}" PARENT_SCOPE)
  set(Wing_BACKENDS "${backends}" PARENT_SCOPE)
  set(Wing_SCALARS "${scalars}" PARENT_SCOPE)
  set(Wing_HAS_MPI ${has_mpi} PARENT_SCOPE)
  set(Wing_TRILINOS_SUMMARY
      "Trilinos ${Trilinos_VERSION}; backends: ${backend_text}; scalars: ${scalar_text}; MPI: ${has_mpi}"
      PARENT_SCOPE)
endfunction()
