// Lets the decorator work on the Thyra objects that Stratimikos gives to Belos.
#ifndef WING_THYRAACCESS_HPP
#define WING_THYRAACCESS_HPP

#include <BelosThyraAdapter.hpp>
#include <Thyra_BlockedLinearOpBase.hpp>
#include <Thyra_DefaultProductMultiVector.hpp>
#include <Thyra_DefaultProductVectorSpace.hpp>
#include <Thyra_LinearOpDefaultBase.hpp>
#include <Thyra_MultiVectorStdOps.hpp>
#include <Thyra_ScaledAdjointLinearOpBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_ZeroLinearOpBase.hpp>
#include <Wing.hpp>

#include "Wing_JoinedVectors.hpp"
#include "details/window/Wing_ColumnKernels.hpp"

namespace Wing::Details {

/// Writes a warning on rank 0, unless it has written the same one before.
void warnOfBareSolve(const std::string& reason);

template <class Scalar>
class FunctionOperator<Thyra::LinearOpBase<Scalar>> final
    : public Thyra::LinearOpDefaultBase<Scalar> {
  using MV = Thyra::MultiVectorBase<Scalar>;
  using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<Scalar>>;

 public:
  FunctionOperator(Teuchos::RCP<const Thyra::LinearOpBase<Scalar>> like,
                   OperatorFunction<MV> function)
      : like_(std::move(like)), function_(std::move(function)) {}

  Space range() const override { return like_->range(); }
  Space domain() const override { return like_->domain(); }

 private:
  bool opSupportedImpl(Thyra::EOpTransp mode) const override { return like_->opSupported(mode); }

  void applyImpl(const Thyra::EOpTransp mode, const MV& x, const Teuchos::Ptr<MV>& y,
                 const Scalar alpha, const Scalar beta) const override {
    if (alpha != Scalar(1) || beta != Scalar(0)) {  // which only a caller's status test asks for
      const Teuchos::RCP<MV> image = Thyra::createMembers(y->range(), y->domain());
      applyImpl(mode, x, image.ptr(), Scalar(1), Scalar(0));
      beta == Scalar(0) ? Thyra::assign(y, beta) : Thyra::scale(beta, y);
      return Thyra::update(alpha, *image, y);
    }
    const Belos::ETrans transposed = mode == Thyra::TRANS ? Belos::TRANS : Belos::CONJTRANS;
    function_(x, *y, mode == Thyra::NOTRANS ? Belos::NOTRANS : transposed);
  }

  Teuchos::RCP<const Thyra::LinearOpBase<Scalar>> like_;
  OperatorFunction<MV> function_;
};

/// For Thyra's vectors that hold one `Tpetras`, or blocks of them at any depth. The blocks of each
/// rank are copied behind each other into one multivector.
template <class Tpetras>
class ThyraAccess {
 public:
  using Vectors = Tpetras;
  using Scalar = typename Vectors::scalar_type;
  using MV = Thyra::MultiVectorBase<Scalar>;
  using OP = Thyra::LinearOpBase<Scalar>;
  using Workspace = JoinedVectors<Vectors>;

  static constexpr bool makesOperators = true;

  static Teuchos::RCP<const Vectors> unwrap(const Teuchos::RCP<const MV>& v,
                                            const Workspace& workspace) {
    if (v.is_null()) return Teuchos::null;
    const Teuchos::RCP<Vectors> joined = placeOf(*v, workspace);
    if (!joined.is_null()) copyAgain(*v, *joined);
    return joined;
  }

  /// The vector itself, or room to join its blocks. Null where one is not Tpetra's.
  static Teuchos::RCP<Vectors> placeOf(const MV& v, const Workspace& workspace) {
    if (asProduct(v) == nullptr) return Teuchos::rcp_const_cast<Vectors>(held(&v));
    const Blocks blocks = partsOf(v);
    if (blocks.empty()) return Teuchos::null;
    return workspace.take(joinedMap(v, blocks), blocks[0]->getNumVectors());
  }

  /// Blocks become views.
  static Teuchos::RCP<MV> wrap(const Teuchos::RCP<Vectors>& v, const MV& model) {
    std::size_t offset = 0;
    return asProduct(model) == nullptr ? wrapWhole(v, model) : wrapBlocks(*v, model, offset);
  }

  static const OperatorOf<Vectors>* unwrapOperator(const OP& matrix) {
    const auto* const adapter = dynamic_cast<const Of<Thyra::TpetraLinearOp>*>(&matrix);
    return adapter == nullptr ? nullptr : adapter->getConstTpetraOperator().get();
  }

