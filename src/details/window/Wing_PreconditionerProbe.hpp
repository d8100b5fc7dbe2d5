// Tells a diagonal preconditioner, which costs next to nothing, from any other.
#ifndef WING_PRECONDITIONERPROBE_HPP
#define WING_PRECONDITIONERPROBE_HPP

#include "details/control/Wing_CostModel.hpp"
#include "details/window/Wing_Level.hpp"

namespace Wing::Details {

/// A diagonal one keeps the zeros of a vector. One application, in the work vectors, and one
/// reduction.
template <class MV>
Preconditioning probePreconditioner(Slots<MV>& slots, const Precondition<MV>& precondition) {
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  const typename Kernels::Exec exec;
  const std::size_t rows = slots.kernels().rows();
  const auto r = slots.work(Work::Residual)->getVectorNonConst(0);
  const auto z = slots.workLikeX()->getVectorNonConst(0);
  Kernels::fillWithNoise(*r, 0);
  forEachRow(exec, "Wing::Probes::thin", rows, DropSmallRow<Scalar>{Kernels::write(*r, 0)});
  z->putScalar(0);
  precondition(*r, *z);
  const double filled = sumOverRows(exec, "Wing::Probes::fill", rows,
                                    FilledRow<Scalar>{Kernels::read(*r, 0), Kernels::read(*z, 0)});
  return slots.kernels().holdsOnAnyRank(filled > 0) ? Preconditioning::General
                                                    : Preconditioning::Diagonal;
}

}  // namespace Wing::Details

#endif
