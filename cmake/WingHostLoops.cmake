# The host loops are compiled once for each instruction set, and chosen at run time.

function(wing_add_host_loops library)
  cmake_path(GET CMAKE_CURRENT_FUNCTION_LIST_DIR PARENT_PATH root)
  set(sets Generic)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND sets Avx2 Avx512)
    target_compile_definitions(${library} PRIVATE WING_HAVE_X86_LOOPS)
  endif()
  set(flags_Avx2 -mavx2 -mfma)
  set(flags_Avx512 -mavx2 -mfma -mavx512f)

  target_sources(${library} PRIVATE "${root}/src/details/linalg/kernels/Wing_HostLoops.cpp")
  foreach(set IN LISTS sets)
    set(target wing_loops_${set})
    add_library(${target} OBJECT "${root}/src/details/linalg/kernels/Wing_SimdLoops.cpp"
                                 "${root}/src/details/linalg/kernels/Wing_SimdSegments.cpp")
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF
                                               INTERPROCEDURAL_OPTIMIZATION OFF)
    target_compile_features(${target} PRIVATE cxx_std_17)
    target_include_directories(${target} PRIVATE "${root}/src")
    target_compile_definitions(${target} PRIVATE WING_INSTRUCTION_SET=${set})
    target_compile_options(${target} PRIVATE -O3 ${flags_${set}})
    wing_host_only(${target})
    wing_enable_warnings(${target})
    wing_strict_arithmetic(${target})
    target_sources(${library} PRIVATE $<TARGET_OBJECTS:${target}>)
  endforeach()
endfunction()
