# A program outside Wing's tree. With WING_URL it fetches Wing, and otherwise it finds it.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES CXX)

if(WING_URL)
  include(FetchContent)
  FetchContent_Declare(Wing GIT_REPOSITORY "${WING_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(Wing)
else()
  find_package(Wing REQUIRED)
  find_package(Wing 0.1 REQUIRED) # as a second subproject would
endif()

add_executable(app 01_wrap.cpp $<$<CXX_COMPILER_ID:Clang>:clang_registry.cpp>)
target_link_libraries(app PRIVATE Wing::wing)

add_executable(everything everything.cpp)
target_link_libraries(everything PRIVATE $<IF:$<BOOL:${ONLY_THE_CORE}>,Wing::wing,Wing::all_libs>)
if(TARGET Wing::stratimikos AND NOT ONLY_THE_CORE)
  target_compile_definitions(everything PRIVATE HAS_STRATIMIKOS)
endif()

add_executable(contract EXCLUDE_FROM_ALL contract.cpp)
target_link_libraries(contract PRIVATE Wing::wing)

# It has no word of Wing, and Wing::auto brings it neither headers nor Trilinos.
if(TARGET Wing::auto)
  wing_find_trilinos()
  add_executable(unchanged 05_unchanged.cpp $<$<CXX_COMPILER_ID:Clang>:clang_registry.cpp>)
  target_link_libraries(unchanged PRIVATE Wing::auto Wing::Trilinos_core)
  target_compile_features(unchanged PRIVATE cxx_std_17)
  target_link_options(unchanged PRIVATE -Wl,--as-needed)
endif()

# One program without Wing, with Wing::auto, and with Wing's own calls.
if(TARGET Wing::auto AND TARGET Wing::stratimikos)
  add_library(program OBJECT EXCLUDE_FROM_ALL reach/Program.cpp $<$<CXX_COMPILER_ID:Clang>:clang_registry.cpp>)
  add_library(without_wing OBJECT EXCLUDE_FROM_ALL reach/WithoutWing.cpp)
  foreach(objects program without_wing)
    target_include_directories(${objects} PRIVATE .)
    target_compile_features(${objects} PRIVATE cxx_std_17)
    target_link_libraries(${objects} PUBLIC Wing::Trilinos_stratimikos)
  endforeach()
  add_executable(bare EXCLUDE_FROM_ALL)
  target_link_libraries(bare PRIVATE program without_wing)
  add_executable(linked EXCLUDE_FROM_ALL)
  target_link_libraries(linked PRIVATE program without_wing Wing::auto)
  add_executable(enabled EXCLUDE_FROM_ALL reach/WithWing.cpp)
  target_link_libraries(enabled PRIVATE program Wing::stratimikos)
  add_custom_target(reach DEPENDS bare linked enabled)
  file(GENERATE OUTPUT path-of-auto CONTENT "$<TARGET_FILE:Wing::auto>")
endif()

add_executable(restart EXCLUDE_FROM_ALL 06_restart.cpp $<$<CXX_COMPILER_ID:Clang>:clang_registry.cpp>)
target_link_libraries(restart PRIVATE Wing::wing)
