// The one global reduction behind all of Wing's dot products.
#ifndef WING_REDUCTION_HPP
#define WING_REDUCTION_HPP

#include <Teuchos_Comm.hpp>

#include "details/linalg/dense/Wing_Dense.hpp"

namespace Wing::Details {

/// Sums every entry over the ranks, in double-double. All ranks get the same bits.
void sumOverRanks(const Teuchos::Comm<int>& comm, std::vector<Products>& lists);

}  // namespace Wing::Details

#endif
