#include "details/linalg/kernels/Wing_HostLoops.hpp"

#include "details/linalg/kernels/Wing_Segments.hpp"

namespace Wing::Details {

bool isAvailable(InstructionSet set) {
#ifdef WING_HAVE_X86_LOOPS
  if (set == InstructionSet::Avx512) return __builtin_cpu_supports("avx512f");
  if (set == InstructionSet::Avx2) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  }
#endif
  return set == InstructionSet::Generic;
}

InstructionSet& instructionSet() {
  static InstructionSet best = isAvailable(InstructionSet::Avx512) ? InstructionSet::Avx512
                               : isAvailable(InstructionSet::Avx2) ? InstructionSet::Avx2
                                                                   : InstructionSet::Generic;
  return best;
}

template <class Real>
HostLoops<Real> hostLoops([[maybe_unused]] InstructionSet set) {
#ifdef WING_HAVE_X86_LOOPS
  if (set == InstructionSet::Avx512) return compiledLoops<InstructionSet::Avx512, Real>();
  if (set == InstructionSet::Avx2) return compiledLoops<InstructionSet::Avx2, Real>();
#endif
  return compiledLoops<InstructionSet::Generic, Real>();
}

template <class Real>
SegmentLoops<Real> segmentLoops([[maybe_unused]] InstructionSet set) {
#ifdef WING_HAVE_X86_LOOPS
  if (set == InstructionSet::Avx512) return compiledSegmentLoops<InstructionSet::Avx512, Real>();
  if (set == InstructionSet::Avx2) return compiledSegmentLoops<InstructionSet::Avx2, Real>();
#endif
  return compiledSegmentLoops<InstructionSet::Generic, Real>();
}

template HostLoops<float> hostLoops(InstructionSet);
template HostLoops<double> hostLoops(InstructionSet);
template SegmentLoops<float> segmentLoops(InstructionSet);
template SegmentLoops<double> segmentLoops(InstructionSet);

}  // namespace Wing::Details
