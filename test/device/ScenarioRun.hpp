// A Scenario on one of Tpetra's nodes.
#ifndef WING_TEST_SCENARIORUN_HPP
#define WING_TEST_SCENARIORUN_HPP

#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <Tpetra_Core.hpp>
#include <Wing.hpp>

#include "device/Scenario.hpp"

namespace Wing::Tests {

/// The namespace of the nodes depends on the release.
template <class Exec, template <class, class> class Wrapper, class OtherExec, class OtherMemory>
Wrapper<Exec, typename Exec::memory_space>* rebound(Wrapper<OtherExec, OtherMemory>* node);

template <class Exec>
using NodeOn =
    std::remove_pointer_t<decltype(rebound<Exec>(std::declval<Tpetra::Map<>::node_type*>()))>;

template <class Node>
class ScenarioRun {
  using Id = Tpetra::Map<>::global_ordinal_type;
  using Map = Tpetra::Map<int, Id, Node>;
  using MV = Tpetra::MultiVector<double, int, Id, Node>;
  using Operator = Tpetra::Operator<double, int, Id, Node>;
  using Matrix = Tpetra::CrsMatrix<double, int, Id, Node>;
  using Manager = Belos::SolverManager<double, MV, Operator>;
  using Problem = Belos::LinearProblem<double, MV, Operator>;
  template <class T>
  using RCP = Teuchos::RCP<T>;

 public:
  explicit ScenarioRun(const Scenario& scenario) : scenario_(scenario) {}

  Records run() {
    const RCP<Manager> solver = makeSolver();
    const auto problem = Teuchos::rcp(new Problem());
    const auto jacobi = makeOperator([this](const MV& r, MV& z) {
      if (watch_ != nullptr) atApplications_.push_back(*watch_);
      z.elementWiseMultiply(1, *inverseDiagonal_.getVector(0), r, 0);
    });
    scenario_.iteration == Iteration::GmresRight ? problem->setRightPrec(jacobi)
                                                 : problem->setLeftPrec(jacobi);
    solver->setProblem(problem);
    auto* const wrapped = dynamic_cast<SolverManager<double, MV, Operator>*>(solver.get());
    // The diagonal follows the matrix by itself.
    if (wrapped != nullptr && scenario_.leavesBuilds)
      wrapped->setPreconditionerSetup([](Problem&) {});
    Records records;
    for (int step = 0; step < scenario_.solves; ++step) {
      if (step == 0 || is(Medium::Drifting)) problem->setOperator(assemble(step));
      if (step == scenario_.solves / 2) restart(*solver);
      setSource(*problem->getOperator(), step);
      problem->setProblem(Teuchos::rcpFromRef(x_), Teuchos::rcpFromRef(b_));
      records.push_back(solve(*solver));
      records.back().residual = trueResidual(*problem);
    }
    return records;
  }

 private:
  static constexpr Id side = 24;

  class Function final : public Operator {
   public:
    Function(RCP<const Map> map, std::function<void(const MV&, MV&)> action)
        : map_(std::move(map)), action_(std::move(action)) {}

    RCP<const Map> getDomainMap() const override { return map_; }
    RCP<const Map> getRangeMap() const override { return map_; }
    void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, double /*alpha*/,
               double /*beta*/) const override {
      action_(x, y);
    }

   private:
    RCP<const Map> map_;
    std::function<void(const MV&, MV&)> action_;
  };

  RCP<const Operator> makeOperator(const std::function<void(const MV&, MV&)>& action) const {
    return Teuchos::rcp(new Function(map_, action));
  }

  bool is(Medium medium) const { return scenario_.medium == medium; }

  void restart(Manager& solver) const {
    auto* const wrapped = dynamic_cast<SolverManager<double, MV, Operator>*>(&solver);
    if (wrapped == nullptr || scenario_.checkpoint.empty()) return;
    wrapped->getInitialGuess()->save(scenario_.checkpoint);
    wrapped->setInitialGuess(createInitialGuess<MV>(scenario_.guess));
    wrapped->getInitialGuess()->load(scenario_.checkpoint);
  }

  RCP<Manager> makeSolver() const {
    const bool isLeft = scenario_.iteration == Iteration::GmresLeft;
    const auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", Scenario::tolerance);
    list->set("Implicit Residual Scaling", "Norm of RHS");
    RCP<Manager> solver;
    if (scenario_.iteration == Iteration::Cg) {
      solver = Teuchos::rcp(new Belos::PseudoBlockCGSolMgr<double, MV, Operator>());
    } else {
      if (isLeft) list->set("Explicit Residual Scaling", "Norm of RHS");
      solver = Teuchos::rcp(new Belos::PseudoBlockGmresSolMgr<double, MV, Operator>());
    }
    solver->setParameters(list);
    if (scenario_.guess.numParams() > 0) solver = wrap(solver, scenario_.guess);
    return solver;
  }

  template <class Entry>
  void fill(MV& v, const Entry& entry) const {
    const auto view = v.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (std::size_t j = 0; j < view.extent(1); ++j) {
      for (std::size_t i = 0; i < view.extent(0); ++i) {
        view(i, j) = entry(map_->getGlobalElement(static_cast<int>(i)), static_cast<double>(j));
      }
    }
  }

  static bool isOnEdge(Id i) { return (i + 1) % side <= 1 || i < side || i >= side * (side - 1); }

  bool isEmpty(Id i) const { return is(Medium::ZeroRows) && isOnEdge(i); }

