// The matrix, as the window sees it.
#ifndef WING_MULTIPLY_HPP
#define WING_MULTIPLY_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <functional>

#include "details/window/Wing_ColumnKernels.hpp"

namespace Wing::Details {

template <class MV>
struct Multiply {
  /// y = A x, for one column or for as many as b has. Empty where Wing does not have the matrix.
  std::function<void(const MV& x, MV& y)> apply;
  /// What apply() calls, where that is known.
  const OperatorOf<MV>* matrix;

  bool exists() const { return static_cast<bool>(apply); }

  /// Whether apply() also takes any number of padded columns. A user's operator may throw on a
  /// block, or read only its first column, and older builds for GPUs mistake the padding.
  bool takesBlocks() const {
    return shapeOf<typename MV::execution_space> == Shape::Blocks &&
           isExactly<Tpetra::CrsMatrix>(matrix);
  }
};

}  // namespace Wing::Details

#endif