  /// Null where the vectors of `space` are not Tpetra's.
  static Teuchos::RCP<const Teuchos::Comm<int>> commOf(
      const Thyra::VectorSpaceBase<Scalar>& space) {
    if (const auto* product = dynamic_cast<const Thyra::ProductVectorSpaceBase<Scalar>*>(&space)) {
      return product->numBlocks() > 0 ? commOf(*product->getBlock(0)) : Teuchos::null;
    }
    const auto* const own = dynamic_cast<const Of<Thyra::TpetraVectorSpace>*>(&space);
    return own == nullptr ? Teuchos::null : own->getTpetraMap()->getComm();
  }

  static void addParts(const Teuchos::RCP<const OP>& pointer, OperatorParts& parts) {
    const OP* const op = parts.add(pointer);
    if (const auto* const adapter = dynamic_cast<const Of<Thyra::TpetraLinearOp>*>(op)) {
      parts.addLayoutOf(parts.add(adapter->getConstTpetraOperator()));
    } else if (const auto* scaled =
                   dynamic_cast<const Thyra::ScaledAdjointLinearOpBase<Scalar>*>(op)) {
      addParts(scaled->getOrigOp(), parts);
    } else if (const auto* blocked = dynamic_cast<const Thyra::BlockedLinearOpBase<Scalar>*>(op)) {
      for (int i = 0; i < blocked->productRange()->numBlocks(); ++i) {
        for (int j = 0; j < blocked->productDomain()->numBlocks(); ++j) {
          if (blocked->blockExists(i, j)) addParts(blocked->getBlock(i, j), parts);
        }
      }
    }
  }

  static std::vector<OperatorBlock<Vectors>> blocksOf(const OP& op, const MV& model,
                                                      std::size_t rows) {
    std::vector<OperatorBlock<Vectors>> blocks;
    collectOperators(op, {model, {0, rows}}, {model, {0, rows}}, true, blocks);
    return blocks;
  }

  static void copyBack(const Vectors& joined, MV& source) {
    forEachColumn(partsOf(source), [&](Vectors& block, std::size_t j, std::size_t offset) {
      Kernels(*block.getMap()).copy(Kernels::write(block, j), Kernels::read(joined, j) + offset);
    });
  }

  static void copyAgain(const MV& source, Vectors& joined) {
    forEachColumn(partsOf(source), [&](const Vectors& block, std::size_t j, std::size_t offset) {
      Kernels(*block.getMap()).copy(Kernels::write(joined, j) + offset, Kernels::read(block, j));
    });
  }

  static void noteBareSolve(const std::string& reason) { warnOfBareSolve(reason); }

 private:
  using Kernels = ColumnKernels<Vectors>;
  using Map = typename Vectors::map_type;
  using Blocks = std::vector<Teuchos::RCP<const Vectors>>;
  using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<Scalar>>;
  template <template <class, class, class, class> class Template>
  using Of = Template<Scalar, typename Vectors::local_ordinal_type,
                      typename Vectors::global_ordinal_type, typename Vectors::node_type>;

  /// Empty unless `v` consists of blocks that can be joined.
  static Blocks partsOf(const MV& v) {
    Blocks blocks;
    if (asProduct(v) == nullptr || !collect(v, blocks)) blocks.clear();
    return blocks;
  }

  static const Thyra::ProductMultiVectorBase<Scalar>* asProduct(const MV& v) {
    return dynamic_cast<const Thyra::ProductMultiVectorBase<Scalar>*>(&v);
  }

  static Teuchos::RCP<const Vectors> held(const MV* v) {
    if (const auto* many = dynamic_cast<const Of<Thyra::TpetraMultiVector>*>(v)) {
      return many->getConstTpetraMultiVector();
    }
    if (const auto* one = dynamic_cast<const Of<Thyra::TpetraVector>*>(v)) {
      return one->getConstTpetraVector();
    }
    return Teuchos::null;
  }

  /// False where a block is not Tpetra's, or is held whole by each of several ranks.
  static bool collect(const MV& v, Blocks& blocks) {
    const auto* const product = asProduct(v);
    if (product == nullptr) {
      const auto& block = blocks.emplace_back(held(&v));
      return !block.is_null() &&
             (block->isDistributed() || block->getMap()->getComm()->getSize() == 1);
    }
    for (int k = 0; k < product->productSpace()->numBlocks(); ++k) {
      if (!collect(*product->getMultiVectorBlock(k), blocks)) return false;
    }
    return true;
  }

  /// A vector or a block of one, and its place among the rank's rows.
  struct Placed {
    const MV& model;
    RowRange rows;
  };

