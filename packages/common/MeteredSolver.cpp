#include "common/MeteredSolver.hpp"

#include <BelosPseudoBlockStochasticCGSolMgr.hpp>
#include <BelosRCGSolMgr.hpp>

#include "common/Terminal.hpp"
#include "details/control/Wing_Constants.hpp"
#include "details/control/Wing_Rebuilds.hpp"
#include "details/history/Wing_Timers.hpp"
#include "details/managers/Wing_ManagerTable.hpp"
#include "details/options/Wing_MethodTable.hpp"
#include "details/window/Wing_Operators.hpp"

namespace Wing::Tools {
namespace {

double secondsInWing() {
  double seconds = 0;
  for (const char* name : Details::timerNames) {
    const auto timer = Teuchos::TimeMonitor::lookupCounter(name);
    if (!timer.is_null()) seconds += timer->totalElapsedTime();
  }
  return seconds;
}

template <class Scalar>
RCP<ManagerOf<Scalar>> create(const std::string& name, const RCP<ParameterList>& list) {
  if constexpr (std::is_same_v<Scalar, double>) {
    return createManager(name, list);
  } else {
    return Belos::SolverFactory<Scalar, MVOf<Scalar>, OperatorOf<Scalar>>().create(name, list);
  }
}

template <class Scalar>
RCP<ParameterList> listFor(const SolverChoice& solver) {
  const auto valid = create<Scalar>(solver.name, Teuchos::parameterList())->getValidParameters();
  auto list = Teuchos::parameterList();
  const auto offer = [&](const char* key, const auto& value) {
    if (!valid.is_null() && valid->isParameter(key)) list->set(key, value);
  };
  offer("Convergence Tolerance", solver.tolerance);
  offer("Rel RHS Err", solver.tolerance);
  offer("Rel Mat Err", 0.0);
  offer("Maximum Iterations", 20000);
  offer("Maximum Restarts", 200);
  if (Teuchos::StrUtils::allCaps(solver.name).rfind("TPETRA", 0) != 0) {
    offer("Implicit Residual Scaling", std::string("Norm of RHS"));
    offer("Explicit Residual Scaling", std::string("Norm of RHS"));
  }
  list->setParameters(solver.parameters);
  // Pseudo-block CG does not check the first list that it gets.
  if (!valid.is_null() && valid->numParams() > 0) solver.parameters.validateParameters(*valid, 0);
  return list;
}

Details::SolveCounts countsOf(const SolveReport& solve, bool hasNewMatrix) {
  using Guess = Details::SolveCounts::Guess;
  using Coarse = Details::SolveCounts::Coarse;
  const ColumnReport& column = solve.columns.front();
  const Guess unformed = column.stored ? Guess::Stored : Guess::None;
  const Coarse coarse = hasNewMatrix ? Coarse::NewMatrix : Coarse::SameMatrix;
  return {static_cast<double>(solve.iterations),
          std::isnan(column.residualAfter) ? unformed : Guess::Formed,
          solve.projection == Projection::Galerkin ? Details::Criterion::Energy
                                                   : Details::Criterion::Residual,
          static_cast<std::size_t>(column.pairs),
          solve.refreshed,
          solve.coarseSize > 0 ? coarse : Coarse::None};
}

/// On the slowest rank.
double secondsOf(const Teuchos::Comm<int>& comm, const std::function<void()>& action) {
  comm.barrier();
  const Details::Stopwatch stopwatch;
  action();
  const double own = stopwatch.seconds();
  double slowest = 0;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, own, Teuchos::outArg(slowest));
  return slowest;
}

/// NaN wins.
double worse(double a, double b) {
  return std::isnan(a) || a > b ? a : b;
}

}  // namespace

RCP<Manager> createManager(const std::string& name, const RCP<ParameterList>& list) {
  // Debian's factory does not offer these two.
  RCP<Manager> manager;
  if (name == "RCG") manager = rcp(new Belos::RCGSolMgr<double, MV, Operator>());
  if (name == "STOCHASTIC CG")
    manager = rcp(new Belos::PseudoBlockStochasticCGSolMgr<double, MV, Operator>());
  if (manager.is_null()) return Belos::SolverFactory<double, MV, Operator>().create(name, list);
  manager->setParameters(list);
  return manager;
}

std::vector<std::string> methodNames() {
  std::vector<std::string> names;
  for (const Details::MethodEntry& entry : Details::methodTable()) {
    if (entry.create != nullptr) names.emplace_back(entry.name);
  }
  return names;
}

std::string GuessChoice::label() const {
  const auto* const deflation = otherOptions.getPtr<std::string>("Deflation");
  if (isBare()) return "None";
  return deflation != nullptr && *deflation == "Never" ? method + " undeflated" : method;
}