  double unit(Id i) const { return is(Medium::UnevenRows) && 2 * i < side * side ? 1e3 : 1; }

  std::map<Id, double> row(Id i, int step) const {
    if (is(Medium::Walled) && isOnEdge(i)) return {{i, 1}};
    if (isEmpty(i)) return {{i, 0}};
    std::map<Id, double> entries{{i, is(Medium::Singular) ? 0 : 0.01}};
    for (const Id j : {i - side, i - 1, i + 1, i + side}) {
      if (j < 0 || j >= side * side || (j / side != i / side && j % side != i % side)) continue;
      const double weight = 2 + std::sin(0.02 * static_cast<double>(i + j) + 0.05 * step);
      if (!isEmpty(j)) entries[j] = -weight;
      entries[i] += weight;
    }
    for (auto& [j, value] : entries) value *= unit(i) * unit(j);
    return entries;
  }

  RCP<const Operator> assemble(int step) {
    fill(inverseDiagonal_,
         [&](Id i, double /*column*/) { return isEmpty(i) ? 1 : 1 / row(i, step)[i]; });
    inverseDiagonal_.getLocalViewDevice(Tpetra::Access::ReadOnly);
    const auto a = Teuchos::rcp(new Matrix(map_, 5));
    for (Id i = map_->getMinGlobalIndex(); i <= map_->getMaxGlobalIndex(); ++i) {
      for (const auto& [j, value] : row(i, step)) a->insertGlobalValues(i, 1, &value, &j);
    }
    a->fillComplete();
    if (is(Medium::Blocks)) return asBlocks(*a);
    if (!is(Medium::MatrixFree) && !is(Medium::ReadsFromHost)) return a;
    return makeOperator([this, a](const MV& x, MV& y) {
      a->apply(x, y);
      if (is(Medium::ReadsFromHost)) read_ = *x.getLocalViewDevice(Tpetra::Access::ReadOnly).data();
    });
  }

  static RCP<const Operator> asBlocks(const Matrix& a) {
    const auto blocks =
        Teuchos::rcp(new Tpetra::BlockCrsMatrix<double, int, Id, Node>(*a.getCrsGraph(), 1));
    Kokkos::deep_copy(blocks->getValuesDeviceNonConst(), a.getLocalMatrixDevice().values);
    return blocks;
  }

  /// Both vectors end in the node's memory, so that the counts hold no copy of them.
  void setSource(const Operator& a, int step) {
    fill(b_, [&](Id i, double column) {
      if (isEmpty(i)) return 0.0;
      const auto at = static_cast<double>(i);
      return unit(i) * std::sin(scenario_.source == Source::Rough
                                    ? (step + 1 + column / 3) * at * at
                                    : (1 + column + 0.01 * step) * at / 90);
    });
    if (is(Medium::Singular)) a.apply(MV(b_, Teuchos::Copy), b_);
    if (is(Medium::Walled)) {
      const auto b = b_.getLocalViewHost(Tpetra::Access::ReadOnly);
      fill(x_, [&](Id i, double j) {
        return isOnEdge(i) ? b(map_->getLocalElement(i), static_cast<std::size_t>(j)) : 0;
      });
    }
    if (is(Medium::ZeroRows)) {
      fill(x_, [&](Id i, double /*column*/) { return isEmpty(i) ? std::sin(step + 1.0) : 0; });
    }
    x_.getLocalViewDevice(Tpetra::Access::ReadOnly);
    b_.getLocalViewDevice(Tpetra::Access::ReadOnly);
  }

  SolveRecord solve(Manager& solver) {
    atApplications_.clear();
    const KokkosWatch watch;
    watch_ = &watch;
    SolveRecord record{};
    record.report.converged = solver.solve() == Belos::Converged;
    watch_ = nullptr;
    record.total = watch;
    record.report.iterations = solver.getNumIters();
    if (const auto* wrapped = dynamic_cast<SolverManager<double, MV, Operator>*>(&solver)) {
      record.report = wrapped->getReport().last;
    }
    if (const auto half = static_cast<std::size_t>(record.report.iterations / 2); half >= 3) {
      const auto middle = atApplications_.end() - static_cast<std::ptrdiff_t>(half);
      record.ofIteration = middle[0].plus(-1, middle[-1]);
    }
    return record;
  }

  double trueResidual(const Problem& problem) const {
    MV r(b_, Teuchos::Copy);
    problem.getOperator()->apply(x_, r);
    r.update(1, b_, -1);
    if (scenario_.iteration == Iteration::GmresLeft) {
      problem.getLeftPrec()->apply(MV(r, Teuchos::Copy), r);
    }
    double worst = 0;
    for (std::size_t j = 0; j < scenario_.columns; ++j) {
      const double ratio = r.getVector(j)->norm2() / b_.getVector(j)->norm2();
      if (!(ratio <= worst)) worst = ratio;
    }
    return worst;
  }

  const Scenario& scenario_;
  RCP<const Map> map_ = Teuchos::rcp(new Map(side * side, 0, Tpetra::getDefaultComm()));
  MV x_{map_, scenario_.columns};
  MV b_{map_, scenario_.columns};
  MV inverseDiagonal_{map_, 1};
  const KokkosWatch* watch_ = nullptr;
  std::vector<KokkosCounts> atApplications_;  // of the preconditioner
  volatile double read_ = 0;
};

}  // namespace Wing::Tests

#endif
