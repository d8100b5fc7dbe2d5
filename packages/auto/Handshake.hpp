// The first message of each solve.
#ifndef WING_AUTO_HANDSHAKE_HPP
#define WING_AUTO_HANDSHAKE_HPP

#include <Teuchos_Comm.hpp>

namespace Wing::Auto {

/// Collective. A launcher may have passed LD_PRELOAD to some ranks only, and those cannot tell a
/// missing rank from a late one. So they wait, and after half a minute give a hint.
bool holdsOnAnyRank(const Teuchos::Comm<int>& comm, bool holdsHere);

}  // namespace Wing::Auto

#endif
