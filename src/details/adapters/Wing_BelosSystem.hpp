// The caller's LinearProblem and manager, as a System.
#ifndef WING_BELOSSYSTEM_HPP
#define WING_BELOSSYSTEM_HPP

#include "details/adapters/Wing_BelosSetup.hpp"
#include "details/adapters/Wing_Inner.hpp"
#include "details/adapters/Wing_Substitution.hpp"

namespace Wing::Details {

template <class Types>
class BelosSystem final : public System<typename Types::Access::Vectors> {
  using Problem = typename Types::Problem;
  using MV = typename Types::MV;
  using Access = typename Types::Access;
  using Vectors = typename Access::Vectors;
  using Workspace = typename Access::Workspace;

 public:
  /// Throws for a problem that lacks a part, or whose x and b differ in their columns.
  BelosSystem(Inner<Types>& inner, const Workspace& workspace,
              const std::shared_ptr<SetupFunction<Types>>& setup)
      : inner_(inner), problem_(inner.problem()), workspace_(workspace) {
    if (problem_.getOperator().is_null() || problem_.getLHS().is_null() ||
        problem_.getRHS().is_null()) {
      throw std::logic_error("Wing: the problem lacks its operator, its x or its b.");
    }
    const int xColumns = Types::VectorTraits::GetNumberVecs(*problem_.getLHS());
    const int bColumns = Types::VectorTraits::GetNumberVecs(*problem_.getRHS());
    if (xColumns != bColumns) {
      throw std::invalid_argument("Wing: x and b do not fit: x has " + std::to_string(xColumns) +
                                  " columns, and b has " + std::to_string(bColumns) + '.');
    }

    x_ = Teuchos::rcp_const_cast<Vectors>(Access::unwrap(problem_.getLHS(), workspace_));
    b_ = Access::unwrap(problem_.getRHS(), workspace_);
    if (setup) setup_ = std::make_unique<BelosSetup<Types>>(setup, inner);
  }

  bool isReady() const override {
    return problem_.isProblemSet() ||
           inner_.keys().traits().has(ManagerTraits::IgnoresProblemResidual);
  }
  std::optional<std::string> foreignVectors() const override {
    if (!x_.is_null() && !b_.is_null()) return std::nullopt;
    const MV& given = *problem_.getLHS();
    return "its vectors, of the type " + nameOfType(typeid(given)) + ", do not consist of " +
           nameOfType(typeid(Vectors));
  }
  ProblemTraits traits() const override {
    return {problem_.isLeftPrec(), problem_.isRightPrec(), !isSubclass() && Access::makesOperators,
            columns()};
  }

  Vectors& x() override { return *x_; }
  void publishX() override {
    if (!x_.is_null()) Access::copyBack(*x_, *problem_.getLHS());
  }
  const Vectors& b() const override { return *b_; }
  Teuchos::RCP<const Vectors> initialResidual() const override {
    return Access::unwrap(problem_.getInitResVec(), workspace_);
  }
  Teuchos::RCP<const Vectors> initialPreconditionedResidual() const override {
    return Access::unwrap(problem_.getInitPrecResVec(), workspace_);
  }

  const OperatorOf<Vectors>* matrix() const override {
    return Access::unwrapOperator(*problem_.getOperator());
  }
  std::vector<OperatorBlock<Vectors>> blocks() const override {
    return Access::blocksOf(*problem_.getOperator(), *problem_.getRHS(), b_->getLocalLength());
  }
  bool isSubclass() const override { return typeid(problem_) != typeid(Problem); }

  void apply(const Vectors& x, Vectors& y) const override {
    // The problem's own functions read timers that only setProblem creates.
    if (problem_.isProblemSet()) return problem_.applyOp(*view(x), *view(y));
    Types::OperatorTraits::Apply(*problem_.getOperator(), *view(x), *view(y));
  }

  bool findOwnResidual(const Vectors& x, Vectors& r) const override {
    if (!problem_.isProblemSet() || !isSubclass()) return false;
    problem_.computeCurrResVec(view(r).get(), view(x).get(), problem_.getRHS().get());
    return true;
  }

  void precondition(const Vectors& r, Vectors& z) const override {
    if (problem_.isProblemSet() && problem_.isLeftPrec()) {
      return problem_.applyLeftPrec(*view(r), *view(z));
    }
    if (problem_.isLeftPrec()) return preconditioner(PreconditionerSide::Left)(r, z);
    // Only a left preconditioner is sure to have seen all columns at once.
    for (std::size_t j = 0; j < r.getNumVectors(); ++j) {
      preconditioner(PreconditionerSide::Right)(*r.getVector(j), *z.getVectorNonConst(j));
    }
  }

  Apply<Vectors> preconditioner(PreconditionerSide side) const override {
    const auto m =
        side == PreconditionerSide::Left ? problem_.getLeftPrec() : problem_.getRightPrec();
    if (m.is_null()) return {};
    return [this, m](const Vectors& r, Vectors& z) {
      const Stopwatch stopwatch;
      Types::OperatorTraits::Apply(*m, *view(r), *view(z));
      secondsInPreconditioner_ += stopwatch.seconds();
    };
  }

