// A solve whose preconditioner Wing builds where that is due, and reuses where it is not.
#ifndef WING_REUSE_HPP
#define WING_REUSE_HPP

#include <functional>

#include "details/solve/Wing_Attempts.hpp"
#include "details/solve/Wing_Solve.hpp"

namespace Wing::Details {

/// Where Wing cannot look at the matrix. Returns the number of builds.
template <class MV>
int buildUnseen(const System<MV>& system) {
  PreconditionerSetup* const setup = system.setup();
  if (setup == nullptr) return 0;
  const bool wasMade = setup->request() == BuildRequest::Made;
  setup->acknowledge();
  if (setup->request() == BuildRequest::None) return wasMade ? 1 : 0;
  setup->build();
  setup->publish(/*updatesResidual=*/true);
  return 1;
}

/// All is collective.
template <class MV>
class ReusingSolve {
 public:
  /// With the preconditioner that the problem has at the time, whose rule it is given.
  using Solve = std::function<SolveResult(const StoppingRule&)>;

  /// Throws OutOfMemory.
  ReusingSolve(System<MV>& system, History<MV>& history)
      : system_(system),
        setup_(*system.setup()),
        history_(history),
        kept_(history.preconditioner()),
        kernels_(*system.b().getMap()) {
    std::vector<typename MV::dual_view_type> views(
        system.keys().traits().has(ManagerTraits::IgnoresProblemResidual) ? 3 : 2);
    allocateTogether(kernels_.comm(), [&] {
      for (auto& view : views) view = {"Wing::Reuse::vector", kernels_.rows(), columns()};
      diagonal_ = kept_.diagonal.size() == kernels_.rows()
                      ? kept_.diagonal
                      : Storage("Wing::Reuse::diagonal", kernels_.rows());
    });
    x0_ = MV(system.x().getMap(), views[0]);
    r_ = MV(system.b().getMap(), views[1]);
    if (views.size() > 2) r0_ = MV(system.b().getMap(), views[2]);
  }

  SolveResult run(const Solve& solve) {
    const bool wasMade = setup_.request() == BuildRequest::Made;
    const MatrixChange change = compareMatrices();
    setup_.acknowledge();
    const bool isCallers = setup_.request() == BuildRequest::None;
    if (!isCallers) setup_.restore(kept_.objects);
    if (isCallers && !change.canServe) keep(/*isNewMatrix=*/true);
    StoppingRule rule = system_.readRule();
    const bool isRefused = change.isOld && !mayReuse(rule);
    bool builds = !isCallers && (isRefused || isBuildDue(history_.rebuilds(), change, price()));

    std::optional<SolveResult> solved;
    std::optional<int> lost;
    try {
      if (!builds && change.isOld) solved = solveOnOld(solve, rule, change.isNew);
    } catch (const OldPreconditionerFailed& failure) {
      kernels_.copy(system_.x(), x0_);
      system_.publishX();
      lost = failure.iterations;
      history_.rebuilds() =
          afterOldSolve(history_.rebuilds(), {static_cast<double>(*lost)}, change.isNew, price());
      builds = true;
    }
    if (builds) {
      kept_.builtFor = {};  // in case it throws
      setup_.build();
      keep(change.isNew && !lost);
      rule = system_.readRule();
    }
    if (!solved) solved = solveOnFresh(solve, rule);
    if (lost) solved->addLost(*lost);
    solved->report.builds = builds || wasMade ? 1 : 0;
    solved->report.buildsSaved = (change.isNew ? 1 : 0) - solved->report.builds;
    return *solved;
  }

 private:
  using Kernels = ColumnKernels<MV>;
  using Storage = typename Kernels::Storage;

  std::size_t columns() const { return system_.b().getNumVectors(); }
  double price() const { return priceOfBuild(history_.probe().preconditioning()); }
  bool mayReuse(const StoppingRule& rule) const {
    return history_.options().reuse() == Reuse::Automatic && rule.ignoresPreconditioner();
  }

  MatrixChange compareMatrices() {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    const BuildRequest request = setup_.request();
    matrix_ = {request == BuildRequest::Unknown ? operatorsOf(system_).apply : nullptr, kernels_,
               x0_, r_};
    const bool isKept = request != BuildRequest::Made && matrix_.hasLayoutOf(kept_.builtFor) &&
                        setup_.canServe(kept_.objects) &&
                        (request != BuildRequest::None || setup_.isInProblem(kept_.objects));
    MatrixChange change{!kernels_.holdsOnAnyRank(!isKept),
                        request == BuildRequest::New || request == BuildRequest::Saved,
                        request == BuildRequest::New || request == BuildRequest::Made};
    if (request == BuildRequest::Unknown) {
      change.isOld = !matrix_.isSameAs(kept_.builtFor);
      change.isNew = !matrix_.isSameAs(kept_.lastSolved) || !change.canServe;
    }
    kept_.lastSolved = matrix_;
    if (!change.canServe || !change.isOld || !change.isNew) return change;
    findDiagonal(system_.blocks(), kernels_, r_);
    std::vector<double> outliers{countOutlyingRows(typename Kernels::Exec(), kernels_.rows(),
                                                   kernels_.read(r_, 0), diagonal_.data(),
                                                   Constants::outlyingChange)};
    kernels_.reduce(outliers);
    change.outliers = outliers[0];
    holdsDiagonal_ = true;
    return change;
  }

