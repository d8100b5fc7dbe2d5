#include "device/SimulatedDevice.hpp"

#include <sys/mman.h>

#include <map>
#include <system_error>

namespace Wing::Tests {
namespace {

/// One range of addresses, so that one call opens or closes all of it. It is never destroyed,
/// since Tpetra frees some memory at exit.
class Arena {
 public:
  static Arena& instance() {
    static auto* const arena = new Arena();
    return *arena;
  }

  void* take(std::size_t bytes) {
    if (auto block = free_.extract(bytes)) return block.mapped();
    constexpr std::size_t alignment = 128;
    const std::size_t first = std::exchange(used_, used_ + (bytes / alignment + 1) * alignment);
    if (used_ > capacity) throw std::bad_alloc();
    return base_ + first;
  }
  void giveBack(void* address, std::size_t bytes) { free_.emplace(bytes, address); }

  void allow(int access) const {
    if (mprotect(base_, used_, access) != 0)
      throw std::system_error(errno, std::generic_category());
  }

  std::vector<std::function<void()>> queue;

 private:
  static constexpr std::size_t capacity = std::size_t{1} << 30U;

  char* base_ = static_cast<char*>(
      mmap(nullptr, capacity, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
  std::size_t used_ = 0;
  std::multimap<std::size_t, void*> free_;
};

/// Through this Kokkos::fence() reaches the device.
struct Registration final : Kokkos::Impl::ExecSpaceInitializerBase {
  void initialize(const Kokkos::InitArguments& /*arguments*/) override {}
  void finalize(bool /*allSpaces*/) override {}
  void fence() override { SimulatedDevice::fence(); }
  void print_configuration(std::ostream& /*out*/, bool /*detail*/) override {}
};

const int registered = Kokkos::Impl::initialize_space_factory<Registration>("200_Simulated");

Kokkos::Tools::SpaceHandle handle() {
  return Kokkos::Tools::make_space_handle(SimulatedMemory::name());
}

}  // namespace

void* SimulatedMemory::allocate(const std::string& label, std::size_t bytes) {
  void* const address = Arena::instance().take(bytes);
  SimulatedDevice::enqueue([=] { std::memset(address, 0xff, bytes); });
  Kokkos::Tools::allocateData(handle(), label, address, bytes);
  return address;
}

void SimulatedMemory::deallocate(const std::string& label, void* address, std::size_t bytes) {
  SimulatedDevice::drain();
  Kokkos::Tools::deallocateData(handle(), label, address, bytes);
  Arena::instance().giveBack(address, bytes);
}

void SimulatedDevice::enqueue(std::function<void()> work) {
  Arena::instance().queue.push_back(std::move(work));
}

void SimulatedDevice::drain() {
  Arena& arena = Arena::instance();
  const auto queue = std::exchange(arena.queue, {});
  if (queue.empty()) return;
  arena.allow(PROT_READ | PROT_WRITE);
  for (const auto& work : queue) work();
  arena.allow(PROT_NONE);
}

void SimulatedDevice::fence() {
  std::uint64_t id = 0;
  Kokkos::Tools::beginFence("SimulatedDevice::fence", 0, &id);
  drain();
  Kokkos::Tools::endFence(id);
}

}  // namespace Wing::Tests
