// What a fit makes small.
#ifndef WING_CRITERION_HPP
#define WING_CRITERION_HPP

namespace Wing::Details {

enum class Criterion { Residual, Energy };

}  // namespace Wing::Details

#endif
