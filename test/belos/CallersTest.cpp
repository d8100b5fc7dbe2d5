// How applications call Belos.
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

WING_FOR_EACH_KIND_OF_METHOD(Callers);

// As Nalu-Wind does.
TEST_P(Callers, AnUnsetProblemAndAToleranceBeforeEachSolve) {
  for (const char* name : {"CG", "GMRES", "GCRODR", "MINRES"}) {
    SCOPED_TRACE(name);
    const auto first = belosList();
    first->set("Maximum Iterations", 321);
    Rig rig(method(), name, first);
    Rig bare({}, name);
    int iterations[2] = {};
    for (int step = 0; step < 14; ++step) {
      const double tolerance = step % 3 == 0 ? 1e-5 : 1e-7;
      for (Rig* each : {&rig, &bare}) {
        each->zeroesX = true;
        each->solver->setParameters(belosList(tolerance));
        iterations[each == &bare ? 1 : 0] += each->run(1, tolerance);
      }
    }
    EXPECT_LE(iterations[0], 0.75 * iterations[1]);
    EXPECT_EQ(rig.solver->getCurrentParameters()->get<int>("Maximum Iterations"), 321);
  }
}

// As deal.II does.
TEST_P(Callers, ANewSolverForEachSolveWithAnAbsoluteTolerance) {
  Rig rig({});
  const auto guess = createInitialGuess<MV>(method().toList());
  constexpr double absolute = 1e-8;
  int bare = 0;
  int wrapped = 0;
  for (int step = 0; step < 12; ++step) {
    rig.advance();
    const MV start = copyOf(*rig.x);
    const double initial = residualNorms(*rig.a, start, *rig.b)[0];
    rig.problem = rcp(new Problem(rig.a, rig.x, rig.b));
    rig.use(createManager("GMRES", belosList(absolute / initial)));
    bare += rig.solve().iterations;
    rig.x->assign(start);
    rig.use(wrap(createManager("GMRES", belosList(absolute / initial)), guess));
    const Solved solved = rig.solve();
    wrapped += solved.iterations;
    EXPECT_LE(solved.after[0], absolute);
    EXPECT_NEAR(rig.solver->achievedTol() * initial / solved.after[0], 1, 0.01);
  }
  EXPECT_LE(wrapped, 0.75 * bare);
}

// As MueLu's drivers do, with the pointers of Stratimikos.
TEST_P(Callers, ANewSolverOnBorrowedVectorsFromZero) {
  Rig rig({});
  const auto guess = createInitialGuess<MV>(method().toList());
  std::vector<int> iterations;
  for (int step = 0; step < 7; ++step) {
    rig.advance();
    MV x(rig.grid.map(), 1);
    const MV b = copyOf(*rig.b);
    const auto problem = rcp(new Problem(rig.a, Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b)));
    problem->setProblem();
    const auto solver = wrap(createManager("CG", belosList(1e-7, "None")), guess);
    solver->setProblem(problem);
    EXPECT_EQ(solver->solve(), Belos::Converged);
    EXPECT_LE(residualNorms(*rig.a, x, b)[0], 1e-7);
    iterations.push_back(solver->getNumIters());
  }
  EXPECT_LE(iterations.back(), iterations.front() / 2);
}

TEST_P(Callers, ALooseToleranceThenATightOne) {
  Rig rig(method(), "CG", belosList(1e-2));
  rig.zeroesX = true;
  rig.run(10, 1e-2);
  rig.solver->setParameters(belosList(1e-11));
  const int first = rig.run(1, 1e-11);
  rig.run(12, 1e-11);
  EXPECT_LE(rig.run(4, 1e-11), 0.75 * 4 * first);
}

