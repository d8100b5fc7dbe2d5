// What a solve costs beyond the bare solver, counted.
#include <malloc.h>

#include "support/Counters.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

struct Cost {
  long operators = 0;
  long preconditioners = 0;
  long reductions = 0;
  Projection projection = Projection::None;
};

/// The third solve of a left-preconditioned sequence, with the same source in every column.
class CountedRig : public Rig {
 public:
  CountedRig(
      const GuessChoice& guess, const std::string& name, std::size_t columns,
      const std::function<void(Rig&)>& prepare = [](Rig&) {})
      : Rig(guess, name, belosList(defaultTolerance, "Norm of Initial Residual")) {
    remesh(grid, columns);
    problem->setOperator(matrix_ = rcp(new CountingOperator(a)));
    problem->setLeftPrec(
        jacobi_ = rcp(new CountingOperator(makePreconditioner(Preconditioner::Jacobi, a))));
    solver->setProblem(problem);
    prepare(*this);
    for (int step = 0; step < 3; ++step) {
      fill(*b, [&](Id i, std::size_t) { return grid.source(i, 0.003 * step); });
      if (step < 2) solve();
    }
  }

  Cost count() {
    problem->setProblem();
    matrix_->calls = jacobi_->calls = 0;
    matrix_->onApply = [this] {
      if (matrix_->calls == 1) start = rcp(new MV(*x, Teuchos::Copy));
    };
    const long before = reductionCount();
    EXPECT_EQ(solver->solve(), Belos::Converged);
    return {matrix_->calls, jacobi_->calls, reductionCount() - before};
  }

  RCP<MV> start;  ///< x at the first application in count(), which for Wing checks the guess

 private:
  RCP<CountingOperator> matrix_;
  RCP<CountingOperator> jacobi_;
};

/// A wrapped solve, less a bare solve from the same guess to the same residual.
Cost extraCost(const GuessChoice& guess, const std::string& name, std::size_t columns) {
  CountedRig rig(guess, name, columns);
  CountedRig bare({}, name, columns);
  const Cost wrapped = rig.count();
  bare.x->assign(*rig.start);
  EXPECT_EQ(rig.column().outcome, Outcome::Accepted);
  const double factor = rig.column().residualBefore / rig.column().residualAfter;
  bare.solver->setParameters(belosList(defaultTolerance * factor));
  const Cost alone = bare.count();
  EXPECT_EQ(bare.solver->getNumIters(), rig.solver->getNumIters());
  return {wrapped.operators - alone.operators, wrapped.preconditioners - alone.preconditioners,
          wrapped.reductions - alone.reductions, rig.wing().getReport().last.projection};
}

WING_FOR_EVERY_METHOD(Budget);

TEST_P(Budget, AnOrdinarySolveCostsWhatTheManualSays) {
  if (is("Deflated")) GTEST_SKIP() << "DeflationTest.cpp counts its cost";
  const bool parallel = Tpetra::getDefaultComm()->getSize() > 1;
  for (const std::string name : {"CG", "GMRES"}) {
    for (const auto& [window, columns] : {std::pair{4, 1L}, {0, 2L}, {64, 5L}}) {
      SCOPED_TRACE(name + ", window " + std::to_string(window));
      const Cost extra = extraCost(method(window), name, static_cast<std::size_t>(columns));
      const bool isGalerkin = extra.projection == Projection::Galerkin;
      const bool storesImages = storesCorrections()
                                    ? isGalerkin
                                    : !is("Precise WING") && !is("WING") && !is("Extrapolation");
      const long reductions = storesImages ? 3 : 2;
      EXPECT_EQ(extra.operators, storesImages ? 2 : 1);
      EXPECT_EQ(extra.preconditioners, name == "GMRES" ? 1 : 0);
      EXPECT_EQ(extra.reductions, parallel ? reductions : 0);
    }
  }
}

/// What CG spends outside its iterations, on a matrix that has grown by `factor`.
Cost costBesideIterations(const GuessChoice& guess, const std::function<void(Rig&)>& prepare,
                          double factor = 1) {
  CountedRig bare({}, "CG", 1);
  const long reductions = bare.count().reductions;
  const long ofIteration = reductions / bare.solver->getNumIters();
  CountedRig rig(guess, "CG", 1, prepare);
  rig.a->resumeFill();
  rig.a->scale(factor);
  rig.a->fillComplete();
  if (rig.zeroesX) rig.x->putScalar(0);
  const Cost cost = rig.count();
  const long iterations = rig.solver->getNumIters();
  return {cost.operators - iterations, 0, cost.reductions - ofIteration * iterations};
}

