// The one place that knows how the releases of Trilinos differ.
#ifndef WING_TRILINOSVERSION_HPP
#define WING_TRILINOSVERSION_HPP

#include <cstddef>

namespace Wing::Details {

// Trilinos 13.4 and 14 renamed getNode... to getLocal.... The last argument ranks the overloads.
template <class Map>
auto localSize(const Map& map, int /*preferred*/) -> decltype(map.getLocalNumElements()) {
  return map.getLocalNumElements();
}
template <class Map>
auto localSize(const Map& map, long /*fallback*/) -> decltype(map.getNodeNumElements()) {
  return map.getNodeNumElements();
}

/// The rows that this rank holds.
template <class Map>
std::size_t localSize(const Map& map) {
  return localSize(map, 0);
}

}  // namespace Wing::Details

#endif