  /// The problem has got a new preconditioner.
  void keep(bool isNewMatrix) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    if (!holdsDiagonal_) findDiagonal(system_.blocks(), kernels_, r_);
    kernels_.copy(diagonal_.data(), kernels_.read(r_, 0));
    kept_ = {setup_.keep(), matrix_, matrix_, diagonal_};
    history_.rebuilds() = afterBuild(history_.rebuilds(), isNewMatrix, price());
  }

  /// The caller's x, and its residual.
  struct Start {
    std::vector<ColumnResiduals> columns;
    Teuchos::RCP<const MV> residual;
  };

  Start findStart(const StoppingRule& rule) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    const bool isShared = !rule.has(ManagerTraits::IgnoresProblemResidual);
    if (!isShared) findResidual(system_, kernels_, system_.x(), r0_);
    Start start{{}, isShared ? system_.initialResidual() : Teuchos::rcpFromRef(r0_).getConst()};
    typename Kernels::Sources vectors;
    for (std::size_t j = 0; j < columns(); ++j) {
      vectors.insert(vectors.end(),
                     {kernels_.read(system_.b(), j), kernels_.read(*start.residual, j)});
    }
    const std::vector<double> norms = kernels_.norms(vectors);
    for (std::size_t j = 0; j < columns(); ++j) {
      const ResidualNorms callers{norms[2 * j + 1], norms[2 * j + 1]};
      start.columns.push_back({norms[2 * j], false, callers, callers, {}});
    }
    return start;
  }

  PreconditionedSolve measure(const StoppingRule& rule, const Start& start,
                              const SolveResult& solved) {
    const Teuchos::TimeMonitor monitor(history_.timer(Phase::Guard));
    const SolveReport& report = solved.report;
    PreconditionedSolve measured{static_cast<double>(report.iterations - report.checkIterations),
                                 static_cast<double>(report.checkIterations)};
    measured.wasDeflated = report.deflation == Deflation::Used;
    measured.converged = report.converged;
    const Given<MV> given{system_,     rule, kernels_,       operatorsOf(system_),
                          system_.b(), {},   start.residual, {}};
    const std::vector<TrueResidual> ends = trueResiduals(given, history_.probe(), system_.x(), r_);
    for (std::size_t j = 0; j < columns(); ++j) {
      const double before = start.columns[j].callers.plain;
      measured.converged = measured.converged && isFinite(ends[j].norm + before);
      if (!measured.converged) return measured;
      measured.gap = std::max(measured.gap, ratio(ends[j].norm, targetOf(rule, start.columns[j])));
      measured.digits =
          std::max(measured.digits, digitsBetween(before, ends[j].norm) - solved.gain);
    }
    measured.smallRows = StartingPoint(rule, start.columns).scaledResidualRatio(ends).value_or(0);
    return measured;
  }

  SolveResult solveOnFresh(const Solve& solve, const StoppingRule& rule) {
    setup_.publish(/*updatesResidual=*/!rule.ignoresPreconditioner());
    if (!mayReuse(rule) || !isMeasuring(history_.rebuilds())) return solve(rule);
    const Start start = findStart(rule);
    SolveResult solved = solve(rule);
    history_.rebuilds() = afterFreshSolve(history_.rebuilds(), measure(rule, start, solved));
    return solved;
  }

  SolveResult solveOnOld(const Solve& solve, StoppingRule rule, bool isNewMatrix) {
    const Start start = findStart(rule);
    setup_.publish(/*updatesResidual=*/false);
    holdsDiagonal_ = false;
    rule.hasOldPreconditioner = true;
    rule.fewerIterations =
        mostIterations(history_.rebuilds(), digitsOf(rule, start.columns).fromCallersX, price());
    kernels_.copy(x0_, system_.x());
    SolveResult solved = solve(rule);
    const PreconditionedSolve measured = measure(rule, start, solved);
    if (solved.result != Belos::Converged && system_.wasStopped()) return solved;
    if (!isAccurate(history_.rebuilds(), measured))
      throw OldPreconditionerFailed{solved.report.iterations};
    // A solve from a guess has been held against fresh ones already.
    if (solved.report.iterationsSaved == 0 && history_.rebuilds().fresh.count > 0) {
      solved.report.iterationsSaved =
          std::min(history_.rebuilds().fresh.rate() * measured.digits - measured.iterations, 0.0);
    }
    history_.rebuilds() = afterOldSolve(history_.rebuilds(), measured, isNewMatrix, price());
    return solved;
  }

  System<MV>& system_;
  PreconditionerSetup& setup_;
  History<MV>& history_;
  KeptPreconditioner<MV>& kept_;
  Kernels kernels_;
  MV x0_;  // the caller's x
  MV r0_;  // its residual, for a manager that does not share that
  MV r_;
  bool holdsDiagonal_ = false;  // r_
  Storage diagonal_;
  MatrixRecord<MV> matrix_;
};

}  // namespace Wing::Details

#endif
