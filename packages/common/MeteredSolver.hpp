// A Belos solver, bare or wrapped, that counts and times its solves and checks each one.
#ifndef WING_COMMON_METEREDSOLVER_HPP
#define WING_COMMON_METEREDSOLVER_HPP

#include "common/Types.hpp"

namespace Wing::Tools {

/// From Belos's factory.
RCP<Manager> createManager(const std::string& name, const RCP<ParameterList>& list);

/// The values of "Method" but "None", the default first.
std::vector<std::string> methodNames();

/// A method and its window. Without a method the solver is bare.
struct GuessChoice {
  std::string method;
  int window = 8;
  ParameterList otherOptions{};

  bool isBare() const { return method.empty(); }
  /// The method, or "bare".
  std::string label() const { return isBare() ? "bare" : method; }
  RCP<ParameterList> toList() const;
};

struct SolverChoice {
  std::string name = "CG";
  /// Relative to the norm of b, for the solvers that offer this; else to the initial residual.
  double tolerance = 1e-8;
  /// Belos parameters that override ours.
  ParameterList parameters{};
};

struct Tally {
  long long solves = 0;
  long long iterations = 0;
  long long unconverged = 0;
  double seconds = 0;        ///< of LinearProblem::setProblem and solve, on the slowest rank
  double wingSeconds = 0;    ///< the part of them under Wing's timers, on this rank
  double worstResidual = 0;  ///< the true one, over the norm of b

  Tally& operator+=(const Tally& other);
};

class MeteredSolver {
 public:
  MeteredSolver(const SolverChoice& solver, const GuessChoice& guess);

  /// The preconditioner may be null. It goes on the side that suits the solver.
  void setOperator(const RCP<const Operator>& matrix, const RCP<const Operator>& preconditioner);
  /// From the x given.
  Tally solve(const RCP<const MV>& b, const RCP<MV>& x);

  const Tally& total() const { return total_; }

 private:
  RCP<Manager> manager_;
  RCP<const Operator> matrix_;
  RCP<Problem> problem_;
  bool preconditionsLeft_;
  Tally total_;
};

}  // namespace Wing::Tools

#endif