RCP<ParameterList> GuessChoice::toList() const {
  auto list = Teuchos::parameterList(otherOptions);
  list->set("Method", method);
  if (window != 0 && !isUsualWindow) list->set("Window Size", window);
  return list;
}

Tally& Tally::operator+=(const Tally& other) {
  solves += other.solves;
  iterations += other.iterations;
  unconverged += other.unconverged;
  seconds += other.seconds;
  work += other.work;
  wingSeconds += other.wingSeconds;
  worstResidual = worse(worstResidual, other.worstResidual);
  coarseSize = std::max(coarseSize, other.coarseSize);
  builds += other.builds;
  buildSeconds += other.buildSeconds;
  return *this;
}

std::vector<GuessChoice> guessChoices(const std::string& methods, const std::string& windows,
                                      const ParameterList& otherOptions) {
  using Teuchos::StrUtils;
  std::vector<GuessChoice> choices{{"", 0}};
  const std::vector<std::string> known = methodNames();
  for (std::string method : methods == "all" ? known : splitAtCommas("method", methods)) {
    for (const std::string& name : known) {
      if (StrUtils::allCaps(name) == StrUtils::allCaps(method)) method = name;
    }
    for (const std::string& text : splitAtCommas("window", windows)) {
      const double window = parseNumber("window", text);
      if (window != std::floor(window) || window < 1 || window > 64) {
        throw std::invalid_argument("--window is " + text +
                                    ", but must be a whole number from 1 to 64");
      }
      const bool isUsual = method == known.front() && window == Details::Options(0).windowSize() &&
                           !otherOptions.isParameter("Window Size");
      const GuessChoice choice{method, static_cast<int>(window), otherOptions, isUsual};
      createInitialGuess<MV>(choice.toList());  // checks it
      if (StrUtils::allCaps(method) != "NONE") choices.push_back(choice);
    }
  }
  return choices;
}

std::vector<std::string> tallyHeader() {
  return {"method", "window", "iterations", "fewer", "seconds", "faster", "worst residual", ""};
}

std::vector<std::string> tallyRow(const GuessChoice& guess, const Tally& tally, const Tally& bare) {
  const double fewer = static_cast<double>(bare.iterations) / static_cast<double>(tally.iterations);
  return {guess.isBare() ? "None (bare)" : guess.method,
          guess.isBare() ? "-" : std::to_string(guess.window),
          std::to_string(tally.iterations),
          tally.iterations > 0 ? format("%.2fx", fewer) : "-",
          format("%.4f", tally.totalSeconds()),
          format("%.2fx", bare.totalSeconds() / tally.totalSeconds()),
          format("%.2e", tally.worstResidual),
          tally.unconverged > 0 ? std::to_string(tally.unconverged) + " not converged" : ""};
}

template <class Scalar>
void SharedPreconditioner<Scalar>::build() {
  if (!seconds) seconds = secondsOf(*Tpetra::getDefaultComm(), [&] { built = make(); });
}

template <class Scalar>
MeteredSolverOf<Scalar>::MeteredSolverOf(SolverChoice solver, GuessChoice guess)
    : choice_(std::move(solver)), guess_(std::move(guess)) {
  renew();
}

template <class Scalar>
void MeteredSolverOf<Scalar>::renew() {
  manager_ = create<Scalar>(choice_.name, listFor<Scalar>(choice_));
  // By its type, since a manager has many names.
  const Details::ManagerTraits& traits = Details::traitsOfManager(typeid(*manager_.get()));
  krylov_ = traits.krylov;
  preconditionsLeft_ =
      choice_.isLeft.value_or(krylov_ == Details::Krylov::ConjugateGradients ||
                              traits.has(Details::ManagerTraits::LeftPreconditioned));
  if (!guess_.isBare()) manager_ = wrap(manager_, guess_.toList());
  matrix_ = Teuchos::null;
  age_ = 0;
}

template <class Scalar>
void MeteredSolverOf<Scalar>::replaceParameters(const ParameterList& parameters) {
  choice_.parameters = parameters;
  setParameters(listFor<Scalar>(choice_));
}

template <class Scalar>
void MeteredSolverOf<Scalar>::setOperator(const Action& matrix, const Action& preconditioner,
                                          Details::Preconditioning kind) {
  matrix_ = matrix;
  preconditioning_ = kind;
  hasNewMatrix_ = true;
  if (!problem_.is_null()) *problem_ = ProblemOf<Scalar>();  // the manager still holds it
  problem_ = rcp(new ProblemOf<Scalar>());  // a used one keeps its residual, on the old map
  problem_->setOperator(matrix);
  setPreconditioner(preconditioner);
  shared_.reset();
  if (hasOperator()) manager_->setProblem(problem_);
}

