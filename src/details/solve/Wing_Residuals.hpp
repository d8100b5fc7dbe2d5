// The vectors of one solve: what the caller has given, and the iterate with its true residual.
#ifndef WING_RESIDUALS_HPP
#define WING_RESIDUALS_HPP

#include <vector>

#include "details/solve/Wing_ColumnResiduals.hpp"
#include "details/solve/Wing_System.hpp"
#include "details/window/Wing_Probe.hpp"

namespace Wing::Details {

template <class MV>
Operators<MV> operatorsOf(const System<MV>& system) {
  Operators<MV> a{[&system](const MV& x, MV& y) { system.apply(x, y); },
                  system.isSubclass() ? nullptr : system.matrix()};
  if (system.traits().isPreconditioned()) {
    a.precondition = [&system](const MV& r, MV& z) { system.precondition(r, z); };
  }
  return a;
}

/// The problem as the caller has posed it. Nothing in it changes during the solve.
template <class MV>
struct Given {
  using Scalar = typename ColumnKernels<MV>::Scalar;

  const System<MV>& system;
  const StoppingRule& rule;
  const ColumnKernels<MV>& kernels;
  Operators<MV> a;
  const MV& b;
  std::vector<const Scalar*> x0;  ///< a copy of each column of the caller's x, once it is projected
  Teuchos::RCP<const MV> r0;      ///< b - A x0
  Teuchos::RCP<const MV> mr0;     ///< M r0, where the manager reads the problem's
};

/// The caller's x, which moves to the guess, to the start and to the solution. The residuals stand
/// in the window's scratch.
template <class MV>
struct Iterate {
  MV& x;
  MV& r;
  MV* mr;  ///< M r; null unless the rule reads it
};

/// r = b - A x
template <class MV>
void findResidual(const System<MV>& system, const ColumnKernels<MV>& kernels, const MV& x, MV& r) {
  if (system.findOwnResidual(x, r)) return;
  system.apply(x, r);
  for (std::size_t j = 0; j < r.getNumVectors(); ++j) {
    auto* const column = kernels.write(r, j);
    kernels.combine(column, {kernels.read(system.b(), j), column}, {1.0, -1.0});
  }
}

template <class MV>
void findResidual(const Given<MV>& given, const Iterate<MV>& iterate) {
  findResidual(given.system, given.kernels, iterate.x, iterate.r);
}

template <class MV>
void preconditionResidual(const Given<MV>& given, const Iterate<MV>& iterate) {
  if (iterate.mr != nullptr) given.a.precondition(iterate.r, *iterate.mr);
}

/// The squares of ResidualNorms in column j, over this rank's rows. `mr` may be null.
template <class MV>
Products localSquares(const Given<MV>& given, const MV& r, const MV* mr, std::size_t j) {
  const auto& kernels = given.kernels;
  const Product plain = kernels.localSquare(kernels.read(r, j));
  if (mr == nullptr) return {plain, plain};
  const MV& left = given.rule.has(ManagerTraits::IgnoresProblemResidual) ? r : *mr;
  return {plain, kernels.localDots({kernels.read(left, j)}, kernels.read(*mr, j))[0]};
}

/// r^H M r is negative under an indefinite M.
inline ResidualNorms normsOf(const Products& squares) {
  return {rootOf(squares[0]), std::sqrt(std::abs(squares[1].real.hi))};
}

template <class MV>
Step<typename Given<MV>::Scalar> stepOf(const Given<MV>& given, const Iterate<MV>& iterate,
                                        std::size_t j) {
  const auto& kernels = given.kernels;
  return {kernels.write(iterate.x, j), kernels.read(iterate.r, j), given.x0[j],
          kernels.read(*given.r0, j), kernels.read(given.b, j)};
}

/// Without a preconditioner the bare solver neglects the small rows too.
template <class MV>
bool watchesSmallRows(const Given<MV>& given, const Probe<MV>& probe) {
  return probe.areRowsUneven() && given.a.precondition;
}

/// Of r, r0 and b in column j, over this rank's rows, with each row divided by its size.
template <class MV>
Products localScaledSquares(const Given<MV>& given, const Probe<MV>& probe, const MV& r,
                            std::size_t j) {
  const auto& kernels = given.kernels;
  const Sums<double, 3> squares =
      scaledSquares(typename MV::execution_space(), kernels.rows(), kernels.read(r, j),
                    kernels.read(*given.r0, j), kernels.read(given.b, j), probe.sizes());
  return {asProduct(squares.at[0]), asProduct(squares.at[1]), asProduct(squares.at[2])};
}

/// One application and one reduction. It leaves the residual in r.
template <class MV>
std::vector<TrueResidual> trueResiduals(const Given<MV>& given, const Probe<MV>& probe, const MV& x,
                                        MV& r) {
  const auto& kernels = given.kernels;
  findResidual(given.system, kernels, x, r);
  std::vector<Products> sums(r.getNumVectors());
  for (std::size_t j = 0; j < sums.size(); ++j) {
    sums[j] = {kernels.localSquare(kernels.read(r, j))};
    if (!watchesSmallRows(given, probe)) continue;
    for (const Product& square : localScaledSquares(given, probe, r, j)) sums[j].push_back(square);
  }
  kernels.reduce(sums);
  std::vector<TrueResidual> residuals;
  for (const Products& squares : sums) {
    TrueResidual& residual = residuals.emplace_back(TrueResidual{rootOf(squares[0])});
    if (squares.size() == 1) continue;
    residual.scaledShare = ratio(rootOf(squares[1]), rootOf(squares[2]));
    residual.scaledShareOfB = ratio(rootOf(squares[1]), rootOf(squares[3]));
  }
  return residuals;
}

/// The distance of each column from the caller's x. One reduction.
template <class MV>
std::vector<double> stepLengths(const Given<MV>& given, const MV& x) {
  std::vector<double> lengths(given.x0.size());
  for (std::size_t j = 0; j < lengths.size(); ++j) {
    lengths[j] = given.kernels.localSquaredDistance(given.kernels.read(x, j), given.x0[j]);
  }
  given.kernels.reduce(lengths);
  for (double& length : lengths) length = std::sqrt(length);
  return lengths;
}

}  // namespace Wing::Details

#endif
