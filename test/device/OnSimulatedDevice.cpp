// The scenarios on the simulated device, with what Trilinos defines for each of its own backends.
#include "device/ScenarioRun.hpp"
#include "device/SimulatedDevice.hpp"
#include "device/TpetraDefinitions.hpp"

using Node = Wing::Tests::NodeOn<Wing::Tests::SimulatedDevice>;

template <>
std::string Node::name() {
  return "Simulated/Wrapper";
}

/// As in a Trilinos that was cross-compiled, which those for GPUs often are.
std::string Teuchos::demangleName(const std::string& mangledName) {
  return mangledName;
}

/// Belos keeps its small matrices here.
template <>
void* Tpetra::Details::Impl::StaticKokkosAllocation<Node::memory_space>::resize(
    Node::memory_space /*space*/, std::size_t size) {
  constexpr std::size_t capacity = std::size_t{1} << 16U;
  static void* const memory = Node::memory_space::allocate("Tpetra::StaticView", capacity);
  if (size > capacity) throw std::bad_alloc();
  return memory;
}

/// In place of a vendor's BLAS, one launch too. The tiles of Kokkos Kernels are far too wide for
/// GMRES's products.
template <class A, class B, class... Layout>
struct KokkosBlas::Impl::GEMM<
    A, B, Kokkos::View<double**, Kokkos::LayoutLeft, Node::device_type, Layout...>, false, false> {
  template <class C>
  static void gemm(const char* modeA, const char* modeB, double alpha, const A& a, const B& b,
                   double beta, const C& c) {
    const auto mode = [](const char* name) {
      return *name == 'N' ? Teuchos::NO_TRANS : Teuchos::TRANS;
    };
    const auto stride = [](const auto& v) { return std::max(1, static_cast<int>(v.stride(1))); };
    Kokkos::parallel_for("gemm", Kokkos::RangePolicy<Node::execution_space>(0, 1),
                         [=, ofA = mode(modeA), ofB = mode(modeB)](int /*only*/) {
                           Teuchos::BLAS<int, double>().GEMM(
                               ofA, ofB, c.extent_int(0), c.extent_int(1),
                               a.extent_int(ofA == Teuchos::NO_TRANS ? 1 : 0), alpha, a.data(),
                               stride(a), b.data(), stride(b), beta, c.data(), stride(c));
                         });
  }
};

Wing::Tests::Records Wing::Tests::runOnDevice(const Scenario& scenario) {
  return ScenarioRun<Node>(scenario).run();
}