template <class Scalar>
void MeteredSolverOf<Scalar>::setOperatorToBuildFor(const Action& matrix,
                                                    const Shared& preconditioner, int lag) {
  setOperator(matrix, age_ > 0 ? lagged_ : Teuchos::null, preconditioner->kind);
  if (age_ == 0) shared_ = preconditioner;
  if (guess_.isBare()) age_ = (age_ + 1) % lag;
}

template <class Scalar>
void MeteredSolverOf<Scalar>::setPreconditioner(const Action& preconditioner) {
  preconditionsLeft_ ? problem_->setLeftPrec(preconditioner)
                     : problem_->setRightPrec(preconditioner);
}

template <class Scalar>
void MeteredSolverOf<Scalar>::takeShared(Tally& tally) {
  shared_->build();
  // An object of its own, since Wing takes one that another solver has got for one rebuilt in
  // place.
  const auto apply = [m = shared_->built](const Vectors& r, Vectors& z, Belos::ETrans mode) {
    Belos::OperatorTraits<Scalar, Vectors, OperatorOf<Scalar>>::Apply(*m, r, z, mode);
  };
  const Action own = rcp(new Details::FunctionOperator<OperatorOf<Scalar>>(shared_->built, apply));
  setPreconditioner(own);
  lagged_ = age_ > 0 ? own : Teuchos::null;
  tally.builds += 1;
  tally.buildSeconds += *shared_->seconds;
}

template <class Scalar>
Tally MeteredSolverOf<Scalar>::solve(const RCP<const Vectors>& b, const RCP<Vectors>& x) {
  auto* const wrapped = dynamic_cast<Wrapper*>(manager_.get());
  Tally tally;
  tally.solves = 1;
  double secondsInSetup = 0;
  std::function<void(ProblemOf<Scalar>&)> setup;
  if (shared_) {
    setup = [&](ProblemOf<Scalar>& /*problem*/) {
      secondsInSetup += secondsOf(*b->getMap()->getComm(), [&] { takeShared(tally); });
    };
  }
  if (wrapped != nullptr) {
    wrapped->setPreconditionerSetup(setup);
  } else if (shared_) {
    takeShared(tally);
    shared_.reset();
  }
  tally.wingSeconds = -secondsInWing();
  tally.seconds = secondsOf(*b->getMap()->getComm(), [&] {
    problem_->setProblem(x, b);
    tally.unconverged = manager_->solve() == Belos::Converged ? 0 : 1;
  });
  if (wrapped != nullptr) wrapped->setPreconditionerSetup({});  // which refers to these locals
  tally.seconds -= secondsInSetup;
  tally.wingSeconds += secondsInWing();
  tally.iterations =
      wrapped != nullptr ? wrapped->getReport().last.iterations : manager_->getNumIters();
  Details::SolveCounts counts{static_cast<double>(tally.iterations)};
  if (wrapped != nullptr) {
    tally.coarseSize = wrapped->getReport().last.coarseSize;
    counts = countsOf(wrapped->getReport().last, std::exchange(hasNewMatrix_, false));
  }
  const bool isPreconditioned = problem_->isLeftPrec() || problem_->isRightPrec();
  Details::CostModel costs{Details::entriesPerRow<Vectors>(matrix_.get(), b->getGlobalLength()),
                           isPreconditioned ? preconditioning_ : Details::Preconditioning::None,
                           krylov_, Details::backendOf<Vectors>};
  // The first solve is bare, whatever the guess.
  if (total_.solves == 0)
    firstRate_ = counts.iterations / std::max(Details::digitsBetween(1, choice_.tolerance), 1.0);
  costs.iterationsPerDigit = firstRate_;
  tally.work = costs.total(counts) +
               (tally.coarseSize > 0 && total_.coarseSize == 0 ? costs.coarseSetUp() : 0);
  if (isPreconditioned) {
    tally.work += static_cast<double>(tally.builds) * Details::priceOfBuild(preconditioning_) *
                  costs.iteration(0);
  }

  const std::vector<double> residuals = residualNorms(*matrix_, *x, *b);
  const std::vector<double> scales = norms(*b);
  for (std::size_t j = 0; j < scales.size(); ++j) {
    tally.worstResidual =
        worse(tally.worstResidual, residuals[j] / (scales[j] > 0 ? scales[j] : 1));
  }
  total_ += tally;
  return tally;
}

template struct SharedPreconditioner<double>;
template class MeteredSolverOf<double>;
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
template struct SharedPreconditioner<Complex>;
template class MeteredSolverOf<Complex>;
#endif

}  // namespace Wing::Tools
