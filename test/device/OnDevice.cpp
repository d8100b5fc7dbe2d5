// The scenarios on a real backend for devices.
#include "device/ScenarioRun.hpp"

#if defined(KOKKOS_ENABLE_SYCL) && KOKKOS_VERSION < 30500
// The node of this Tpetra shares its memory with the host.
using Node = Wing::Tests::NodeOn<Kokkos::Experimental::SYCL>;

template <>
std::string Node::name() {
  return "SYCL/Wrapper";
}
#else
using Node = Tpetra::Map<>::node_type;
#endif

Wing::Tests::Records Wing::Tests::runOnDevice(const Scenario& scenario) {
  return ScenarioRun<Node>(scenario).run();
}
