#include "details/trilinos/Wing_Reduction.hpp"

#include <Teuchos_ReductionOp.hpp>
#include <cstring>

namespace Wing::Details {
namespace {

/// Teuchos hands a reduction the whole message, as bytes without a promise of alignment.
class ProductSum final : public Teuchos::ValueTypeReductionOp<int, char> {
 public:
  void reduce(int bytes, const char in[], char inOut[]) const override {
    for (std::size_t at = 0; at < static_cast<std::size_t>(bytes); at += sizeof(Product)) {
      Product left;
      Product right;
      std::memcpy(&left, in + at, sizeof left);
      std::memcpy(&right, inOut + at, sizeof right);
      const Product sum = left + right;
      std::memcpy(inOut + at, &sum, sizeof sum);
    }
  }
};

}  // namespace

void sumOverRanks(const Teuchos::Comm<int>& comm, std::vector<Products>& lists) {
  if (comm.getSize() == 1) return;
  Products local;
  for (const Products& list : lists) local.insert(local.end(), list.begin(), list.end());
  if (local.empty()) return;
  Products global(local.size());
  comm.reduceAll(ProductSum(), static_cast<int>(local.size() * sizeof(Product)),
                 reinterpret_cast<const char*>(local.data()),
                 reinterpret_cast<char*>(global.data()));
  auto next = global.begin();
  for (Products& list : lists) {
    for (Product& product : list) product = *next++;
  }
}

}  // namespace Wing::Details