TEST_P(Callers, TheScalingChangesBetweenSolves) {
  for (const std::string key : {"Implicit Residual Scaling", "Residual Scaling"}) {
    Rig rig(method(), "CG", belosList(defaultTolerance, "Norm of RHS"));
    const std::string scalings[] = {"Norm of Initial Residual", "None", "None", "Norm of RHS"};
    for (int step = 0; step < 16; ++step) {
      const auto list = Teuchos::parameterList();
      list->set(key, scalings[step % 4]);
      rig.solver->setParameters(list);
      rig.advance();
      const Solved solved = rig.solve();
      const double scales[] = {solved.before[0], 1, 1, norms(*rig.b)[0]};
      EXPECT_LE(solved.after[0], 1.01 * defaultTolerance * scales[step % 4]) << key << step;
      EXPECT_TRUE(rig.wing().getReport().last.stoppingRuleCarried);
    }
  }
}

TEST_P(Callers, OneTestIsRelativeToBAndTheOtherToTheStart) {
  Rig rig(method(), "GMRES", belosList(defaultTolerance, "Norm of RHS"));
  rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, rig.a));
  const int first = rig.run(2);
  EXPECT_LE(rig.run(200), 0.75 * 100 * first);  // and many solves on one such solver
  EXPECT_EQ(rig.solver->getCurrentParameters()->get<std::string>("Implicit Residual Scaling"),
            "Norm of RHS");
}

TEST_P(Callers, TheInitialResidualIsGiven) {
  Rig rig(method(), "GMRES");
  rig.zeroesX = true;
  rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, rig.a));
  rig.problem->setInitResVec(rig.b);
  expectSaving(rig, 12, "GMRES");
  EXPECT_EQ(rig.problem->getInitResVec().get(), rig.b.get());
}

/// Solves with `matrix`, whatever operator the base class holds.
class OtherProblem : public Problem {
 public:
  OtherProblem(const Rig& rig, const RCP<const Operator>& decoy)
      : Problem(decoy, rig.x, rig.b), matrix_(rig.a) {}

  void applyOp(const MV& x, MV& y) const override { matrix_->apply(x, y); }

 private:
  RCP<const Operator> matrix_;
};

TEST_P(Callers, ASubclassedProblem) {
  Rig rig(method());
  rig.problem = rcp(new OtherProblem(rig, rig.grid.matrix({5000})));
  rig.use(rig.solver);
  expectSaving(rig, 12);
}

TEST_P(Callers, AMatrixFreeOperator) {
  Rig rig(method());
  rig.problem->setOperator(rcp(new CountingOperator(rig.a)));
  expectSaving(rig, 12);
}

TEST_P(Callers, TwoSystemsShareOneHistory) {
  Rig first(method());
  Rig second({});
  second.setMatrix(second.grid.matrix({3}));
  second.use(wrap(second.solver, first.wing().getInitialGuess()));
  const int bare = bareIterations(first, 15) + bareIterations(second, 15);
  int wrapped = 0;
  for (int step = 0; step < 15; ++step) wrapped += first.run(1) + second.run(1);
  EXPECT_LE(wrapped, 1.1 * bare);
}

/// A rough solve as a preconditioner.
class InnerSolve : public Operator {
 public:
  InnerSolve(RCP<const Operator> matrix, RCP<Manager> solver)
      : matrix_(std::move(matrix)), solver_(std::move(solver)) {}

  RCP<const Map> getDomainMap() const override { return matrix_->getDomainMap(); }
  RCP<const Map> getRangeMap() const override { return matrix_->getRangeMap(); }
  void apply(const MV& b, MV& x, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    x.putScalar(0);
    const auto problem = rcp(new Problem(matrix_, Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b)));
    problem->setProblem();
    solver_->setProblem(problem);
    solver_->solve();
    EXPECT_LE(residualNorms(*matrix_, x, b)[0], 0.101 * norms(b)[0]);
  }

 private:
  RCP<const Operator> matrix_;
  RCP<Manager> solver_;
};

TEST_P(Callers, AWrappedSolverInsideAPreconditioner) {
  for (const bool sharesHistory : {false, true}) {
    Rig rig(method(), "Flexible GMRES");
    const auto guess =
        sharesHistory ? rig.wing().getInitialGuess() : createInitialGuess<MV>(method().toList());
    rig.problem->setRightPrec(
        rcp(new InnerSolve(rig.a, wrap(createManager("CG", belosList(0.1)), guess))));
    const int first = rig.run(1);
    EXPECT_LE(rig.run(12), 0.75 * 12 * first);
  }
}

