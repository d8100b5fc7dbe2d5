// The matrix and the preconditioner, as a history sees them.
#ifndef WING_OPERATORS_HPP
#define WING_OPERATORS_HPP

#include <Tpetra_BlockCrsMatrix.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <optional>

#include "details/control/Wing_CostModel.hpp"
#include "details/window/Wing_ColumnKernels.hpp"

namespace Wing::Details {

/// Both take one column, or as many as b has.
template <class MV>
struct Operators {
  /// Whether apply() also takes any number of padded columns. A user's operator may throw on
  /// those, or read only the first, and older builds for GPUs mistake the padding.
  bool takesAnyColumns() const {
    return shapeOf<typename MV::execution_space> == Shape::Chunks &&
           isExactly<Tpetra::CrsMatrix>(matrix);
  }

  Apply<MV> apply;               ///< empty where Wing does not have the matrix
  const OperatorOf<MV>* matrix;  ///< what apply() calls, where that is known
  Apply<MV> precondition{};      ///< empty without a preconditioner
};

template <class MV>
inline constexpr Backend backendOf =
    shapeOf<typename MV::execution_space> == Shape::Rows ? Backend::Device : Backend::Host;

/// A Tpetra::BlockCrsMatrix is a RowMatrix whose rows, columns and counts are those of its blocks.
/// Any other matrix has blocks of size 1.
struct MatrixBlocks {
  std::size_t size = 1;
  bool isRowMajor = true;

  /// Where the entry (i, j) stands among the values of its block.
  std::size_t offset(std::size_t i, std::size_t j) const {
    return isRowMajor ? i * size + j : j * size + i;
  }
};

template <class... Types>
MatrixBlocks blocksOf(const Tpetra::RowMatrix<Types...>& matrix) {
  using Blocked = Tpetra::BlockCrsMatrix<Types...>;
  const auto* const blocked = dynamic_cast<const Blocked*>(&matrix);
  if (blocked == nullptr) return {};
  return {static_cast<std::size_t>(blocked->getBlockSize()),
          std::is_same_v<typename Blocked::little_block_type::array_layout, Kokkos::LayoutRight>};
}

/// Nothing for an operator without entries. `rows` are those of its range.
template <class MV>
std::optional<double> entriesPerRow(const OperatorOf<MV>* op, std::size_t rows) {
  const auto* const matrix = dynamic_cast<const RowMatrixOf<MV>*>(op);
  if (matrix == nullptr || rows == 0) return std::nullopt;
  try {
    const std::size_t size = blocksOf(*matrix).size;
    return static_cast<double>(matrix->getGlobalNumEntries() * size * size) /
           static_cast<double>(rows);
  } catch (const std::exception&) {
    return std::nullopt;  // a matrix may be filled without its global counts
  }
}

}  // namespace Wing::Details

#endif
