// Pieces and aggregates have signed numbers, and the containers that hold them take unsigned ones.
#ifndef WING_INDEX_HPP
#define WING_INDEX_HPP

#include <cstddef>

namespace Wing::Details {

inline std::size_t index(int i) {
  return static_cast<std::size_t>(i);
}

}  // namespace Wing::Details

#endif
