// Finds Tpetra's operator inside Belos's adapter for Xpetra.
#ifndef WING_XPETRAACCESS_HPP
#define WING_XPETRAACCESS_HPP

#include "details/trilinos/Wing_TpetraTypes.hpp"

// Declared only: a program that uses them has included them.
namespace Belos {
template <class Scalar, class LocalOrdinal, class GlobalOrdinal, class Node>
class XpetraOp;
}
namespace Xpetra {
template <class Scalar, class LocalOrdinal, class GlobalOrdinal, class Node>
class CrsMatrixWrap;
template <class Scalar, class LocalOrdinal, class GlobalOrdinal, class Node>
class TpetraBlockCrsMatrix;
template <class Scalar, class LocalOrdinal, class GlobalOrdinal, class Node>
class TpetraCrsMatrix;
template <class Scalar, class LocalOrdinal, class GlobalOrdinal, class Node>
class TpetraOperator;
}  // namespace Xpetra

namespace Wing::Details {

template <class T, class = void>
inline constexpr bool isDefined = false;
template <class T>
inline constexpr bool isDefined<T, std::void_t<decltype(sizeof(T))>> = true;

struct Dereference {
  template <class T>
  T* operator()(const Teuchos::RCP<T>& pointer) const {
    return pointer.get();
  }
};

template <class MV>
class XpetraAccess {
 public:
  /// Null for anything else. `follow` turns each RCP on the way into its address.
  template <class OP, class Follow>
  static const OperatorOf<MV>* unwrap(const OP& op, const Follow& follow) {
    return visit<Of<Belos::XpetraOp>>(op, [&](const auto& adapter) {
      const auto& inner = *follow(adapter.getOperator());
      const OperatorOf<MV>* const plain =
          visit<Of<Xpetra::TpetraOperator>>(inner, [&](const auto& wrapper) {
            // In Trilinos 13.2 this getter is not const.
            return follow(const_cast<std::decay_t<decltype(wrapper)>&>(wrapper).getOperator());
          });
      return plain != nullptr ? plain
                              : visit<Of<Xpetra::CrsMatrixWrap>>(inner, [&](const auto& wrapper) {
                                  return unwrapMatrix(*follow(wrapper.getCrsMatrix()), follow);
                                });
    });
  }

 private:
  template <template <class, class, class, class> class Template>
  using Of = Template<typename MV::scalar_type, typename MV::local_ordinal_type,
                      typename MV::global_ordinal_type, typename MV::node_type>;

  /// Only by the exact type: a subclass may apply something else.
  template <class Type, class Base, class Unwrap>
  static const OperatorOf<MV>* visit([[maybe_unused]] const Base& object,
                                     [[maybe_unused]] const Unwrap& unwrap) {
    if constexpr (isDefined<Type>) {
      if (typeid(object) == typeid(Type)) return unwrap(dynamic_cast<const Type&>(object));
    }
    return nullptr;
  }

  template <class Matrix, class Follow>
  static const OperatorOf<MV>* unwrapMatrix(const Matrix& matrix, const Follow& follow) {
    const OperatorOf<MV>* const points = visit<Of<Xpetra::TpetraCrsMatrix>>(
        matrix, [&](const auto& wrapper) { return follow(wrapper.getTpetra_CrsMatrix()); });
    return points != nullptr
               ? points
               : visit<Of<Xpetra::TpetraBlockCrsMatrix>>(matrix, [&](const auto& wrapper) {
                   return follow(wrapper.getTpetra_BlockCrsMatrix());
                 });
  }
};

}  // namespace Wing::Details

#endif
