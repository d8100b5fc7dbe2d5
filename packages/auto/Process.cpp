#include "auto/Process.hpp"

#include <dlfcn.h>
#include <link.h>

#include <memory>

namespace Wing::Auto {

bool linksTrilinos() {
  const ElfW(Dyn)* const entries = _r_debug.r_map->l_ld;  // those of the program itself
  ElfW(Addr) names = 0;
  for (const ElfW(Dyn)* entry = entries; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == DT_STRTAB) names = entry->d_un.d_ptr;
  }
  for (const ElfW(Dyn)* entry = entries; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag != DT_NEEDED) continue;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): ELF gives addresses as numbers
    const auto* const name = reinterpret_cast<const char*>(names + entry->d_un.d_val);
    const std::unique_ptr<void, int (*)(void*)> library(dlopen(name, RTLD_LAZY | RTLD_NOLOAD),
                                                        dlclose);
    // This looks for Kokkos::finalize() in the library, and in all that it needs.
    if (library && dlsym(library.get(), "_ZN6Kokkos8finalizeEv") != nullptr) return true;
  }
  return false;
}

}  // namespace Wing::Auto
