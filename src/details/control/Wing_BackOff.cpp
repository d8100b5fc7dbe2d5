#include "details/control/Wing_BackOff.hpp"

#include "details/control/Wing_Savings.hpp"

namespace Wing::Details {

bool BackOff::sitsOut() {
  return pause_ > 2 && !shouldTry();
}

bool BackOff::shouldTry() {
  if (pause_ == 0) return true;
  --pause_;
  return false;
}

void BackOff::observe(double gain) {
  if (gain >= usefulGain) {
    failures_ = 0;
    return;
  }
  // The pause runs through 3, 4, 5, so that the tries cannot lock onto one phase of a cycle.
  constexpr int pauses = 3;
  constexpr int patience = 6;
  failures_ = failures_ + 1 == patience + pauses ? patience : failures_ + 1;
  if (failures_ >= patience) pause(3 + failures_ - patience, Pause::PoorGuesses);
}

void BackOff::pause(int solves, Pause reason) {
  if (solves <= pause_) return;
  pause_ = solves;
  reason_ = reason;
}

}  // namespace Wing::Details
