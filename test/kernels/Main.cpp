// Runs the kernel tests on a Kokkos without Trilinos.
#include <gtest/gtest.h>

#include <Kokkos_Core.hpp>

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const Kokkos::ScopeGuard scope(argc, argv);
  const Kokkos::DefaultExecutionSpace exec;
  std::cout << Kokkos::DefaultExecutionSpace::name() << ", " << exec.concurrency()
            << " thread(s)\n";
  return RUN_ALL_TESTS();
}
