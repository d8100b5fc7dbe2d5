// Managers and stopping rules that Wing does not know.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosStatusTestGenResNorm.hpp>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using Cg = Belos::PseudoBlockCGSolMgr<double, MV, Operator>;

class Subclass : public Cg {};

/// Tells nothing of its rule.
class Secretive : public Cg {
  RCP<const ParameterList> getCurrentParameters() const override { return Teuchos::null; }
};

/// Claims the default scaling, but measures against the norm of b.
class Misleading : public Cg {
  RCP<const ParameterList> getCurrentParameters() const override {
    return belosList(Cg::getCurrentParameters()->get<double>("Convergence Tolerance"));
  }
};

/// Iterates in the x that its problem had when it was set.
class Retentive : public Cg {
  void setProblem(const RCP<Problem>& problem) override {
    x_ = problem->getLHS();
    Cg::setProblem(problem_ = problem);
  }
  Belos::ReturnType solve() override {
    if (problem_->getLHS() != x_) problem_->setProblem(x_);
    return Cg::solve();
  }

  RCP<Problem> problem_;
  RCP<MV> x_;
};

WING_FOR_EACH_KIND_OF_METHOD(UnknownSolvers);

TEST_P(UnknownSolvers, AManagerThatHoldsOnToXSaves) {
  Rig rig({});
  rig.use(wrap(rcp(new Retentive()), method().toList()));
  rig.solver->setParameters(belosList());
  expectSaving(rig, 12);
}

TEST_P(UnknownSolvers, ASubclassWithBelosKeysSaves) {
  Rig rig({});
  rig.use(wrap(rcp(new Subclass()), method().toList()));
  rig.solver->setParameters(belosList());
  expectSaving(rig, 12);
}

TEST_P(UnknownSolvers, AnUnreadableRuleStaysAndIsReported) {
  Rig rig({});
  rig.use(wrap(rcp(new Secretive()), method().toList()));
  rig.solver->setParameters(belosList());
  rig.run(12);
  EXPECT_FALSE(rig.wing().getReport().last.stoppingRuleCarried);
}

TEST_P(UnknownSolvers, AMisleadingRuleIsFoundOut) {
  Rig rig({});
  rig.use(wrap(rcp(new Misleading()), method().toList()));
  rig.solver->setParameters(belosList(defaultTolerance, "Norm of RHS"));
  for (int step = 0; step < 12; ++step) {
    rig.advance();
    EXPECT_LE(rig.solve().after[0], defaultTolerance * norms(*rig.b)[0]);
  }
  EXPECT_FALSE(rig.wing().getReport().last.stoppingRuleCarried);
}

TEST_P(UnknownSolvers, AUsersStatusTestKeepsTheLastWord) {
  for (const bool setBeforeWrapping : {false, true}) {
    for (const double tolerance : {1.0, 0.1}) {
      const auto test = rcp(new Belos::StatusTestGenResNorm<double, MV, Operator>(1e-9));
      test->defineScaleForm(Belos::NormOfRHS, Belos::TwoNorm);
      Rig rig({}, "GMRES", belosList(tolerance));
      if (setBeforeWrapping) rig.solver->setUserConvStatusTest(test);
      rig.use(wrap(rig.solver, method().toList()));
      if (!setBeforeWrapping) rig.solver->setUserConvStatusTest(test);
      for (int step = 0; step < 10; ++step) {
        rig.advance();
        EXPECT_LE(rig.solve().after[0], 1.01e-9 * norms(*rig.b)[0]);
      }
      EXPECT_EQ(rig.wing().getReport().last.stoppingRuleCarried,
                setBeforeWrapping && tolerance < 1);
    }
  }
}

TEST(Unsupported, DampedAndRectangularLeastSquaresRunBare) {
  const auto damped = Teuchos::parameterList();
  damped->set("Lambda", 0.5);
  Rig rig({"WING"}, "LSQR", damped);
  rig.advance();
  rig.solve();
  EXPECT_EQ(rig.column().outcome, Outcome::Unsupported);
  EXPECT_EQ(rig.pairs(), 0);

  rig.use(wrap(createManager("LSQR", Teuchos::parameterList())));
  const auto narrow = evenMap(12);
  const auto tall = rcp(new Matrix(rig.grid.map(), 1));
  for (const Id i : ownIds(*rig.grid.map())) {
    tall->insertGlobalValues(i, Teuchos::tuple(i % 12), Teuchos::tuple(1.0));
  }
  tall->fillComplete(narrow, rig.grid.map());
  rig.setMatrix(tall);
  tall->apply(*randomVector(narrow, 1), *rig.b);
  rig.x = rcp(new MV(narrow, 1));
  rig.problem->setLHS(rig.x);
  EXPECT_LE(rig.solve().after[0], 1e-10);
  EXPECT_EQ(rig.column().outcome, Outcome::Unsupported);
}

}  // namespace
}  // namespace Wing::Tests
