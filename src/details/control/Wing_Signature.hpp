// Tells kinds of system apart by a few entries of the product of their matrix with a fixed vector.
#ifndef WING_SIGNATURE_HPP
#define WING_SIGNATURE_HPP

#include <optional>
#include <vector>

namespace Wing::Details {

/// Finite, and the same on every rank.
using Signature = std::vector<double>;
/// Those of the latest systems of a history, the oldest first.
using Signatures = std::vector<Signature>;

/// The mean of |a_i - b_i| / (|a_i| + |b_i|), from 0 to 1. Each row counts alike, so neither a
/// penalty nor a field in other units hides the rest.
double distance(const Signature& a, const Signature& b);
/// To the nearest.
double distance(const Signature& a, const Signatures& others);

struct TwoKinds {
  Signatures ofNext;
  Signatures ofOthers;
};

/// One matrix that drifts stays nearest to its latest form. So if `next` goes on from earlier
/// systems, in steps far shorter than its distance from the rest, two kinds have been taking turns.
std::optional<TwoKinds> splitByKind(const Signatures& recent, const Signature& next);

}  // namespace Wing::Details

#endif
