// The first message of each solver, which a rank without the library would never answer.
#ifndef WING_AUTO_HANDSHAKE_HPP
#define WING_AUTO_HANDSHAKE_HPP

#include <Teuchos_Comm.hpp>
#include <cstdint>

namespace Wing::Auto {

/// Collective. A launcher may have passed LD_PRELOAD to some ranks only, and those cannot tell a
/// missing rank from a late one. So until the first answer a preloaded rank waits for half a minute
/// at most, and then throws.
bool isSameOnAllLoadedRanks(const Teuchos::Comm<int>& comm, std::uint64_t number);

}  // namespace Wing::Auto

#endif
