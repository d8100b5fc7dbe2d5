// The newest Belos has a last template parameter, for its dense matrices. This program stands in
// for it: the installed Belos goes by another name, and classes with those signatures take its
// place.
#define Belos InstalledBelos
#include <BelosLinearProblem.hpp>
#include <BelosOperatorT.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosSolverManager.hpp>
#include <BelosTpetraAdapter.hpp>
#undef Belos

#include <Tpetra_Core.hpp>

namespace Belos {

using namespace InstalledBelos;

struct DefaultDense {};

template <class Scalar, class MV, class Dense = DefaultDense>
struct MultiVecTraits : InstalledBelos::MultiVecTraits<Scalar, MV> {};

template <class Scalar, class MV, class OP, class Dense = DefaultDense>
struct LinearProblem : InstalledBelos::LinearProblem<Scalar, MV, OP> {
  using InstalledBelos::LinearProblem<Scalar, MV, OP>::LinearProblem;
};

template <class Scalar, class MV, class OP, class Dense = DefaultDense>
struct StatusTest {
  StatusType getStatus() const { return Undefined; }
};

template <class Scalar, class MV, class OP, class Dense = DefaultDense>
struct StatusTestCombo {
  enum ComboType { AND, OR, SEQ };
};

template <class Scalar, class MV, class OP, class Dense = DefaultDense>
struct SolverManager : virtual Teuchos::Describable {
  using Problem = LinearProblem<Scalar, MV, OP, Dense>;
  using Test = Teuchos::RCP<StatusTest<Scalar, MV, OP, Dense>>;
  using Combo = StatusTestCombo<Scalar, MV, OP, Dense>;
  using List = Teuchos::RCP<const Teuchos::ParameterList>;

  virtual ReturnType solve() = 0;
  virtual const Problem& getProblem() const = 0;
  virtual void setProblem(const Teuchos::RCP<Problem>& problem) = 0;
  virtual int getNumIters() const = 0;
  virtual Teuchos::RCP<SolverManager> clone() const { return {}; }
  virtual List getValidParameters() const { return {}; }
  virtual List getCurrentParameters() const { return {}; }
  virtual void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& /*list*/) {}
  virtual Scalar achievedTol() const { return 0; }
  virtual bool isLOADetected() const { return false; }
  virtual void reset(const ResetType /*type*/) {}
  virtual void setUserConvStatusTest(const Test& /*test*/,
                                     const typename Combo::ComboType& /*how*/) {}
  virtual void setDebugStatusTest(const Test& /*test*/) {}
};

}  // namespace Belos

#include "belos/Wing_SolverManager.hpp"

namespace {

using Teuchos::rcp;
using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

/// A = 2 I
struct Doubling : OP {
  Teuchos::RCP<const MV::map_type> getDomainMap() const override { return map; }
  Teuchos::RCP<const MV::map_type> getRangeMap() const override { return map; }
  void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    y.update(2 * alpha, x, beta);
  }

  Teuchos::RCP<const MV::map_type> map = rcp(new MV::map_type(20, 0, Tpetra::getDefaultComm()));
};

double relativeResidual(const MV& x, const MV& b) {
  MV r(b, Teuchos::Copy);
  r.update(-2, x, 1);
  return r.getVector(0)->norm2() / b.getVector(0)->norm2();
}

/// Halves the residual in each iteration, down to 1e-8 of b.
template <class Dense>
struct Richardson : Belos::SolverManager<double, MV, OP, Dense> {
  using Problem = Belos::LinearProblem<double, MV, OP, Dense>;

  Belos::ReturnType solve() override {
    MV& x = *problem->getLHS();
    for (iterations = 0; relativeResidual(x, *problem->getRHS()) > 1e-8; ++iterations) {
      x.update(0.25, *problem->getRHS(), 0.5);
    }
    return Belos::Converged;
  }
  const Problem& getProblem() const override { return *problem; }
  void setProblem(const Teuchos::RCP<Problem>& given) override { problem = given; }
  int getNumIters() const override { return iterations; }

  Teuchos::RCP<Problem> problem;
  int iterations = 0;
};

template <class Dense, class Wrapper>
bool saves() {
  const auto a = rcp(new Doubling());
  const auto x = rcp(new MV(a->map, 1));
  const auto b = rcp(new MV(a->map, 1));
  const auto problem = rcp(new Belos::LinearProblem<double, MV, OP, Dense>(a, x, b));
  const Teuchos::RCP<Wrapper> wrapper = Wing::wrap(rcp(new Richardson<Dense>()));
  const Teuchos::RCP<Belos::SolverManager<double, MV, OP, Dense>> solver = wrapper;
  solver->setProblem(problem);
  std::vector<int> iterations;
  for (int step = 1; step <= 10; ++step) {
    b->putScalar(step);
    problem->setProblem();
    if (solver->solve() != Belos::Converged || !(relativeResidual(*x, *b) <= 1e-8)) return false;
    iterations.push_back(solver->getNumIters());
  }
  return 2 * iterations.back() < iterations.front();
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  using DeviceDense = Kokkos::DualView<double**>;
  return saves<Belos::DefaultDense, Wing::SolverManager<double, MV, OP>>() &&
                 saves<DeviceDense, Wing::SolverManager<double, MV, OP, DeviceDense>>()
             ? 0
             : 1;
}
