// How far the bare solver gets under a limit of iterations that it does not converge within.
#ifndef WING_SHORTFALL_HPP
#define WING_SHORTFALL_HPP

#include <optional>
#include <utility>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

/// The end of an attempt that has reached the limit.
struct CutShort {
  int iterations;
  double share;  ///< the true residual over that of the caller's x
};

class Shortfall {
 public:
  void noteBare(const CutShort& bare) {
    // One miss among solves that converge is an accident, and says nothing of the next.
    const bool isUsual = !std::exchange(hasConverged_, false);
    bare_ = isUsual && isFinite(bare.share) ? std::optional(bare) : std::nullopt;
  }
  /// A solve has converged, at a rate at which a bare one would take `iterations`.
  void noteConverged(double iterations) {
    if (bare_ && iterations > bare_->iterations) return;
    bare_.reset();
    hasConverged_ = true;
  }

  bool isMatchedBy(const CutShort& attempt) const { return isWithin(attempt, 1); }

  /// Whether a bare solve would fail too, and end about as far from the share `wanted`.
  bool excuses(const CutShort& attempt, double wanted) const {
    // The residual of CG at a given iteration varies by this much from one system to the next.
    constexpr double scatter = 10;
    return bare_ && isWithin(attempt, bare_->share > scatter * wanted ? scatter : 1);
  }

 private:
  bool isWithin(const CutShort& attempt, double factor) const {
    return bare_ && attempt.iterations <= bare_->iterations && isFinite(attempt.share) &&
           attempt.share <= factor * bare_->share;
  }

  std::optional<CutShort> bare_;
  bool hasConverged_ = false;  // since the last miss
};

}  // namespace Wing::Details

#endif
