#include "common/MeteredSolver.hpp"

#include <chrono>

namespace Wing::Tools {

#ifdef WING_REGISTERS_MANAGERS
void registerManagers();
#endif

namespace {

double secondsInWing() {
  double seconds = 0;
  for (const char* name :
       {"Wing: Form guess", "Wing: Guard", "Wing: Store pair", "Wing: Refresh"}) {
    const auto timer = Teuchos::TimeMonitor::lookupCounter(name);
    if (!timer.is_null()) seconds += timer->totalElapsedTime();
  }
  return seconds;
}

RCP<ParameterList> listFor(const SolverChoice& solver) {
  const auto valid = createManager(solver.name, Teuchos::parameterList())->getValidParameters();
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
  return list;
}

bool isSymmetricSolver(const std::string& name) {
  const std::string capitals = Teuchos::StrUtils::allCaps(name);
  return capitals.find("CG") != std::string::npos || capitals == "MINRES" ||
         capitals == "FIXED POINT";
}

/// NaN wins.
double worse(double a, double b) {
  return std::isnan(a) || a > b ? a : b;
}

}  // namespace

RCP<Manager> createManager(const std::string& name, const RCP<ParameterList>& list) {
#ifdef WING_REGISTERS_MANAGERS
  registerManagers();
#endif
  return Belos::SolverFactory<double, MV, Operator>().create(name, list);
}

std::vector<std::string> methodNames() {
  std::vector<std::string> names;
  for (const Details::MethodEntry& entry : Details::methodTable()) {
    if (entry.create != nullptr) names.emplace_back(entry.name);
  }
  return names;
}

RCP<ParameterList> GuessChoice::toList() const {
  auto list = Teuchos::parameterList(otherOptions);
  list->set("Method", method);
  list->set("Window Size", window);
  return list;
}

Tally& Tally::operator+=(const Tally& other) {
  solves += other.solves;
  iterations += other.iterations;
  unconverged += other.unconverged;
  seconds += other.seconds;
  wingSeconds += other.wingSeconds;
  worstResidual = worse(worstResidual, other.worstResidual);
  return *this;
}

MeteredSolver::MeteredSolver(const SolverChoice& solver, const GuessChoice& guess)
    : manager_(createManager(solver.name, listFor(solver))),
      preconditionsLeft_(isSymmetricSolver(solver.name)) {
  if (!guess.isBare()) manager_ = wrap(manager_, guess.toList());
}

void MeteredSolver::setOperator(const RCP<const Operator>& matrix,
                                const RCP<const Operator>& preconditioner) {
  matrix_ = matrix;
  problem_ = rcp(new Problem());  // a used one keeps its residual, on the old map
  problem_->setOperator(matrix);
  if (preconditionsLeft_) {
    problem_->setLeftPrec(preconditioner);
  } else {
    problem_->setRightPrec(preconditioner);
  }
  manager_->setProblem(problem_);
}

Tally MeteredSolver::solve(const RCP<const MV>& b, const RCP<MV>& x) {
  using Clock = std::chrono::steady_clock;
  const auto* const wrapped = dynamic_cast<const Wrapped*>(manager_.get());
  const auto comm = b->getMap()->getComm();
  Tally tally;
  tally.solves = 1;
  tally.wingSeconds = -secondsInWing();
  comm->barrier();
  const Clock::time_point start = Clock::now();
  problem_->setProblem(x, b);
  tally.unconverged = manager_->solve() == Belos::Converged ? 0 : 1;
  const double seconds = std::chrono::duration<double>(Clock::now() - start).count();
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_MAX, seconds, Teuchos::outArg(tally.seconds));
  tally.wingSeconds += secondsInWing();
  tally.iterations =
      wrapped != nullptr ? wrapped->getReport().last.iterations : manager_->getNumIters();

  const std::vector<double> residuals = residualNorms(*matrix_, *x, *b);
  const std::vector<double> scales = norms(*b);
  for (std::size_t j = 0; j < scales.size(); ++j) {
    tally.worstResidual =
        worse(tally.worstResidual, residuals[j] / (scales[j] > 0 ? scales[j] : 1));
  }
  total_ += tally;
  return tally;
}

}  // namespace Wing::Tools
