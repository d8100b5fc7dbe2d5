// "Fischer 1" and "Fischer 2" (Comput. Methods Appl. Mech. Engrg. 163, 1998).
#ifndef WING_FISCHER_HPP
#define WING_FISCHER_HPP

#include "details/methods/Wing_Orthonormal.hpp"

namespace Wing::Details {

/// An orthonormal basis that starts over from the newest pair when it is full. The first method
/// probes with the right-hand sides, the second with the solutions.
template <Side probe>
class Fischer final : public Orthonormal {
 public:
  explicit Fischer(const MethodSettings& settings) : Orthonormal(settings, probe) {}

 private:
  bool admit(SlotOperations& vectors, const NewPair& pair) override {
    if (order_.full()) order_.restart();
    if (!orthonormaliseSpare(vectors, pair)) return false;
    order_.push();
    return true;
  }
};

}  // namespace Wing::Details

#endif