  std::size_t columnOf(const Vectors& v, std::size_t k) const override {
    if (columns() == 1) return 0;
    const std::vector<int> active = problem_.getLSIndex();
    if (active.size() != v.getNumVectors() || active[k] < 0) {
      throw AttemptAborted("Wing: the manager does not say which columns it works on.");
    }
    return static_cast<std::size_t>(active[k]);
  }

  PreconditionerSetup* setup() const override { return setup_.get(); }

  const std::type_info& managerType() const override { return inner_.type(); }
  StoppingRule readRule() override { return inner_.rule(traits()); }
  ManagerKeys& keys() override { return inner_.keys(); }
  Belos::ReturnType solveBare() override {
    return onCallersX([&] { return inner_.solveBare(); });
  }

  std::optional<Belos::ReturnType> attempt(const StoppingRule& rule,
                                           std::optional<double> tolerance,
                                           const ProblemOverrides<Vectors>& overrides) override {
    // The "TPETRA ..." solvers raise no BelosError, and a foreign manager may cast its operators.
    const bool isTpetras = rule.has(ManagerTraits::IgnoresProblemResidual);
    ProblemOverrides<Vectors> timed = overrides;
    timed.left = asWingsWork(overrides.left);
    timed.right = asWingsWork(overrides.right);
    const Substitution<Types> substitution(
        problem_, workspace_, timed,
        traits().takesOperators && !isTpetras && !rule.has(ManagerTraits::Foreign));
    try {
      return onCallersX([&] { return inner_.solve(rule, tolerance, columns()); });
    } catch (const AttemptAborted&) {
      return std::nullopt;
    } catch (const std::exception& error) {
      // With a new preconditioner any other error comes again, if it is the caller's.
      const bool counts = rule.hasOldPreconditioner ||
                          (dynamic_cast<const Belos::BelosError*>(&error) != nullptr && !isTpetras);
      if (!counts || !wasRaisedByBelos(error) || substitution.hasOperatorThrown()) throw;
      return std::nullopt;
    }
  }

  std::shared_ptr<void> pose(const ProblemOverrides<Vectors>& other) override {
    auto substitution =
        std::make_shared<Substitution<Types>>(problem_, workspace_, other, /*forwards=*/false);
    auto end = [this, substitution, x = x_, b = b_](void* /*self*/) {
      x_ = x;
      b_ = b;
    };
    if (!other.x.is_null()) x_ = other.x;
    b_ = other.b;
    return {this, std::move(end)};
  }

  int iterations() const override { return inner_->getNumIters(); }
  double achievedTol() const override { return static_cast<double>(inner_->achievedTol()); }
  bool hasLostAccuracy() const override { return inner_->isLOADetected(); }
  bool wasStopped() const override { return inner_.wasStopped(); }
  void noteBareSolve(const std::string& reason) override {
    Access::noteBareSolve(refusal_ = reason);
  }
  const std::string& refusal() const override { return refusal_; }
  Seconds seconds() const override { return {secondsInSolver_, setup_ ? setup_->seconds() : 0}; }

  Teuchos::ParameterList parameters() const override { return inner_.parameters(); }
  const std::type_info* preconditionerType() const override {
    const auto m = problem_.isLeftPrec() ? problem_.getLeftPrec() : problem_.getRightPrec();
    if (m.is_null()) return nullptr;
    const auto& given = *m;
    const OperatorOf<Vectors>* const tpetras = Access::unwrapOperator(given);
    return tpetras != nullptr ? &typeid(*tpetras) : &typeid(given);
  }

 private:
  std::size_t columns() const {
    return static_cast<std::size_t>(Types::VectorTraits::GetNumberVecs(*problem_.getRHS()));
  }

  template <class Solve>
  Belos::ReturnType onCallersX(const Solve& solve) {
    publishX();
    const Stopwatch stopwatch;
    const Belos::ReturnType result = solve();
    secondsInSolver_ += stopwatch.seconds();
    if (!x_.is_null()) Access::copyAgain(*problem_.getLHS(), *x_);
    return result;
  }

  /// What it takes beyond the caller's preconditioner does not count as the solver's time.
  Apply<Vectors> asWingsWork(const Apply<Vectors>& substitute) {
    if (!substitute) return {};
    return [this, substitute](const Vectors& r, Vectors& z) {
      const Stopwatch stopwatch;
      secondsInPreconditioner_ = 0;
      substitute(r, z);
      secondsInSolver_ -= stopwatch.seconds() - secondsInPreconditioner_;
    };
  }

  Teuchos::RCP<MV> view(Vectors& v) const {
    return Access::wrap(Teuchos::rcpFromRef(v), *problem_.getRHS());
  }
  Teuchos::RCP<const MV> view(const Vectors& v) const { return view(const_cast<Vectors&>(v)); }

  Inner<Types>& inner_;
  Problem& problem_;
  const Workspace& workspace_;

  Teuchos::RCP<Vectors> x_;
  Teuchos::RCP<const Vectors> b_;
  std::unique_ptr<BelosSetup<Types>> setup_;
  std::string refusal_;
  double secondsInSolver_ = 0;
  mutable double secondsInPreconditioner_ = 0;
};

}  // namespace Wing::Details

#endif
