// The caller's LinearProblem, seen through Tpetra's vectors.
#ifndef WING_SYSTEM_HPP
#define WING_SYSTEM_HPP

#include <Tpetra_RowMatrix.hpp>
#include <optional>
#include <utility>

#include "details/belos/managers/Wing_BelosTypes.hpp"
#include "details/belos/managers/Wing_ScalingOverride.hpp"
#include "details/control/Wing_CostModel.hpp"
#include "details/subspace/window/Wing_MatrixBlocks.hpp"
#include "details/subspace/window/Wing_Multiply.hpp"

namespace Wing::Details {

template <class Types>
class System {
 public:
  using Problem = typename Types::Problem;
  using MV = typename Types::MV;
  using OP = typename Types::OP;
  using Access = typename Types::Access;
  using Vectors = typename Access::Vectors;
  using Workspace = typename Access::Workspace;

  /// The problem has an operator, an x and a b.
  explicit System(Problem& problem, Workspace workspace = {})
      : problem_(problem),
        workspace_(std::move(workspace)),
        x_(Teuchos::rcp_const_cast<Vectors>(Access::unwrap(problem.getLHS(), workspace_))),
        b_(Access::unwrap(problem.getRHS(), workspace_)) {}

  Problem& problem() const { return problem_; }
  const Workspace& workspace() const { return workspace_; }
  bool holdsTpetraVectors() const { return !x_.is_null() && !b_.is_null(); }
  Vectors& x() const { return *x_; }
  const Vectors& b() const { return *b_; }
  const OperatorOf<Vectors>* matrix() const {
    return Access::unwrapOperator(*problem_.getOperator());
  }

  /// x() is a copy where the caller's x comes in blocks. The problem's x gets its values.
  void publishX() const { Access::copyBack(*x_, *problem_.getLHS()); }

  /// Lets `manager()` work on x.
  template <class Manager>
  Belos::ReturnType solveOnX(const Manager& manager) const {
    publishX();
    const Belos::ReturnType result = manager();
    Access::copyAgain(*problem_.getLHS(), *x_);
    return result;
  }

  Teuchos::RCP<const Vectors> initialResidual() const {
    return Access::unwrap(problem_.getInitResVec(), workspace_);
  }
  Teuchos::RCP<const Vectors> initialPreconditionedResidual() const {
    return Access::unwrap(problem_.getInitPrecResVec(), workspace_);
  }

  /// y = A x
  void apply(const Vectors& x, Vectors& y) const {
    // The problem's own functions read timers that only setProblem creates.
    if (problem_.isProblemSet()) return problem_.applyOp(*view(x), *view(y));
    Types::OperatorTraits::Apply(*problem_.getOperator(), *view(x), *view(y));
  }

  Multiply<Vectors> multiply() const {
    return {[this](const Vectors& x, Vectors& y) { apply(x, y); }, isPlain() ? matrix() : nullptr};
  }

  std::vector<OperatorBlock<Vectors>> blocks() const {
    return Access::blocksOf(*problem_.getOperator(), *problem_.getRHS(), b_->getLocalLength());
  }

  /// `probed` is the kind of the preconditioner that precondition() applies.
  CostModel costModel(Krylov krylov, Preconditioning probed) const {
    if (problem_.isLeftPrec() && problem_.isRightPrec()) probed = Preconditioning::General;
    const bool isOnDevice = shapeOf<typename Vectors::execution_space> == Shape::Rows;
    return {entriesPerRow(), isPreconditioned() ? probed : Preconditioning::None, krylov,
            isOnDevice ? Backend::Device : Backend::Host};
  }

  /// r = b - A x, for the x of the moment.
  void residual(Vectors& r) const {
    if (problem_.isProblemSet() && !isPlain()) {
      return problem_.computeCurrResVec(view(r).get(), problem_.getLHS().get(),
                                        problem_.getRHS().get());
    }
    apply(*x_, r);
    const ColumnKernels<Vectors> kernels(*r.getMap());
    for (std::size_t j = 0; j < r.getNumVectors(); ++j) {
      auto* const column = kernels.write(r, j);
      kernels.combine(column, {kernels.read(*b_, j), column}, {1.0, -1.0});
    }
  }

  ProblemTraits traits() const {
    return {problem_.isLeftPrec(), problem_.isRightPrec(), isPlain() && Access::makesOperators,
            b_->getNumVectors()};
  }

  /// z = M r, which goes on working while an adapter has the place of `m`.
  std::function<void(const Vectors&, Vectors&)> action(const Teuchos::RCP<const OP>& m) const {
    return [this, m](const Vectors& r, Vectors& z) {
      Types::OperatorTraits::Apply(*m, *view(r), *view(z));
    };
  }

  /// The column of b that column k of `v` stands for, where the manager has handed `v` to a
  /// preconditioner and does not mix columns.
  std::size_t columnOf(const Vectors& v, std::size_t k) const {
    if (b_->getNumVectors() == 1) return 0;
    const std::vector<int>& active = problem_.getLSIndex();
    if (active.size() != v.getNumVectors() || active[k] < 0) {
      throw AttemptAborted("Wing: the manager does not say which columns it works on.");
    }
    return static_cast<std::size_t>(active[k]);
  }

  bool isPreconditioned() const { return problem_.isLeftPrec() || problem_.isRightPrec(); }

  /// z = M r, with the left preconditioner where there is one.
  void precondition(const Vectors& r, Vectors& z) const {
    if (problem_.isProblemSet() && problem_.isLeftPrec()) {
      return problem_.applyLeftPrec(*view(r), *view(z));
    }
    if (problem_.isLeftPrec()) return action(problem_.getLeftPrec())(r, z);
    // Only a left preconditioner is sure to have seen all columns at once.
    for (std::size_t j = 0; j < r.getNumVectors(); ++j) {
      action(problem_.getRightPrec())(*r.getVector(j), *z.getVectorNonConst(j));
    }
  }

 private:
  /// A subclass may solve with something other than its operator.
  bool isPlain() const { return typeid(problem_) == typeid(Problem); }

  std::optional<double> entriesPerRow() const {
    const auto* const rows = dynamic_cast<const RowMatrixOf<Vectors>*>(matrix());
    if (rows == nullptr || b_->getGlobalLength() == 0) return std::nullopt;
    try {
      const std::size_t size = blocksOf(*rows).size;
      return static_cast<double>(rows->getGlobalNumEntries() * size * size) /
             static_cast<double>(b_->getGlobalLength());
    } catch (const std::exception&) {
      return std::nullopt;  // a matrix may be filled without its global counts
    }
  }

  Teuchos::RCP<MV> view(Vectors& v) const {
    return Access::wrap(Teuchos::rcpFromRef(v), *problem_.getRHS());
  }
  Teuchos::RCP<const MV> view(const Vectors& v) const { return view(const_cast<Vectors&>(v)); }

  Problem& problem_;
  Workspace workspace_;
  Teuchos::RCP<Vectors> x_;
  Teuchos::RCP<const Vectors> b_;
};

}  // namespace Wing::Details

#endif
