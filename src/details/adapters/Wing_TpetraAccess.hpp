// How the vectors and operators that Belos works on relate to Tpetra's.
#ifndef WING_TPETRAACCESS_HPP
#define WING_TPETRAACCESS_HPP

#include <BelosOperatorT.hpp>
#include <BelosTpetraAdapter.hpp>
#include <string>

#include "details/adapters/Wing_FunctionOperator.hpp"
#include "details/adapters/Wing_OperatorParts.hpp"
#include "details/adapters/Wing_XpetraAccess.hpp"

// Declared only: a program that uses them has included them.
namespace Xpetra {
template <class Scalar, class LocalOrdinal, class GlobalOrdinal, class Node>
class MultiVector;
template <class Scalar, class LocalOrdinal, class GlobalOrdinal, class Node>
class TpetraMultiVector;
}  // namespace Xpetra

namespace Wing::Details {

/// unwrap() gives null for a vector that holds nothing of Tpetra. The `model` of wrap() has the
/// same rows.
template <class MV>
struct VectorAccess {
  // The refusal is in a function, and the class is sound, so that the compiler says nothing more.
  // Clang would treat a class with a failed assertion as empty.
  using Vectors = Tpetra::MultiVector<>;

  static Teuchos::RCP<const Vectors> unwrap(const Teuchos::RCP<const MV>& /*v*/) {
    static_assert(
        sizeof(MV*) == 0,
        "Wing takes Tpetra::MultiVector, and Xpetra::MultiVector on Tpetra. Thyra's vectors "
        "on Tpetra go through Stratimikos: see Wing_Stratimikos.hpp.");
    return Teuchos::null;
  }
  static Teuchos::RCP<MV> wrap(const Teuchos::RCP<Vectors>& v, const MV& model);
};

template <class... Types>
struct VectorAccess<Tpetra::MultiVector<Types...>> {
  using Vectors = Tpetra::MultiVector<Types...>;

  static Teuchos::RCP<const Vectors> unwrap(const Teuchos::RCP<const Vectors>& v) { return v; }
  static Teuchos::RCP<Vectors> wrap(const Teuchos::RCP<Vectors>& v, const Vectors& /*model*/) {
    return v;
  }
};

template <class Scalar, class Local, class Global, class Node>
struct VectorAccess<Xpetra::MultiVector<Scalar, Local, Global, Node>> {
  using MV = Xpetra::MultiVector<Scalar, Local, Global, Node>;
  using Adapter = Xpetra::TpetraMultiVector<Scalar, Local, Global, Node>;
  using Vectors = Tpetra::MultiVector<Scalar, Local, Global, Node>;

  static Teuchos::RCP<const Vectors> unwrap(const Teuchos::RCP<const MV>& v) {
    const auto* const adapter = dynamic_cast<const Adapter*>(v.get());
    return adapter == nullptr ? Teuchos::null : adapter->getTpetra_MultiVector();
  }
  static Teuchos::RCP<MV> wrap(const Teuchos::RCP<Vectors>& v, const MV& /*model*/) {
    return Teuchos::rcp(new Adapter(v));
  }
};

template <class MV, class OP>
struct TpetraAccess : VectorAccess<MV> {
  using Vectors = typename VectorAccess<MV>::Vectors;
  using Operator = OperatorOf<Vectors>;

  /// Whether there is a FunctionOperator for OP.
  static constexpr bool makesOperators =
      std::is_same_v<OP, Operator> || std::is_same_v<OP, Belos::OperatorT<MV>>;

  /// Where unwrap() and placeOf() would put copies. The solver keeps it.
  struct Workspace {};

  static Teuchos::RCP<const Vectors> unwrap(const Teuchos::RCP<const MV>& v,
                                            const Workspace& /*workspace*/) {
    return VectorAccess<MV>::unwrap(v);
  }

  /// For a result, which copyBack() then completes.
  static Teuchos::RCP<Vectors> placeOf(MV& v, const Workspace& workspace) {
    return Teuchos::rcp_const_cast<Vectors>(unwrap(Teuchos::rcpFromRef(v), workspace));
  }

  /// Null where it is none of Tpetra's. Each pointer on the way goes through `follow`.
  template <class Follow = Dereference>
  static const Operator* unwrapOperator([[maybe_unused]] const OP& op,
                                        [[maybe_unused]] const Follow& follow = {}) {
    if constexpr (std::is_same_v<OP, Belos::OperatorT<MV>>) {
      if (const Operator* const inner = XpetraAccess<Vectors>::unwrap(op, follow)) return inner;
    }
    if constexpr (std::is_polymorphic_v<OP>) {
      return dynamic_cast<const Operator*>(&op);
    } else {
      return nullptr;
    }
  }

  static void addParts(const Teuchos::RCP<const OP>& op, OperatorParts& parts) {
    const auto add = [&](const auto& pointer) { return parts.add(pointer); };
    parts.addLayoutOf(unwrapOperator(*add(op), add));
  }

  /// The blocks of an operator that maps vectors like `model`, which have so many rows here.
  static std::vector<OperatorBlock<Vectors>> blocksOf(const OP& op, const MV& /*model*/,
                                                      std::size_t rows) {
    return {{unwrapOperator(op), {0, rows}, {0, rows}, true}};
  }

  /// For vectors that unwrap() has to copy, these two keep the copy and its source alike.
  static void copyBack(const Vectors& /*copy*/, MV& /*source*/) {}
  static void copyAgain(const MV& /*source*/, Vectors& /*copy*/) {}

  /// For callers who cannot read the report.
  static void noteBareSolve(const std::string& /*reason*/) {}
};

}  // namespace Wing::Details

#endif
