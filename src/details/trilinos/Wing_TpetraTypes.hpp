// The types of Tpetra that go with one kind of multivector.
#ifndef WING_TPETRATYPES_HPP
#define WING_TPETRATYPES_HPP

#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_RowMatrix_fwd.hpp>
#include <functional>
#include <limits>

namespace Wing::Details {

template <class MV>
using OperatorOf = Tpetra::Operator<typename MV::scalar_type, typename MV::local_ordinal_type,
                                    typename MV::global_ordinal_type, typename MV::node_type>;

template <class MV>
using RowMatrixOf = Tpetra::RowMatrix<typename MV::scalar_type, typename MV::local_ordinal_type,
                                      typename MV::global_ordinal_type, typename MV::node_type>;

template <class MV>
using CrsMatrixOf = Tpetra::CrsMatrix<typename MV::scalar_type, typename MV::local_ordinal_type,
                                      typename MV::global_ordinal_type, typename MV::node_type>;

/// y = A x
template <class MV>
using Apply = std::function<void(const MV& x, MV& y)>;

template <class MV>
inline constexpr double epsilonOf =
    // NOLINTNEXTLINE(readability-redundant-casting): it may be a float
    static_cast<double>(std::numeric_limits<typename MV::mag_type>::epsilon());

/// Whether `op` is a `Matrix` and no subclass, which may apply something other than its entries.
template <template <class...> class Matrix, class... Types>
bool isExactly(const Tpetra::Operator<Types...>* op) {
  return op != nullptr && typeid(*op) == typeid(Matrix<Types...>);
}

struct RowRange {
  std::size_t first;
  std::size_t count;
};

/// The whole operator, or one block of it, among one rank's rows.
template <class MV>
struct OperatorBlock {
  const OperatorOf<MV>* op;  ///< null for one that is none of Tpetra's
  RowRange rows;
  RowRange columns;
  bool isDiagonal;
};

}  // namespace Wing::Details

#endif
