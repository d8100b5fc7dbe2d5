# These programs need only Tpetra and Belos, so this folder is also a project of its own.
if(NOT TARGET Wing::wing)
  cmake_minimum_required(VERSION 3.21)
  project(WingOnDevice LANGUAGES CXX)
  add_subdirectory(../.. wing)
  wing_find_trilinos()
  find_package(GTest REQUIRED)
  set(kernel_tests ../kernels/ExactSumsTest.cpp ../kernels/KernelsTest.cpp ../kernels/TransfersTest.cpp)
endif()

add_executable(wing-device-bench Bench.cpp)
target_link_libraries(wing-device-bench PRIVATE Wing::wing)

if(Wing_BACKENDS MATCHES "Cuda|HIP|SYCL")
  set(device OnDevice.cpp)
elseif(Wing_BACKENDS STREQUAL Serial AND Wing_TRILINOS_VERSION VERSION_LESS 13.3)
  set(device OnSimulatedDevice.cpp SimulatedDevice.cpp WaitsTest.cpp)
  set(definitions WING_SIMULATED_DEVICE)
else()
  message(STATUS "Wing: no tests on a device; the simulated one needs Trilinos 13.2 on Serial")
  return()
endif()

add_executable(wing-device-tests DeviceTest.cpp OnHost.cpp ${device} ${kernel_tests}
               ../support/Counters.cpp ../support/Main.cpp)
target_include_directories(wing-device-tests PRIVATE ..)
target_compile_definitions(wing-device-tests PRIVATE ${definitions})
target_compile_options(wing-device-tests PRIVATE -O0)
target_link_libraries(wing-device-tests PRIVATE Wing::wing GTest::gtest)
