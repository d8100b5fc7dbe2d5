# Programs on a Trilinos that was built with Wing as one of its packages.
cmake_minimum_required(VERSION 3.21)
project(ThroughTrilinos LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
find_package(Trilinos REQUIRED COMPONENTS Wing)
string(APPEND CMAKE_CXX_FLAGS " ${Trilinos_CXX_COMPILER_FLAGS}")
include_directories(${Trilinos_INCLUDE_DIRS})

add_executable(restart 06_restart.cpp)
target_link_libraries(restart ${Wing_LIBRARIES})
add_executable(unchanged 05_unchanged.cpp)
target_link_libraries(unchanged ${Belos_LIBRARIES})
