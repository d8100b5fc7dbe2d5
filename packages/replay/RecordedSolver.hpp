// The solver that a recording names, where the flags name none.
#ifndef WING_REPLAY_RECORDEDSOLVER_HPP
#define WING_REPLAY_RECORDEDSOLVER_HPP

#include <map>

#include "replay/Settings.hpp"

namespace Wing::Replay {

/// Belos's parameters, by the number of the system from which they hold.
using ParameterChanges = std::map<long long, Teuchos::ParameterList>;

/// Fills in what the user has left open, and returns how the program changed its list later on.
/// Collective; errors reach every rank.
ParameterChanges adoptRecordedSolver(Settings& settings, const Listing& listing);

}  // namespace Wing::Replay

#endif
