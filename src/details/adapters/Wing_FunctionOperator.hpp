// A function as one of the types of operator that Belos takes.
#ifndef WING_FUNCTIONOPERATOR_HPP
#define WING_FUNCTIONOPERATOR_HPP

#include <BelosOperatorT.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <functional>
#include <utility>

namespace Wing::Details {

/// y = op(A) x
template <class MV>
using OperatorFunction = std::function<void(const MV& x, MV& y, Belos::ETrans mode)>;

/// Made from an operator whose spaces it has, and an OperatorFunction.
template <class OP>
class FunctionOperator;

template <class Scalar, class... Rest>
class FunctionOperator<Tpetra::Operator<Scalar, Rest...>> final
    : public Tpetra::Operator<Scalar, Rest...> {
  using OP = Tpetra::Operator<Scalar, Rest...>;
  using MV = Tpetra::MultiVector<Scalar, Rest...>;
  using MapPointer = Teuchos::RCP<const typename MV::map_type>;

 public:
  FunctionOperator(Teuchos::RCP<const OP> like, OperatorFunction<MV> function)
      : like_(std::move(like)), function_(std::move(function)) {}

  MapPointer getDomainMap() const override { return like_->getDomainMap(); }
  MapPointer getRangeMap() const override { return like_->getRangeMap(); }
  bool hasTransposeApply() const override { return like_->hasTransposeApply(); }

  void apply(const MV& x, MV& y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override {
    if (alpha != Scalar(1) || beta != Scalar(0)) {  // which only a caller's status test asks for
      MV image(y.getMap(), y.getNumVectors());
      apply(x, image, mode, Scalar(1), Scalar(0));
      return y.update(alpha, image, beta);
    }
    const Belos::ETrans transposed = mode == Teuchos::TRANS ? Belos::TRANS : Belos::CONJTRANS;
    function_(x, y, mode == Teuchos::NO_TRANS ? Belos::NOTRANS : transposed);
  }

 private:
  Teuchos::RCP<const OP> like_;
  OperatorFunction<MV> function_;
};

template <class MV>
class FunctionOperator<Belos::OperatorT<MV>> final : public Belos::OperatorT<MV> {
 public:
  FunctionOperator(const Teuchos::RCP<const Belos::OperatorT<MV>>& /*like*/,
                   OperatorFunction<MV> function)
      : function_(std::move(function)) {}

  void Apply(const MV& x, MV& y, Belos::ETrans mode) const override { function_(x, y, mode); }

 private:
  OperatorFunction<MV> function_;
};

}  // namespace Wing::Details

#endif
