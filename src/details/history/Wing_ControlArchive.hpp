// The controller's state in a checkpoint.
#ifndef WING_CONTROLARCHIVE_HPP
#define WING_CONTROLARCHIVE_HPP

#include "details/archive/Wing_Archive.hpp"
#include "details/control/Wing_Controller.hpp"

namespace Wing::Details {

void serialize(const Archive& archive, ControlState& state);

}  // namespace Wing::Details

#endif
