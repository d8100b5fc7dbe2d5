// Whether an exception has come out of the problem's operator or preconditioners.
#ifndef WING_THROWWATCH_HPP
#define WING_THROWWATCH_HPP

#include <Tpetra_BlockCrsMatrix.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "details/adapters/Wing_Substitution.hpp"

namespace Wing::Details {

/// While it lives the manager finds Flagging operators in the problem. They leave it for the time
/// of each application, so the caller's code finds what it has put there.
template <class Types>
class ThrowWatch {
  using Problem = typename Types::Problem;
  using Members = MembersOf<Problem>;
  using OP = typename Types::OP;
  using Access = typename Types::Access;

 public:
  ThrowWatch(Problem& problem, std::shared_ptr<ThrowFlag> flag)
      : problem_(problem),
        flag_(std::move(flag)),
        matrix_(flagging(problem.*Members::matrix)),
        left_(flagging(problem.*Members::left)),
        right_(flagging(problem.*Members::right)) {
    flag_->around = [this] { exchange(); };
    exchange();
  }
  ThrowWatch(const ThrowWatch&) = delete;
  ThrowWatch& operator=(const ThrowWatch&) = delete;
  ~ThrowWatch() {
    exchange();
    flag_->around = nullptr;  // a manager may have kept an operator
  }

 private:
  /// Tpetra's own matrices throw nothing of Belos, and stay for a status test that casts them.
  Teuchos::RCP<const OP> flagging(const Teuchos::RCP<const OP>& op) const {
    if constexpr (Access::makesOperators) {
      if (op.is_null()) return op;
      const auto* const matrix = Access::unwrapOperator(*op);
      if (!isExactly<Tpetra::CrsMatrix>(matrix) && !isExactly<Tpetra::BlockCrsMatrix>(matrix)) {
        return Teuchos::rcp(new Flagging<OP>(op, flag_));
      }
    }
    return op;
  }

  void exchange() {
    matrix_.swap(problem_.*Members::matrix);
    left_.swap(problem_.*Members::left);
    right_.swap(problem_.*Members::right);
  }

  Problem& problem_;
  std::shared_ptr<ThrowFlag> flag_;
  Teuchos::RCP<const OP> matrix_;
  Teuchos::RCP<const OP> left_;
  Teuchos::RCP<const OP> right_;
};

}  // namespace Wing::Details

#endif
