// A preconditioner that takes the place of the caller's for one solve.
#ifndef WING_PRECONDITIONERADAPTER_HPP
#define WING_PRECONDITIONERADAPTER_HPP

#include <functional>

#include "details/solve/Wing_System.hpp"

namespace Wing::Details {

template <class MV>
class PreconditionerAdapter final : public OperatorOf<MV> {
 public:
  using MapPointer = Teuchos::RCP<const typename MV::map_type>;
  using Scalar = typename MV::scalar_type;
  using Action = std::function<void(const MV& r, MV& z)>;

  PreconditionerAdapter(MapPointer map, Action action)
      : map_(std::move(map)), action_(std::move(action)) {}

  MapPointer getDomainMap() const override { return map_; }
  MapPointer getRangeMap() const override { return map_; }

  void apply(const MV& r, MV& z, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override {
    // No manager of Belos that gets an adapter asks for more. The bare solve follows the error.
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
