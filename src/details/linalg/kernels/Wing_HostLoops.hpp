// The SIMD loops that one host thread runs over its chunk of rows. Without either, a cheap solve
// takes over a tenth longer.
#ifndef WING_HOSTLOOPS_HPP
#define WING_HOSTLOOPS_HPP

#include <cstddef>

#include "details/linalg/kernels/Wing_TwoWord.hpp"

namespace Wing::Details {

/// The most vectors that one kernel reads: a window of 64, the new vector and one more.
inline constexpr int maxVectors = 66;

/// The arithmetic of a dot product. Products of `float` are summed in `double` either way.
enum class Precision { Working, Doubled };

/// The rows [begin, end) of `count` vectors.
template <class Real>
struct Chunk {
  const Real* const* vectors;
  int count;
  std::size_t begin;
  std::size_t end;
};

template <class Real>
struct HostLoops {
  /// sums[i] += vectors[i] . b, and b is copied to `copy` unless that is null.
  void (*dots)(const Chunk<Real>& chunk, const Real* b, Precision precision, Real* copy,
               DoubleDouble* sums);
  /// x = sum weights[i] vectors[i]. x may be one of the vectors.
  void (*combine)(const Chunk<Real>& chunk, const Real* weights, Real* x);
};

enum class InstructionSet { Generic, Avx2, Avx512 };

/// Whether the library holds loops for `set` and this processor can run them.
bool isAvailable(InstructionSet set);

/// The set that the kernels use: the best one, unless a benchmark assigns another.
InstructionSet& instructionSet();

/// Defined once for each instruction set, by compiling Wing_SimdLoops.cpp with its flags.
template <InstructionSet set, class Real>
HostLoops<Real> compiledLoops();

/// For `float` and `double`. `set` must be available.
template <class Real>
HostLoops<Real> hostLoops(InstructionSet set = instructionSet());

}  // namespace Wing::Details

#endif
