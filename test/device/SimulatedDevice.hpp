// A backend for Kokkos 3 that runs on the host and has the rules of a GPU: its memory faults when
// the host touches it, and its kernels and copies run no sooner than the next fence.
#ifndef WING_TEST_SIMULATEDDEVICE_HPP
#define WING_TEST_SIMULATEDDEVICE_HPP

#include <Kokkos_Core.hpp>
#include <cstring>
#include <functional>

// NOLINTBEGIN(readability-identifier-naming): Kokkos prescribes these names
namespace Wing::Tests {

class SimulatedDevice;

struct SimulatedMemory {
  using memory_space = SimulatedMemory;
  using execution_space = SimulatedDevice;
  using device_type = Kokkos::Device<execution_space, memory_space>;
  using size_type = std::size_t;

  static constexpr const char* name() { return "Simulated"; }
  /// Filled with NaN.
  static void* allocate(const std::string& label, std::size_t bytes);
  /// It waits for the kernels, as a GPU does.
  static void deallocate(const std::string& label, void* address, std::size_t bytes);
};

class SimulatedDevice : public Kokkos::Serial {
 public:
  using execution_space = SimulatedDevice;
  using memory_space = SimulatedMemory;
  using device_type = Kokkos::Device<execution_space, memory_space>;
  using array_layout = Kokkos::LayoutLeft;

  static const char* name() { return "Simulated"; }
  /// Reported to Kokkos's tools, which Kokkos 3.4 does for none of its own backends.
  static void fence();
  static void impl_static_fence() { fence(); }

  static void enqueue(std::function<void()> work);
  /// Runs all that is enqueued.
  static void drain();
};

/// Serial's way to run a kernel, put off until the next fence.
template <class Driver>
class Enqueued {
 public:
  template <class... Arguments>
  explicit Enqueued(const Arguments&... arguments) : driver_(arguments...) {}

  void execute() const {
    SimulatedDevice::enqueue([driver = driver_] { driver.execute(); });
  }

 private:
  Driver driver_;
};

struct SimulatedCopy {
  SimulatedCopy(void* to, const void* from, std::size_t bytes) {
    SimulatedDevice::enqueue([=] { std::memcpy(to, from, bytes); });
    SimulatedDevice::drain();
  }
  template <class Exec>
  SimulatedCopy(const Exec& /*exec*/, void* to, const void* from, std::size_t bytes) {
    SimulatedDevice::enqueue([=] { std::memcpy(to, from, bytes); });
    if (!std::is_same_v<Exec, SimulatedDevice>) SimulatedDevice::drain();
  }
};

}  // namespace Wing::Tests

template <>
struct Kokkos::Tools::Experimental::DeviceTypeTraits<Wing::Tests::SimulatedDevice> {
  static constexpr DeviceType id = DeviceType::Unknown;
};

namespace Kokkos::Impl {

using Wing::Tests::Enqueued;
using Wing::Tests::SimulatedCopy;
using Wing::Tests::SimulatedDevice;
using Wing::Tests::SimulatedMemory;

template <>
struct MemorySpaceAccess<HostSpace, SimulatedMemory> {
  enum : bool { assignable = false, accessible = false, deepcopy = true };
};
template <>
struct MemorySpaceAccess<SimulatedMemory, HostSpace>
    : MemorySpaceAccess<HostSpace, SimulatedMemory> {};

/// The kernels are host code, so the protection of the memory has to do this check.
template <>
struct verify_space<HostSpace, SimulatedMemory, false> {
  static void check() {}
};

template <class Exec>
struct DeepCopy<SimulatedMemory, SimulatedMemory, Exec> : SimulatedCopy {
  using SimulatedCopy::SimulatedCopy;
};
template <class Exec>
struct DeepCopy<HostSpace, SimulatedMemory, Exec> : SimulatedCopy {
  using SimulatedCopy::SimulatedCopy;
};
template <class Exec>
struct DeepCopy<SimulatedMemory, HostSpace, Exec> : SimulatedCopy {
  using SimulatedCopy::SimulatedCopy;
};

template <>
class SharedAllocationRecord<SimulatedMemory, void> : public SharedAllocationRecord<void, void> {
 public:
  ~SharedAllocationRecord() override {
    SimulatedMemory::deallocate(label_, m_alloc_ptr, m_alloc_size);
  }
  std::string get_label() const override { return label_; }

