// The variables WING_OPTIONS and WING_REPORT.
#ifndef WING_AUTO_ENVIRONMENT_HPP
#define WING_AUTO_ENVIRONMENT_HPP

#include <Teuchos_Comm.hpp>

#include "details/subspace/options/Wing_Options.hpp"

namespace Wing::Auto {

/// Those of the first rank, for vectors with this machine epsilon. Collective; a bad variable on
/// any rank throws on all.
Details::Options agreeOnOptions(const Teuchos::Comm<int>& comm, double epsilon);

/// Throws for a value that says neither yes nor no.
bool wantsReport();

/// Empty where it is not set.
std::string variable(const char* name);

}  // namespace Wing::Auto

#endif
