// Other residuals and operators in the caller's LinearProblem, for one call of the manager.
#ifndef WING_SUBSTITUTION_HPP
#define WING_SUBSTITUTION_HPP

#include "details/adapters/Wing_BelosTypes.hpp"
#include "details/solve/Wing_System.hpp"

namespace Wing::Details {

/// Never made: it names the protected members of a problem.
template <class Problem>
struct MembersOf : Problem {
  static constexpr auto plain = &MembersOf::R0_user_;
  static constexpr auto preconditioned = &MembersOf::PR0_user_;
  static constexpr auto matrix = &MembersOf::A_;
  static constexpr auto left = &MembersOf::LP_;
  static constexpr auto right = &MembersOf::RP_;
};

/// Lasts as long as it lives. The problem's own setters would leave it unset, and setProblem would
/// apply the operator and the preconditioner once more, or nothing at all after setInitResVec.
template <class Types>
class Substitution {
  using Problem = typename Types::Problem;
  using Members = MembersOf<Problem>;
  using MV = typename Types::MV;
  using OP = typename Types::OP;
  using Access = typename Types::Access;
  using Vectors = typename Access::Vectors;

 public:
  Substitution(Problem& problem, const typename Access::Workspace& workspace,
               const ProblemOverrides<Vectors>& shown)
      : problem_(problem),
        workspace_(workspace),
        plain_(choose(shown.residual, Members::plain)),
        preconditioned_(choose(shown.preconditionedResidual, Members::preconditioned)),
        left_(choose(shown.left, Members::left)),
        right_(choose(shown.right, Members::right)) {
    exchange();
  }
  Substitution(const Substitution&) = delete;
  Substitution& operator=(const Substitution&) = delete;
  ~Substitution() { exchange(); }

 private:
  template <class Member>
  Teuchos::RCP<const MV> choose(const Teuchos::RCP<const Vectors>& ours, Member member) const {
    if (ours.is_null()) return problem_.*member;
    return Access::wrap(Teuchos::rcp_const_cast<Vectors>(ours), *problem_.getRHS());
  }

  template <class Member>
  Teuchos::RCP<const OP> choose(const Teuchos::RCP<const OperatorOf<Vectors>>& ours,
                                Member member) const {
    if (ours.is_null()) return problem_.*member;
    return Access::wrapOperator(ours, *problem_.getRHS(), workspace_);
  }

  void exchange() {
    plain_.swap(problem_.*Members::plain);
    preconditioned_.swap(problem_.*Members::preconditioned);
    left_.swap(problem_.*Members::left);
    right_.swap(problem_.*Members::right);
  }

  Problem& problem_;
  const typename Access::Workspace& workspace_;
  Teuchos::RCP<const MV> plain_;
  Teuchos::RCP<const MV> preconditioned_;
  Teuchos::RCP<const OP> left_;
  Teuchos::RCP<const OP> right_;
};

}  // namespace Wing::Details

#endif