  /// Calls action(k, block k).
  template <class Action>
  static void forEachPart(const Placed& whole, const Action& action) {
    std::size_t first = whole.rows.first;
    for (int k = 0; k < asProduct(whole.model)->productSpace()->numBlocks(); ++k) {
      const auto part = asProduct(whole.model)->getMultiVectorBlock(k);
      Blocks leaves;
      collect(*part, leaves);
      std::size_t count = 0;
      for (const auto& leaf : leaves) count += leaf->getLocalLength();
      action(k, Placed{*part, {first, count}});
      first += count;
    }
  }

  static void collectOperators(const OP& op, const Placed& rows, const Placed& columns,
                               bool isDiagonal, std::vector<OperatorBlock<Vectors>>& blocks) {
    if (dynamic_cast<const Thyra::ZeroLinearOpBase<Scalar>*>(&op) != nullptr) return;
    const auto* const blocked = dynamic_cast<const Thyra::BlockedLinearOpBase<Scalar>*>(&op);
    const auto fits = [](const Placed& v, const Thyra::ProductVectorSpaceBase<Scalar>& space) {
      return asProduct(v.model) != nullptr &&
             asProduct(v.model)->productSpace()->numBlocks() == space.numBlocks();
    };
    if (blocked == nullptr || !fits(rows, *blocked->productRange()) ||
        !fits(columns, *blocked->productDomain())) {
      return blocks.push_back({unwrapOperator(op), rows.rows, columns.rows, isDiagonal});
    }
    forEachPart(rows, [&](int i, const Placed& row) {
      forEachPart(columns, [&](int j, const Placed& column) {
        if (!blocked->blockExists(i, j)) return;
        const auto block = blocked->getBlock(i, j);
        if (!block.is_null()) collectOperators(*block, row, column, isDiagonal && i == j, blocks);
      });
    });
  }

  /// Calls action(block, column, first row).
  template <class Action>
  static void forEachColumn(const Blocks& blocks, const Action& action) {
    std::size_t offset = 0;
    for (const auto& block : blocks) {
      for (std::size_t j = 0; j < block->getNumVectors(); ++j) {
        action(const_cast<Vectors&>(*block), j, offset);
      }
      offset += block->getLocalLength();
    }
  }

  /// It rides on the space of the vectors, since making one costs global communication.
  static Teuchos::RCP<const Map> joinedMap(const MV& v, const Blocks& blocks) {
    using Pointer = Teuchos::RCP<const Map>;
    constexpr const char* key = "Wing::joinedMap";
    Space space = v.range();
    if (const auto known = Teuchos::get_optional_extra_data<Pointer>(space, key);
        !known.is_null()) {
      return *known;
    }
    std::size_t rows = 0;
    for (const auto& block : blocks) rows += block->getLocalLength();
    Pointer map = Teuchos::rcp(new Map(static_cast<Tpetra::global_size_t>(space->dim()), rows, 0,
                                       blocks[0]->getMap()->getComm()));
    Teuchos::set_extra_data(map, key, Teuchos::inOutArg(space));
    return map;
  }

  /// The spaces come from the model where they can: making one costs global reductions.
  static Teuchos::RCP<MV> wrapWhole(const Teuchos::RCP<Vectors>& v, const MV& model) {
    using Teuchos::rcp_dynamic_cast;
    const auto range = rcp_dynamic_cast<const Of<Thyra::TpetraVectorSpace>>(model.range());
    const auto domain =
        rcp_dynamic_cast<const Thyra::ScalarProdVectorSpaceBase<Scalar>>(model.domain());
    if (domain.is_null() || static_cast<std::size_t>(domain->dim()) != v->getNumVectors()) {
      return Thyra::createMultiVector(v, model.range());
    }
    return Thyra::tpetraMultiVector(range, domain, v);
  }

  static Teuchos::RCP<MV> wrapBlocks(Vectors& joined, const MV& model, std::size_t& offset) {
    const auto* const product = asProduct(model);
    if (product == nullptr) {
      const auto view = joined.offsetViewNonConst(held(&model)->getMap(), offset);
      offset += view->getLocalLength();
      return wrapWhole(view, model);
    }
    Teuchos::Array<Teuchos::RCP<MV>> blocks;
    Teuchos::Array<Space> spaces;
    for (int k = 0; k < product->productSpace()->numBlocks(); ++k) {
      blocks.push_back(wrapBlocks(joined, *product->getMultiVectorBlock(k), offset));
      spaces.push_back(blocks.back()->range());
    }
    auto space =
        Teuchos::rcp_dynamic_cast<const Thyra::DefaultProductVectorSpace<Scalar>>(model.range());
    if (space.is_null()) space = Thyra::productVectorSpace<Scalar>(spaces());
    return Thyra::defaultProductMultiVector<Scalar>(space, blocks().getConst());
  }
};

}  // namespace Wing::Details

#endif
