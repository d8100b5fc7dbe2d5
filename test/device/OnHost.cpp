#include "device/ScenarioRun.hpp"
#ifndef WING_SIMULATED_DEVICE
#include "device/TpetraDefinitions.hpp"
#endif

Wing::Tests::Records Wing::Tests::runOnHost(const Scenario& scenario) {
  return ScenarioRun<NodeOn<Kokkos::DefaultHostExecutionSpace>>(scenario).run();
}
