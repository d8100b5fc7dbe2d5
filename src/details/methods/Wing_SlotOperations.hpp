// What a method may do with the stored vectors of its column.
#ifndef WING_SLOTOPERATIONS_HPP
#define WING_SLOTOPERATIONS_HPP

#include <vector>

#include "details/linalg/dense/Wing_Dense.hpp"
#include "details/linalg/kernels/Wing_HostLoops.hpp"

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

/// Maps (u, v) to (c u + s v, -conj(s) u + c v).
struct Givens {
  double cosine;
  Number sine;
};

/// Hides the scalar, the backend and MPI, so that each method is compiled once, in the library.
class SlotOperations {
 public:
  virtual ~SlotOperations() = default;

  /// One result for each request, from one global reduction.
  virtual std::vector<Products> dots(const std::vector<DotRequest>& requests,
                                     Precision precision) = 0;
  /// target = sum weights[i] terms[i]. The terms may hold the target.
  virtual void combine(Stored target, const std::vector<Stored>& terms, const Numbers& weights) = 0;
  /// Applies rotation i to vectors i and i + 1, in turn.
  virtual void rotate(const std::vector<Stored>& vectors, const std::vector<Givens>& rotations) = 0;
};

}  // namespace Wing::Details

#endif
