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
  int window = 8;  ///< zero for the default of the method
  ParameterList otherOptions{};
  /// The window is the most that the default grows to, and the list leaves it to Wing.
  bool isUsualWindow = false;

  bool isBare() const { return method.empty(); }
  std::string label() const;
  RCP<ParameterList> toList() const;
};

/// The bare solver, with a window of 0; then each method with each window. Both are lists with
/// commas, and the methods may be "all".
std::vector<GuessChoice> guessChoices(const std::string& methods, const std::string& windows,
                                      const ParameterList& otherOptions = {});

struct SolverChoice {
  std::string name = "CG";
  /// Relative to the norm of b, for the solvers that offer this; else to the initial residual.
  double tolerance = 1e-8;
  /// Belos parameters that override ours.
  ParameterList parameters{};
  /// The side of the preconditioner. Without it, the one that suits the solver.
  std::optional<bool> isLeft{};
};

struct Tally {
  long long solves = 0;
  long long iterations = 0;
  long long unconverged = 0;
  double seconds = 0;        ///< of LinearProblem::setProblem and solve, on the slowest rank
  double wingSeconds = 0;    ///< the part of them under Wing's timers, on this rank
  double worstResidual = 0;  ///< the true one, over the norm of b
  double work = 0;           ///< by the cost model of the controller
  int coarseSize = 0;        ///< the largest
  long long builds = 0;      ///< of a SharedPreconditioner
  double buildSeconds = 0;

  double totalSeconds() const { return seconds + buildSeconds; }
  Tally& operator+=(const Tally& other);
};

/// For a table of tallies.
std::vector<std::string> tallyHeader();
std::vector<std::string> tallyRow(const GuessChoice& guess, const Tally& tally, const Tally& bare);

/// The preconditioner of one matrix. It is built once, and each solver that asks for it is charged
/// that time.
template <class Scalar>
struct SharedPreconditioner {
  /// Collective.
  void build();

  std::function<RCP<const OperatorOf<Scalar>>()> make;
  Details::Preconditioning kind = Details::Preconditioning::General;
  RCP<const OperatorOf<Scalar>> built{};
  std::optional<double> seconds{};  ///< on the slowest rank
};

template <class Scalar>
class MeteredSolverOf {
 public:
  using Vectors = MVOf<Scalar>;
  using Action = RCP<const OperatorOf<Scalar>>;
  using Shared = std::shared_ptr<SharedPreconditioner<Scalar>>;

  MeteredSolverOf(SolverChoice solver, GuessChoice guess);

  /// A new manager without an operator, for systems of another size. The total stays.
  void renew();

  /// The preconditioner may be null. Its `kind` counts
  /// only for the tally's work.
  void setOperator(const Action& matrix, const Action& preconditioner,
                   Details::Preconditioning kind = Details::Preconditioning::General);
  /// Counts the builds. A wrapped solver decides on them, and a bare one builds for every `lag`-th
  /// matrix.
  void setOperatorToBuildFor(const Action& matrix, const Shared& preconditioner, int lag = 1);
  void releaseOperator() { setOperator(Teuchos::null, Teuchos::null); }
  bool hasOperator() const { return !matrix_.is_null(); }
  void setParameters(const RCP<ParameterList>& list) { manager_->setParameters(list); }
  /// In place of those of the SolverChoice.
  void replaceParameters(const ParameterList& parameters);
  /// From the x given.
  Tally solve(const RCP<const Vectors>& b, const RCP<Vectors>& x);

  const Tally& total() const { return total_; }

 private:
  using Wrapper = SolverManager<Scalar, Vectors, OperatorOf<Scalar>>;

  void setPreconditioner(const Action& preconditioner);
  /// Into the problem.
  void takeShared(Tally& tally);

  SolverChoice choice_;
  GuessChoice guess_;
  RCP<ManagerOf<Scalar>> manager_;
  bool preconditionsLeft_ = false;
  bool hasNewMatrix_ = false;
  double firstRate_ = 0;  // iterations for each digit
  Details::Krylov krylov_ = Details::Krylov::Other;
  Details::Preconditioning preconditioning_ = Details::Preconditioning::General;
  Action matrix_;
  Shared shared_;
  Action lagged_;  // of a bare solver, for the next matrices
  int age_ = 0;
  RCP<ProblemOf<Scalar>> problem_;
  Tally total_;
};

using MeteredSolver = MeteredSolverOf<double>;

}  // namespace Wing::Tools

#endif
