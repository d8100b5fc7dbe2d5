// A preconditioner that takes the place of the caller's for one solve.
#ifndef WING_STANDIN_HPP
#define WING_STANDIN_HPP

#include <functional>

#include "details/managers/Wing_Exceptions.hpp"
#include "details/window/Wing_ColumnKernels.hpp"

namespace Wing::Details {

template <class MV>
class StandIn final : public OperatorOf<MV> {
 public:
  using MapPointer = Teuchos::RCP<const typename MV::map_type>;
  using Scalar = typename MV::scalar_type;
  using Action = std::function<void(const MV& r, MV& z)>;

  StandIn(MapPointer map, Action action) : map_(std::move(map)), action_(std::move(action)) {}

  MapPointer getDomainMap() const override { return map_; }
  MapPointer getRangeMap() const override { return map_; }

  void apply(const MV& r, MV& z, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override {
    // No manager of Belos that gets a stand-in asks for more. The bare solve follows the error.
    if (mode != Teuchos::NO_TRANS || alpha != Scalar(1) || beta != Scalar(0)) {
      throw AttemptAborted("Wing: the stand-in for the preconditioner knows only z = M r.");
    }
    action_(r, z);
  }

 private:
  MapPointer map_;
  Action action_;
};

}  // namespace Wing::Details

#endif