/// Solves with a preconditioner that calls `action` in its third application, and does nothing
/// else.
Solved solveAndMeddle(Rig& rig, const std::function<void()>& action) {
  const auto identity = rcp(new CountingOperator(
      changed(*rig.a, [](Id row, Id column, double) { return row == column ? 1.0 : 0.0; })));
  identity->onApply = [&] {
    if (identity->calls == 3) action();
  };
  rig.problem->setLeftPrec(identity);
  rig.time += 0.1;
  rig.advance();
  Solved solved = rig.solve();
  identity->onApply = nullptr;
  EXPECT_GT(identity->calls, 3);
  return solved;
}

TEST_P(Callers, AResetDuringASolveTakesEffectAtItsEnd) {
  Rig rig(method());
  rig.run(5);
  const Solved solved = solveAndMeddle(rig, [&] { rig.wing().getInitialGuess()->reset(); });
  EXPECT_LE(solved.after[0], 1.01 * defaultTolerance * solved.before[0]);
  EXPECT_EQ(rig.pairs(), 0);
  rig.run(4);
  expectSaving(rig);
}

TEST_P(Callers, TheWindowOfASolveUnderWayCannotBeTaken) {
  Rig rig(method());
  rig.run(5);
  const auto guess = rig.wing().getInitialGuess();
  const auto other = wrap(createManager("CG", belosList()), guess);
  const auto smaller = Teuchos::parameterList();
  smaller->set("Maximum Iterations", 1).sublist("Initial Guess").set("Window Size", 2);
  const Teuchos::ParameterList before = *other->getCurrentParameters();
  MV x(rig.grid.map(), 2);
  const Solved solved = solveAndMeddle(rig, [&] {
    EXPECT_TRUE(mentions(errorOf([&] { other->setParameters(smaller); }), {"under way"}));
    EXPECT_TRUE(mentions(errorOf([&] { guess->form(copyOf(x), x); }), {"under way"}));
    EXPECT_TRUE(mentions(errorOf([&] { guess->add(x, copyOf(x)); }), {"under way"}));
  });
  EXPECT_LE(solved.after[0], 1.01 * defaultTolerance * solved.before[0]);
  EXPECT_GT(rig.pairs(), 2);
  EXPECT_TRUE(Teuchos::haveSameValues(*other->getCurrentParameters(), before));
}

TEST_P(Callers, TheNullSpacePartOfASingularSystemDoesNotGrow) {
  // Without a preconditioner CG keeps the mean of x, and with Jacobi that of diag(A) x. Both start
  // at zero, and the bare solver leaves them there.
  for (const auto& [kind, tolerance] :
       {std::pair{Preconditioner::None, 1e-8}, {Preconditioner::Jacobi, 1e-4}}) {
    Rig rig(method(), "CG", belosList(tolerance, "Norm of RHS"));
    rig.remesh(Grid(5));
    Stencil stencil = unevenMedium(0);
    stencil.boundary = Boundary::Neumann;
    rig.setMatrix(rig.grid.matrix(stencil));
    rig.problem->setLeftPrec(makePreconditioner(kind, rig.a));
    rig.speed = 0.01;
    Tpetra::Vector<double> ones(rig.grid.map());
    ones.putScalar(1);
    Tpetra::Vector<double> weights(ones, Teuchos::Copy);
    if (kind == Preconditioner::Jacobi) rig.a->getLocalDiagCopy(weights);
    double largest = 0;
    for (int step = 0; step < 1500; ++step) {
      rig.advance();
      rig.b->update(-rig.b->getVector(0)->meanValue(), ones, 1);
      EXPECT_LE(rig.solve().after[0], 1.01 * tolerance * norms(*rig.b)[0]);
      const double part = std::abs(weights.dot(*rig.x->getVector(0))) / weights.norm2();
      largest = std::max(largest, part / norms(*rig.x)[0]);
    }
    EXPECT_LE(largest, 1e-5) << toString(kind);
    EXPECT_GE(rig.wing().getReport().totals.accepted, 1200);
  }
}

}  // namespace
}  // namespace Wing::Tests
