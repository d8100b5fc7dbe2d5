// Other vectors and operators in the caller's LinearProblem, for a call of the manager.
#ifndef WING_SUBSTITUTION_HPP
#define WING_SUBSTITUTION_HPP

#include <Tpetra_BlockCrsMatrix.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <memory>

#include "details/adapters/Wing_BelosTypes.hpp"
#include "details/solve/Wing_System.hpp"

namespace Wing::Details {

/// Lasts as long as it lives. The problem's own setters would leave it unset, and setProblem would
/// apply the operator and the preconditioner once more, or nothing at all after setInitResVec.
///
/// While one of its operators runs, the problem is the caller's again, so that the caller's code
/// finds what it has put there.
template <class Types>
class Substitution {
  using Problem = typename Types::Problem;
  using MV = typename Types::MV;
  using OP = typename Types::OP;
  using Access = typename Types::Access;
  using Vectors = typename Access::Vectors;

 public:
  /// With `forwards`, the manager reaches the caller's operators too through ones of Wing's.
  Substitution(Problem& problem, const typename Access::Workspace& workspace,
               const ProblemOverrides<Vectors>& shown, bool forwards)
      : state_(std::make_shared<State>(State{&problem})) {
    const auto vector = [&](const Teuchos::RCP<const Vectors>& ours, auto member) {
      if (ours.is_null()) return problem.*member;
      return Access::wrap(Teuchos::rcp_const_cast<Vectors>(ours), *problem.getRHS()).getConst();
    };
    const auto op = [&](const Apply<Vectors>& ours, auto member) -> Teuchos::RCP<const OP> {
      if constexpr (Access::makesOperators) {
        if (ours) return watched(problem.getOperator(), onTpetra(ours, workspace));
        if (forwards) return forwarded(problem.*member);
      }
      return problem.*member;
    };
    *state_ = {&problem,
               shown.x.is_null() ? problem.getLHS() : Access::wrap(shown.x, *problem.getLHS()),
               vector(shown.b, Members::b),
               vector(shown.residual, Members::plain),
               vector(shown.preconditionedResidual, Members::preconditioned),
               op({}, Members::matrix),
               op(shown.left, Members::left),
               op(shown.right, Members::right)};
    state_->exchange();
  }
  Substitution(const Substitution&) = delete;
  Substitution& operator=(const Substitution&) = delete;
  ~Substitution() {
    state_->exchange();
    *state_ = {};  // a manager may have kept an operator
  }

  /// Whether an exception has come out of an operator. That may run a solver of Belos inside, so
  /// the exception itself cannot tell.
  bool hasOperatorThrown() const { return state_->hasThrown; }

 private:
  /// Never made: it names the protected members of a problem.
  struct Members : Problem {
    static constexpr auto x = &Members::X_;
    static constexpr auto b = &Members::B_;
    static constexpr auto plain = &Members::R0_user_;
    static constexpr auto preconditioned = &Members::PR0_user_;
    static constexpr auto matrix = &Members::A_;
    static constexpr auto left = &Members::LP_;
    static constexpr auto right = &Members::RP_;
  };

  /// What is not in the problem at the moment.
  struct State {
    void exchange() {
      if (problem == nullptr) return;
      x.swap(problem->*Members::x);
      b.swap(problem->*Members::b);
      plain.swap(problem->*Members::plain);
      preconditioned.swap(problem->*Members::preconditioned);
      matrix.swap(problem->*Members::matrix);
      left.swap(problem->*Members::left);
      right.swap(problem->*Members::right);
    }

    Problem* problem = nullptr;
    Teuchos::RCP<MV> x{};
    Teuchos::RCP<const MV> b{}, plain{}, preconditioned{};
    Teuchos::RCP<const OP> matrix{}, left{}, right{};
    bool hasThrown = false;
  };

  Teuchos::RCP<const OP> watched(const Teuchos::RCP<const OP>& like,
                                 const OperatorFunction<MV>& function) const {
    return Teuchos::rcp(new FunctionOperator<OP>(
        like, [state = state_, function](const MV& x, MV& y, Belos::ETrans mode) {
          state->exchange();
          try {
            function(x, y, mode);
          } catch (...) {
            state->hasThrown = true;
            state->exchange();
            throw;
          }
          state->exchange();
        }));
  }

  /// Tpetra's own matrices throw nothing of Belos, and stay for a status test that casts them.
  Teuchos::RCP<const OP> forwarded(const Teuchos::RCP<const OP>& op) const {
    if (op.is_null()) return op;
    const auto* const matrix = Access::unwrapOperator(*op);
    if (isExactly<Tpetra::CrsMatrix>(matrix) || isExactly<Tpetra::BlockCrsMatrix>(matrix))
      return op;
    return watched(op, [op](const MV& x, MV& y, Belos::ETrans mode) {
      Types::OperatorTraits::Apply(*op, x, y, mode);
    });
  }

  static OperatorFunction<MV> onTpetra(const Apply<Vectors>& apply,
                                       const typename Access::Workspace& workspace) {
    return [apply, &workspace](const MV& r, MV& z, Belos::ETrans mode) {
      // No manager of Belos that gets such a preconditioner asks for more.
      if (mode != Belos::NOTRANS) throw AttemptAborted("Wing: this operator has no transpose.");
      const Teuchos::RCP<Vectors> result = Access::placeOf(z, workspace);
      apply(*Access::unwrap(Teuchos::rcpFromRef(r), workspace), *result);
      Access::copyBack(*result, z);
    };
  }

  std::shared_ptr<State> state_;
};

}  // namespace Wing::Details

#endif
