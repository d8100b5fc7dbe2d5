// The caller's exceptions pass through, and Wing raises none of floating point.
#include <BelosStatusTest.hpp>
#include <cfenv>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

/// The error of a solver of Belos on this rank alone, as inside a preconditioner.
std::exception_ptr errorOfAnInnerSolve() {
  const auto map = rcp(new Map(4, 0, rcp(new Teuchos::SerialComm<int>())));
  const Grid grid(2, map);
  const RCP<MV> b = grid.vector();
  b->putScalar(1);
  const auto negative = changed(*grid.matrix({}), [](Id, Id, double value) { return -value; });
  const auto problem = rcp(new Problem(negative, grid.vector(), b));
  problem->setProblem();
  const auto list = belosList();
  list->set("Output Stream", RCP<std::ostream>(rcp(new std::ostringstream())));
  const auto solver = createManager("CG", list);
  solver->setProblem(problem);
  try {
    solver->solve();
  } catch (const Belos::BelosError&) {
    return std::current_exception();
  }
  return nullptr;
}

/// Rank 0 gets `error`, and the others one that Wing could not take for its own.
std::exception_ptr onRootAlone(const std::exception_ptr& error) {
  return isRoot() ? error : std::make_exception_ptr(std::domain_error("another rank has failed"));
}

void expectToPassThrough(Rig& rig, const std::exception_ptr& error) {
  rig.advance();
  const MV before = copyOf(*rig.x);
  const auto matrix = rig.problem->getOperator();
  const auto preconditioner = rig.problem->getRightPrec();
  std::exception_ptr caught;
  outputOf(std::cout, [&] {
    try {
      rig.solve();
    } catch (...) {
      caught = std::current_exception();
    }
  });
  EXPECT_TRUE(caught == error);
  EXPECT_EQ(distance(*rig.x, before), 0);
  EXPECT_EQ(rig.problem->getOperator(), matrix);
  EXPECT_EQ(rig.problem->getRightPrec(), preconditioner);
  rig.run(2, 1e-8);
}

WING_FOR_EACH_KIND_OF_METHOD(Exceptions);

TEST_P(Exceptions, WhatAnOperatorOrAPreconditionerThrowsReachesTheCaller) {
  const std::exception_ptr inner = errorOfAnInnerSolve();
  ASSERT_TRUE(inner);
  for (const char* name : {"CG", "GMRES", "Block CG", "GCRODR"}) {
    SCOPED_TRACE(name);
    Rig rig = laplaceRig(method(0), name);
    const auto matrix = rcp(new CountingOperator(rig.a));
    const auto m = rcp(new CountingOperator(makePreconditioner(Preconditioner::Ilu, rig.a)));
    rig.problem->setOperator(matrix);
    rig.problem->setRightPrec(m);
    rig.run(5, 1e-8);
    for (const auto& thrown : {inner, std::make_exception_ptr(Belos::StatusTestError("mine"))}) {
      for (const auto& op : {matrix, m}) {
        const std::exception_ptr error = onRootAlone(thrown);
        // Once, and within the iteration: the preconditioner has been applied twice by then.
        op->onApply = [&, from = m->calls, isDue = true]() mutable {
          if (m->calls > from + 2 && std::exchange(isDue, false)) std::rethrow_exception(error);
        };
        expectToPassThrough(rig, error);
        op->onApply = nullptr;
      }
    }
  }
}

class ThrowingTest : public Belos::StatusTest<double, MV, Operator> {
 public:
  Belos::StatusType checkStatus(Belos::Iteration<double, MV, Operator>* /*solver*/) override {
    if (error) std::rethrow_exception(std::exchange(error, nullptr));
    return Belos::Failed;
  }
  Belos::StatusType getStatus() const override { return Belos::Failed; }
  void reset() override {}
  void print(std::ostream& /*out*/, int /*indent*/) const override {}

  std::exception_ptr error;
};

TEST_P(Exceptions, WhatAStatusTestThrowsReachesTheCaller) {
  Rig rig = laplaceRig(method(0), "GMRES");
  const auto test = rcp(new ThrowingTest());
  rig.solver->setDebugStatusTest(test);
  rig.run(5, 1e-8);
  const auto error = onRootAlone(std::make_exception_ptr(Belos::StatusTestError("Belos, no time")));
  test->error = error;
  expectToPassThrough(rig, error);
}

/// The flags of the errors that a program may trap, after `action`.
int floatingPointErrorsOf(const std::function<void()>& action) {
  std::feclearexcept(FE_ALL_EXCEPT);
  action();
  return std::fetestexcept(FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW);
}

TEST_P(Exceptions, ZerosRaiseNoFloatingPointError) {
  for (const char* name : {"CG", "GMRES", "Block CG", "MINRES", "BiCGStab"}) {
    for (const std::string scaling : {"", "Norm of RHS", "None", "User Provided"}) {
      if (name == std::string("MINRES") && !scaling.empty()) continue;
      if (name != std::string("GMRES") && scaling == "User Provided") continue;
      SCOPED_TRACE(name + (", " + scaling));
      Rig bare({}, name, belosList(defaultTolerance, scaling));
      Rig rig(method(0), name, belosList(defaultTolerance, scaling));
      for (Rig* each : {&bare, &rig}) {
        each->remesh(Grid(8), name == std::string("CG") ? 2 : 1);
        each->setMatrix(changed(*each->a, [](Id i, Id j, double value) {
          return i == j && i < 8 ? 1e6 * value : value;
        }));
        each->problem->setLeftPrec(name == std::string("BiCGStab")
                                       ? Teuchos::null
                                       : makePreconditioner(Preconditioner::Jacobi, each->a));
      }
      // The same b again, a b of zero with an x of zero or not, and a column of zeros.
      for (int step = 0; step < 24; ++step) {
        if (step % 6 != 2) rig.advance();
        if (step % 6 == 4) rig.b->putScalar(0);
        if (step % 12 < 5) rig.x->putScalar(0);
        if (step > 18) rig.b->getVectorNonConst(rig.b->getNumVectors() - 1)->putScalar(0);
        bare.x->assign(*rig.x);
        bare.b->assign(*rig.b);
        outputOf(std::cout, [&] {
          if (floatingPointErrorsOf([&] { errorOf([&] { bare.solve(); }); }) != 0) return;
          EXPECT_EQ(floatingPointErrorsOf([&] { errorOf([&] { rig.solve(); }); }), 0) << step;
        });
      }
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
