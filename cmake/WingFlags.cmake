# Compiler flags for Wing's own targets. None of them reaches a user's code.

function(wing_enable_warnings target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wold-style-cast
      -Wnon-virtual-dtor -Woverloaded-virtual -Wdouble-promotion
      -Wno-cpp # in Trilinos 16 MueLu includes Epetra, whose headers warn that it is deprecated
      $<$<BOOL:${Wing_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
endfunction()

# The library tells NaN from numbers and sums without error, whatever CMAKE_CXX_FLAGS says.
function(wing_strict_arithmetic target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
    target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off)
  endif()
endfunction()
