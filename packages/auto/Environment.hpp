// The variables WING_OPTIONS and WING_REPORT, as they were when the program started.
#ifndef WING_AUTO_ENVIRONMENT_HPP
#define WING_AUTO_ENVIRONMENT_HPP

#include <Teuchos_Comm.hpp>
#include <cstdint>

#include "details/options/Wing_Options.hpp"

namespace Wing::Auto {

/// Reads both at the first call. Returns what is wrong with them, or nothing.
const std::string& readEnvironment();

/// The same for options that act alike. Empty for bad ones.
std::optional<std::uint64_t> ownOptionsHash();

/// Those of the first rank, for vectors with this machine epsilon. Collective unless they
/// `areAlike` on all ranks; a bad variable on any rank throws on all.
Details::Options agreeOnOptions(const Teuchos::Comm<int>& comm, bool areAlike, double epsilon);

bool wantsReport();

/// Empty where it is not set.
std::string variable(const char* name);

}  // namespace Wing::Auto

#endif
