/// \file
/// The release of Wing. CMake reads it from here.
#ifndef WING_VERSION_HPP
#define WING_VERSION_HPP

/// 1 for release 1.2.3.
#define WING_VERSION_MAJOR 0
/// 2 for release 1.2.3.
#define WING_VERSION_MINOR 4
/// 3 for release 1.2.3.
#define WING_VERSION_PATCH 0

/// For comparisons: 10203 for 1.2.3.
#define WING_VERSION (WING_VERSION_MAJOR * 10000 + WING_VERSION_MINOR * 100 + WING_VERSION_PATCH)

#endif
