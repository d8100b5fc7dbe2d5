// The first message of each solve, in which the ranks settle how it goes.
#ifndef WING_AUTO_HANDSHAKE_HPP
#define WING_AUTO_HANDSHAKE_HPP

#include <Teuchos_Comm.hpp>
#include <cstdint>
#include <optional>

namespace Wing::Auto {

/// What one rank knows, or all of them.
struct Agreement {
  /// Empty where the options differ, or are bad, on some rank.
  std::optional<std::uint64_t> optionsHash;
  bool isInner;       ///< on some rank the solver is, or was, part of an operator
  bool isOnNewRanks;  ///< on some rank it is new, or last solved among other ranks
};

/// Collective. A launcher may have passed LD_PRELOAD to some ranks only, and those cannot tell a
/// missing rank from a late one. So they wait, and after half a minute give a hint.
Agreement agree(const Teuchos::Comm<int>& comm, const Agreement& own);

}  // namespace Wing::Auto

#endif
