#include "details/control/Wing_Signature.hpp"

#include <algorithm>
#include <cmath>

#include "details/control/Wing_Constants.hpp"

namespace Wing::Details {

double distance(const Signature& a, const Signature& b) {
  double sum = 0;
  double rows = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double size = std::abs(a[i]) + std::abs(b[i]);
    if (size == 0) continue;
    sum += std::abs(a[i] - b[i]) / size;
    rows += 1;
  }
  return sum / std::max(rows, 1.0);
}

double distance(const Signature& a, const Signatures& others) {
  double least = 1;
  for (const Signature& other : others) least = std::min(least, distance(a, other));
  return least;
}

std::optional<TwoKinds> splitByKind(const Signatures& recent, const Signature& next) {
  using namespace Constants;
  const double reach = distance(next, recent.back()) / gapBetweenKinds;
  TwoKinds kinds;
  double longestStep = roundingOfSignature;
  const Signature* later = &next;
  for (auto earlier = recent.rbegin(); earlier != recent.rend(); ++earlier) {
    const double step = distance(*later, *earlier);
    Signatures& kind = step < reach ? kinds.ofNext : kinds.ofOthers;
    kind.insert(kind.begin(), *earlier);
    if (step >= reach) continue;
    longestStep = std::max(longestStep, step);
    later = &*earlier;
  }
  // A matrix that swings back passes single earlier forms too, the latest first.
  const bool recurs = kinds.ofNext.size() > 1 || later == &recent.front();
  if (!recurs || kinds.ofNext.size() * mostKindsInTurn < recent.size()) return std::nullopt;
  double gap = distance(next, kinds.ofOthers);
  for (const Signature& own : kinds.ofNext) gap = std::min(gap, distance(own, kinds.ofOthers));
  if (kinds.ofOthers.empty() || gap <= gapBetweenKinds * longestStep) return std::nullopt;
  return kinds;
}

}  // namespace Wing::Details
