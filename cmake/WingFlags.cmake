# Compiler flags for Wing's own targets. None of them reaches a user's code.

include(CheckCXXSymbolExists)

function(wing_enable_warnings target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion
      -Wnon-virtual-dtor -Woverloaded-virtual -Wdouble-promotion
      -Wno-cpp # in Trilinos 16 MueLu includes Epetra, whose headers warn that it is deprecated
      $<$<BOOL:${Wing_WARNINGS_AS_ERRORS}>:-Werror>)
    if(NOT Cuda IN_LIST Wing_BACKENDS) # nvcc rewrites the source with such casts
      target_compile_options(${target} PRIVATE -Wold-style-cast)
    endif()
  endif()
endfunction()

# For sources that need no Kokkos. Trilinos's nvcc_wrapper then hands them to the host's compiler.
function(wing_host_only target)
  if(Cuda IN_LIST Wing_BACKENDS)
    check_cxx_symbol_exists(__NVCC__ "" Wing_COMPILER_IS_NVCC)
    target_compile_options(${target} PRIVATE $<$<BOOL:${Wing_COMPILER_IS_NVCC}>:--host-only>)
  endif()
endfunction()

# The library tells NaN from numbers and sums without error, whatever CMAKE_CXX_FLAGS says.
function(wing_strict_arithmetic target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
    target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off)
  endif()
endfunction()

# Under conda or Spack, <iconv.h> is that of a library of its own.
macro(wing_link_iconv target)
  find_package(Iconv REQUIRED)
  target_include_directories(${target} PRIVATE ${Iconv_INCLUDE_DIRS})
  foreach(property LINK_LIBRARIES INTERFACE_LINK_LIBRARIES) # TriBITS chooses the form of target_link_libraries
    set_property(TARGET ${target} APPEND PROPERTY ${property} ${Iconv_LIBRARIES})
  endforeach()
endmacro()
