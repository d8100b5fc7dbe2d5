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
