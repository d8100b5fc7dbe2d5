// The variables WING_OPTIONS and WING_REPORT. They are read once, when they are first needed.
#ifndef WING_ENVIRONMENT_HPP
#define WING_ENVIRONMENT_HPP

#include <Teuchos_Comm.hpp>

#include "details/options/Wing_Options.hpp"

namespace Wing::Details {

/// WING_OPTIONS, as the ranks of one communicator have agreed on it. It lasts as long as the
/// process.
struct Overrides {
  /// A program's options, with these keys in place of its own. A path may differ between the ranks,
  /// and that of the first counts.
  Options appliedTo(Options options) const;

  Teuchos::ParameterList keys;
  bool wereAlike = true;  ///< else they are those of the first rank
};

/// Collective the first time that it meets a communicator of MPI. A bad variable on any rank throws
/// on all.
const Overrides& agreedOverrides(const Teuchos::Comm<int>& comm);

/// Those of this rank, which others may not share. None where a variable is bad.
const Overrides& ownOverrides();

/// What is wrong with the two variables on this rank, or nothing.
const std::string& errorInEnvironment();

bool wantsReport();

/// Since the library was loaded.
double secondsOfRun();

/// Empty where it is not set.
std::string variable(const char* name);

}  // namespace Wing::Details

#endif
