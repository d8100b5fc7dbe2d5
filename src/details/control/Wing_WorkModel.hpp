// What a solve and a guess cost, from counts alone, so that all ranks and all runs decide alike.
#ifndef WING_WORKMODEL_HPP
#define WING_WORKMODEL_HPP

#include <cstddef>

#include "details/control/Wing_Criterion.hpp"

namespace Wing::Details {

/// The unit is one pass over a vector in Trilinos's own kernels.
struct WorkModel {
  enum class Preconditioner { None, Pointwise, Factorisation, Multigrid };
  enum class Recurrence { Short, Orthogonalising };
  enum class Backend { Host, Device };

  /// For an operator that does not tell.
  static constexpr double usualEntriesPerRow = 10;

  bool hasEntries = false;
  double entriesPerRow = usualEntriesPerRow;
  Preconditioner preconditioner = Preconditioner::None;
  Recurrence recurrence = Recurrence::Short;
  Backend backend = Backend::Host;

  /// One application of the operator.
  double application() const;
  /// One iteration of a solve that takes `iterations`.
  double iteration(double iterations) const;
  double solve(double iterations) const { return iterations * iteration(iterations); }
  /// So many passes in Wing's kernels.
  double fused(double passes) const;
  /// Forming and checking a guess, and storing a pair.
  double guess(Criterion criterion, std::size_t pairs) const;
  /// What deflation adds to one iteration: B twice and A B once.
  static constexpr double deflation = 14;
  /// And to one solve: the look at the matrix, the start and the modes; and a sweep for a new one.
  double deflatedSolve(bool isChanging) const { return (isChanging ? 22 : 8) * application(); }
  /// The partition and the first modes.
  double coarseSetUp() const { return hasEntries ? 200 * application() : 0; }
  /// Of the Galerkin fit.
  double refresh(std::size_t pairs) const;
};

/// Ifpack2's and MueLu's classes tell their kind by their names. Any other counts as an incomplete
/// factorisation, which lies between the two.
WorkModel::Preconditioner preconditionerNamed(const char* typeName);

}  // namespace Wing::Details

#endif