 protected:
  SharedAllocationRecord(const SimulatedMemory& /*space*/, const std::string& label,
                         std::size_t bytes, function_type destroy)
      : SharedAllocationRecord<void, void>(
            static_cast<SharedAllocationHeader*>(SimulatedMemory::allocate(label, header + bytes)),
            header + bytes, destroy),
        label_(label) {}

 private:
  static constexpr std::size_t header = sizeof(SharedAllocationHeader);

  std::string label_;
};

template <class... Properties>
class TeamPolicyInternal<SimulatedDevice, Properties...>
    : public TeamPolicyInternal<Serial, Properties...> {
  using Base = TeamPolicyInternal<Serial, Properties...>;

 public:
  using execution_space = SimulatedDevice;
  using Base::Base;

  TeamPolicyInternal& set_chunk_size(int size) {
    return static_cast<TeamPolicyInternal&>(Base::set_chunk_size(size));
  }
  template <class... Sizes>
  TeamPolicyInternal& set_scratch_size(int level, const Sizes&... sizes) {
    return static_cast<TeamPolicyInternal&>(Base::set_scratch_size(level, sizes...));
  }
};

template <class Functor, class Policy>
class ParallelFor<Functor, Policy, SimulatedDevice>
    : public Enqueued<ParallelFor<Functor, Policy, Serial>> {
  using Enqueued<ParallelFor<Functor, Policy, Serial>>::Enqueued;
};

/// It waits for a result that goes to the host.
template <class Functor, class Policy, class Reducer>
class ParallelReduce<Functor, Policy, Reducer, SimulatedDevice> {
 public:
  template <class Result>
  ParallelReduce(const Functor& functor, const Policy& policy, const Result& result)
      : kernel_(functor, policy, seenFromHost(result)), waits_(!staysOnDevice<Result>()) {}

  void execute() const {
    kernel_.execute();
    if (waits_) SimulatedDevice::fence();
  }

 private:
  template <class Result>
  static constexpr bool staysOnDevice() {
    if constexpr (is_view<Result>::value) {
      return std::is_same_v<typename Result::memory_space, SimulatedMemory>;
    } else {
      return staysOnDevice<typename Result::result_view_type>();
    }
  }

  /// Serial takes results in host memory alone.
  template <class Result>
  static auto seenFromHost(const Result& result) {
    if constexpr (is_view<Result>::value) {
      return View<typename Result::value_type*, HostSpace>(result.data(), result.size());
    } else {
      return result;
    }
  }

  Enqueued<ParallelReduce<Functor, Policy, Reducer, Serial>> kernel_;
  bool waits_;
};

/// So that each wait counts once.
template <class... Arguments>
struct ParallelReduceFence<SimulatedDevice, Arguments...> {
  template <class... Given>
  static void fence(const Given&... /*given*/) {}
};

template <class Functor, class Policy>
class ParallelScan<Functor, Policy, SimulatedDevice>
    : public Enqueued<ParallelScan<Functor, Policy, Serial>> {
  using Enqueued<ParallelScan<Functor, Policy, Serial>>::Enqueued;
};

template <class Functor, class Policy, class Total>
class ParallelScanWithTotal<Functor, Policy, Total, SimulatedDevice>
    : public ParallelScanWithTotal<Functor, Policy, Total, Serial> {
  using Base = ParallelScanWithTotal<Functor, Policy, Total, Serial>;

 public:
  using Base::Base;

  void execute() {
    SimulatedDevice::enqueue([this] { Base::execute(); });
    SimulatedDevice::fence();
  }
};

}  // namespace Kokkos::Impl
// NOLINTEND(readability-identifier-naming)

#endif
