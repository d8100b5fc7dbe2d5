// Lets the decorator work on the Thyra objects that Stratimikos gives to Belos.
#ifndef WING_THYRAACCESS_HPP
#define WING_THYRAACCESS_HPP

#include <BelosThyraAdapter.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Wing.hpp>

namespace Wing::Details {

using ThyraVectors = Thyra::MultiVectorBase<double>;
using ThyraOperator = Thyra::LinearOpBase<double>;

template <>
struct TpetraAccess<ThyraVectors, ThyraOperator> {
  using Vectors = Tpetra::MultiVector<double>;
  template <template <class, class, class, class> class Adapter>
  using Of = Adapter<double, Vectors::local_ordinal_type, Vectors::global_ordinal_type,
                     Vectors::node_type>;

  static Teuchos::RCP<Vectors> unwrap(const Teuchos::RCP<ThyraVectors>& v) {
    return Teuchos::rcp_const_cast<Vectors>(unwrap(v.getConst()));
  }

  static Teuchos::RCP<const Vectors> unwrap(const Teuchos::RCP<const ThyraVectors>& v) {
    if (const auto* many = dynamic_cast<const Of<Thyra::TpetraMultiVector>*>(v.get())) {
      return many->getConstTpetraMultiVector();
    }
    if (const auto* one = dynamic_cast<const Of<Thyra::TpetraVector>*>(v.get())) {
      return one->getConstTpetraVector();
    }
    return Teuchos::null;
  }

  /// The spaces come from the model where they can: making one costs global reductions.
  static Teuchos::RCP<ThyraVectors> wrap(const Teuchos::RCP<Vectors>& v,
                                         const ThyraVectors& model) {
    using Teuchos::rcp_dynamic_cast;
    const auto range = rcp_dynamic_cast<const Of<Thyra::TpetraVectorSpace>>(model.range());
    const auto domain =
        rcp_dynamic_cast<const Thyra::ScalarProdVectorSpaceBase<double>>(model.domain());
    if (domain.is_null() || static_cast<std::size_t>(domain->dim()) != v->getNumVectors()) {
      return Thyra::createMultiVector(v, model.range());
    }
    return Thyra::tpetraMultiVector(range, domain, v);
  }

  static Teuchos::RCP<ThyraOperator> wrap(const Teuchos::RCP<OperatorOf<Vectors>>& op,
                                          const ThyraVectors& model) {
    return Thyra::createLinearOp(op, model.range(), model.range());
  }

  static const OperatorOf<Vectors>* unwrap(const ThyraOperator& matrix) {
    const auto* const adapter = dynamic_cast<const Of<Thyra::TpetraLinearOp>*>(&matrix);
    return adapter == nullptr ? nullptr : adapter->getConstTpetraOperator().get();
  }
};

}  // namespace Wing::Details

#endif
