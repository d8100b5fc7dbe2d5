// What follows from a System's primitives.
#ifndef WING_SYSTEMOPERATIONS_HPP
#define WING_SYSTEMOPERATIONS_HPP

#include "details/solve/Wing_System.hpp"
#include "details/window/Wing_MatrixBlocks.hpp"
#include "details/window/Wing_Multiply.hpp"

namespace Wing::Details {

template <class MV>
bool isPreconditioned(const System<MV>& system) {
  const ProblemTraits traits = system.traits();
  return traits.hasLeftPreconditioner || traits.hasRightPreconditioner;
}

/// Empty without a preconditioner.
template <class MV>
Apply<MV> preconditionOf(const System<MV>& system) {
  if (!isPreconditioned(system)) return {};
  return [&system](const MV& r, MV& z) { system.precondition(r, z); };
}

template <class MV>
Multiply<MV> multiplyOf(const System<MV>& system) {
  return {[&system](const MV& x, MV& y) { system.apply(x, y); },
          system.isSubclass() ? nullptr : system.matrix()};
}

template <class MV>
inline constexpr Backend backendOf =
    shapeOf<typename MV::execution_space> == Shape::Rows ? Backend::Device : Backend::Host;

/// `probed` is the kind of the preconditioner that precondition() applies.
template <class MV>
CostModel costModelOf(const System<MV>& system, Krylov krylov, Preconditioning probed) {
  const ProblemTraits traits = system.traits();
  if (traits.hasLeftPreconditioner && traits.hasRightPreconditioner) {
    probed = Preconditioning::General;
  }
  return {entriesPerRow<MV>(system.matrix(), system.b().getGlobalLength()),
          isPreconditioned(system) ? probed : Preconditioning::None, krylov, backendOf<MV>};
}

/// r = b - A x, for the x of the moment.
template <class MV>
void findResidual(const System<MV>& system, MV& r) {
  if (system.findOwnResidual(r)) return;
  system.apply(system.x(), r);
  const ColumnKernels<MV> kernels(*r.getMap());
  for (std::size_t j = 0; j < r.getNumVectors(); ++j) {
    auto* const column = kernels.write(r, j);
    kernels.combine(column, {kernels.read(system.b(), j), column}, {1.0, -1.0});
  }
}

/// The column of b that column k of `v` stands for, where the manager has handed `v` to a
/// preconditioner and does not mix columns.
template <class MV>
std::size_t columnOf(const System<MV>& system, const MV& v, std::size_t k) {
  if (system.b().getNumVectors() == 1) return 0;
  const std::vector<int> active = system.activeColumns();
  if (active.size() != v.getNumVectors() || active[k] < 0) {
    throw AttemptAborted("Wing: the manager does not say which columns it works on.");
  }
  return static_cast<std::size_t>(active[k]);
}

}  // namespace Wing::Details

#endif
