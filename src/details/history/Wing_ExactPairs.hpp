// The pairs (z, A z) of new corrections, and their products with the window.
#ifndef WING_EXACTPAIRS_HPP
#define WING_EXACTPAIRS_HPP

#include "details/window/Wing_Window.hpp"

namespace Wing::Details {

struct ExactPairs {
  std::vector<NewPair> columns;
  std::vector<double> remainders;  ///< ||r0 - A z||, where an r0 was given
};

/// One application and one reduction. A z goes into the residual work vector and the spare slots;
/// z is not copied, so that the x in those slots lasts.
template <class MV>
ExactPairs formExactPairs(Window<MV>& window, const MV& z, const Multiply<MV>& multiply,
                          const MV* r0 = nullptr) {
  using Kernels = ColumnKernels<MV>;
  MV& y = *window.slots().work(Work::Residual);
  multiply.apply(z, y);
  std::vector<Products> sums;
  for (std::size_t j = 0; j < window.columns(); ++j) {
    sums.push_back(window.localProducts(j, Kernels::read(y, j)));
    sums.push_back(window.localAdjoint(j, Kernels::read(z, j), Copy::None));
    Products& remainder = sums.emplace_back();
    if (r0 == nullptr) continue;
    remainder = {window.kernels().localSquaredDistance(Kernels::read(*r0, j), Kernels::read(y, j))};
  }
  window.kernels().reduce(sums);
  ExactPairs pairs;
  for (std::size_t j = 0; j < window.columns(); ++j) {
    pairs.columns.push_back({sums[3 * j], 0, sums[3 * j + 1]});
    if (r0 != nullptr) pairs.remainders.push_back(std::sqrt(sums[3 * j + 2][0].real.hi));
  }
  return pairs;
}

}  // namespace Wing::Details

#endif