TEST(BudgetOfFeatures, EachAddsNoMoreThanTheManualSays) {
  const auto expectAtMost = [](const Cost& with, const Cost& without, long operators,
                               long reductions) {
    EXPECT_LE(with.operators - without.operators, operators);
    EXPECT_LE(with.reductions - without.reductions, reductions);
  };
  const auto nothing = [](Rig&) {};
  const GuessChoice usual{"Automatic", 8, ParameterList().set("Deflation", "Never")};
  const Cost plain = costBesideIterations(usual, nothing);
  expectAtMost(costBesideIterations(usual, [](Rig& rig) { rig.zeroesX = true; }), plain, 1, 1);

  GuessChoice matched = usual;
  matched.otherOptions.set("Match History", true);
  expectAtMost(costBesideIterations(matched, nothing), plain, 1, 3);

  const auto leaveBuilds = [](Rig& rig) {
    rig.wing().setPreconditionerSetup(
        [m = rig.problem->getLeftPrec()](Problem& problem) { problem.setLeftPrec(m); });
  };
  for (const double factor : {1.0, 1.000001}) {
    expectAtMost(costBesideIterations(usual, leaveBuilds, factor),
                 costBesideIterations(usual, nothing, factor), 2, 6);
  }
}

TEST_P(Budget, MemoryIsAllocatedOnce) {
  for (const int window : {3, 8, 0, 32}) {
    GuessChoice undeflated = method(window);  // CoarseSpaceTest.cpp has the memory of deflation
    undeflated.otherOptions.set("Deflation", "Never");
    const int most = window > 0 ? window : storesCorrections() ? 16 : 8;
    Rig rig(undeflated, "CG");
    rig.remesh(Grid(24), 2);
    rig.speed = 0.01;
    const KokkosWatch watch;
    constexpr std::size_t padding = 32;  // rows
    const auto vectors = [&] {
      const std::size_t entries = rig.x->getNumVectors() * (rig.x->getLocalLength() + padding);
      return static_cast<double>(watch.wingBytes) / static_cast<double>(entries * sizeof(double));
    };
    rig.run(1);
    EXPECT_GT(vectors(), 0);
    EXPECT_LE(vectors(), 2 * (storesCorrections() ? std::min(most, 8) : most) + 4) << window;
    rig.run(most / 2 + 4);  // a window of corrections doubles when it is full
    const double grown = vectors();
    EXPECT_EQ(rig.wing().getReport().last.windowSize, most);
    EXPECT_LE(grown, 2 * most + 4) << window;
    rig.run(most / 2 + 4);
    EXPECT_EQ(vectors(), grown) << window;
  }
}

TEST_P(Budget, TheGuessAllocatesNothingAndLabelsItsKernels) {
  const auto map = evenMap(100);
  const auto guess = createInitialGuess<MV>(method(3).toList());
  std::vector<RCP<MV>> vectors(8);
  for (std::size_t k = 0; k < vectors.size(); ++k) vectors[k] = randomVector(map, k);
  MV x(map, 1);
  guess->add(*vectors[0], *vectors[0]);
  const KokkosWatch watch;
  for (const auto& b : vectors) {
    guess->form(*b, x);
    guess->update(*b);
  }
  EXPECT_EQ(watch.allocations, 0);
  EXPECT_FALSE(watch.kernels.empty());
  for (const std::string& label : watch.kernels) EXPECT_EQ(label.rfind("Wing::", 0), 0U) << label;
}

TEST(LongRun, NeitherMemoryNorErrorGrowsIn10000Solves) {
  for (const char* name : {"Galerkin", "Precise WING", "WING"}) {
    Rig rig({name}, "CG", belosList(1e-10));
    rig.remesh(Grid(4));
    rig.speed = 1 / 0.3 / 250;  // the source returns every 250 solves
    rig.zeroesX = true;
    const KokkosWatch watch;
    const auto meanGuessResidual = [&] {
      double sum = 0;
      for (int step = 0; step < 250; ++step) {
        rig.run(1, 1e-10);
        sum += rig.column().residualAfter;
      }
      return sum / 250;
    };
    rig.run(250, 1e-10);
    const double early = meanGuessResidual();
    const std::int64_t views = watch.liveBytes;
    const std::size_t heap = mallinfo2().uordblks;
    rig.run(9250, 1e-10);
    EXPECT_LE(meanGuessResidual(), 1.2 * early) << name;
    EXPECT_EQ(watch.liveBytes, views);
    EXPECT_LE(mallinfo2().uordblks, heap + 65536);  // below 8 bytes a solve
    EXPECT_EQ(rig.wing().getReport().totals.refreshes, 0);
  }
}

}  // namespace
}  // namespace Wing::Tests
