// The controller's state in a checkpoint.
#ifndef WING_STATETRANSFER_HPP
#define WING_STATETRANSFER_HPP

#include "details/archive/Wing_Archive.hpp"
#include "details/control/Wing_State.hpp"

namespace Wing::Details {

void transfer(const Archive& archive, ControlState& state);

}  // namespace Wing::Details

#endif
