// How a method names the stored vectors of its column. It never touches one.
#ifndef WING_STORED_HPP
#define WING_STORED_HPP

#include <cstddef>
#include <vector>

namespace Wing::Details {

enum class Side { Solution, RightHandSide };

/// One vector of the window.
struct Stored {
  Side side;
  std::size_t slot;
};

/// Asks for left[i]^H right.
struct DotRequest {
  std::vector<Stored> left;
  Stored right;
};

}  // namespace Wing::Details

#endif
