// A sequence from which no guess gains anything, so that deflation alone can save.
#ifndef WING_TEST_ROUGHRIG_HPP
#define WING_TEST_ROUGHRIG_HPP

#include "support/Rig.hpp"

namespace Wing::Tests {

enum class Hand { None, Left, Right };

inline const GuessChoice neverDeflated{"Automatic", 0, ParameterList().set("Deflation", "Never")};

/// Its right-hand sides are unrelated.
struct RoughRig : Rig {
  RoughRig(const GuessChoice& guess, const std::string& name = "CG", Hand hand = Hand::Left,
           std::size_t columns = 1, const RCP<ParameterList>& list = belosList())
      : Rig(guess, name, list) {
    remesh(Grid(24), columns);
    setMatrix(grid.matrix({}));
    if (hand != Hand::None)
      m = rcp(new CountingOperator(makePreconditioner(Preconditioner::Ilu, a)));
    hand == Hand::Left ? problem->setLeftPrec(m) : problem->setRightPrec(m);
    solver->setProblem(problem);
  }

  /// Goes on with another matrix, without a preconditioner.
  void solveWith(const RCP<const Operator>& matrix) {
    if (x->getMap() != matrix->getDomainMap()) {
      x = rcp(new MV(matrix->getDomainMap(), x->getNumVectors()));
      b = rcp(new MV(matrix->getRangeMap(), x->getNumVectors()));
    }
    problem = rcp(new Problem(matrix, x, b));
    solver->setProblem(problem);
  }

  int runRough(int steps) {
    int iterations = 0;
    for (int step = 0; step < steps; ++step) {
      b->assign(*randomVector(b->getMap(), ++count, b->getNumVectors()));
      if (zeroesX) x->putScalar(0);
      const Solved solved = solve();
      EXPECT_TRUE(solved.converged) << count;
      for (std::size_t j = 0; j < solved.after.size(); ++j) {
        EXPECT_LE(solved.after[j], 1.01 * defaultTolerance * solved.before[j]) << count;
      }
      iterations += solved.iterations;
    }
    return iterations;
  }

  Deflation state() const { return wing().getReport().last.deflation; }
  int coarseSize() const { return wing().getReport().last.coarseSize; }
  long long deflated() const { return wing().getReport().totals.deflated; }

  RCP<CountingOperator> m;
  std::size_t count = 0;
};

}  // namespace Wing::Tests

#endif
