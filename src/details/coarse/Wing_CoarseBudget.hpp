// How many pieces are affordable. More of them save iterations, so their cost alone sets the size.
#ifndef WING_COARSEBUDGET_HPP
#define WING_COARSEBUDGET_HPP

#include <Teuchos_CommHelpers.hpp>

#include "details/coarse/Wing_Layout.hpp"
#include "details/linalg/dense/Wing_Envelope.hpp"

namespace Wing::Details {

/// A share above 1 exceeds the budget. All ranks get the same shares.
class CoarseBudget {
 public:
  /// `comm` is null where each rank holds all rows. Collective.
  CoarseBudget(std::size_t ownRows, const Teuchos::Comm<int>* comm);

  /// Those that this rank starts from.
  std::size_t pieces() const;
  /// Of factoring G and solving with it, which every rank does by itself.
  double shareOfWork(const Envelope& envelope) const;
  /// On the rank that takes most. Collective.
  double shareOfMemory(const Layout& layout, const Envelope& envelope) const;
  /// The entries of A B outside their own piece, on all ranks. Collective.
  double borders(const Layout& layout) const;

 private:
  double overRanks(Teuchos::EReductionType type, double local) const;

  const Teuchos::Comm<int>* comm_;
  std::size_t ownRows_;
  double allRows_;
  double meanRows_;  // of a rank
};

}  // namespace Wing::Details

#endif
