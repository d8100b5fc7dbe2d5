// A parameter list in XML or YAML.
#ifndef WING_REPLAY_PARAMETERFILE_HPP
#define WING_REPLAY_PARAMETERFILE_HPP

#include <Teuchos_ParameterList.hpp>

namespace Wing::Replay {

/// The list for the solver. A file that is just one of the sublists "Initial Guess", "Ifpack2" and
/// "MueLu" gives a list with that sublist. Collective; errors reach every rank.
Teuchos::ParameterList readParameters(const std::string& path);

}  // namespace Wing::Replay

#endif
