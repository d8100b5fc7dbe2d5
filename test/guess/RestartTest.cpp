// A run that goes on from a checkpoint, beside one that was never stopped.
#include "details/history/Wing_History.hpp"
#include "support/RoughRig.hpp"

namespace Wing::Tests {
namespace {

enum class Course { Constant, Drifting, Singular, UnevenRows, MatrixFree, NewPattern };

/// The system of each step depends on the step alone.
class Simulation {
 public:
  Simulation(Course course, GuessChoice guess, const RCP<const Map>& map, std::size_t columns = 1)
      : course_(course), guess_(std::move(guess)), grid_(side, map), x_(grid_.vector(columns)) {
    start();
  }

  static constexpr Id side = 20;

  InitialGuess<MV>& history() const { return *solver_->getInitialGuess(); }
  const Report& report() const { return solver_->getReport(); }
  const MV& x() const { return *x_; }

  /// With a new solver, and an empty history.
  void start() {
    solver_ = wrap(createManager(course_ == Course::UnevenRows ? "GMRES" : "CG", belosList()),
                   guess_.toList());
  }

  int solve(int step) {
    const RCP<Matrix> a = matrixAt(step);
    MV exact(grid_.map(), x_->getNumVectors());
    fill(exact, [&](Id i, std::size_t j) {
      return grid_.source(i, 0.004 * step + 0.3 * static_cast<double>(j), 0.2) +
             1e-4 * noise(i, static_cast<std::size_t>(step));
    });
    const auto b = grid_.vector(x_->getNumVectors());
    a->apply(exact, *b);
    RCP<const Operator> op = a;
    if (course_ == Course::MatrixFree) op = rcp(new CountingOperator(a));
    const auto problem = rcp(new Problem(op, x_, b));
    problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, a));
    problem->setProblem();
    solver_->setProblem(problem);
    const std::vector<double> before = residualNorms(*a, *x_, *b);
    solver_->solve();
    const std::vector<double> after = residualNorms(*a, *x_, *b);
    for (std::size_t j = 0; j < after.size(); ++j) {
      EXPECT_LE(after[j], 1.01 * defaultTolerance * before[j]) << step;
    }
    return solver_->getNumIters();
  }

  int solve(int first, int end) {
    int iterations = 0;
    for (int step = first; step < end; ++step) iterations += solve(step);
    return iterations;
  }

 private:
  RCP<Matrix> matrixAt(int step) const {
    Stencil stencil = unevenMedium(course_ == Course::Drifting ? step : 0);
    if (course_ == Course::Singular) stencil.boundary = Boundary::Neumann;
    RCP<Matrix> a = grid_.matrix(stencil);
    if (course_ == Course::UnevenRows) {
      return changed(*a, [](Id i, Id, double value) { return i < 200 ? 1e4 * value : value; });
    }
    if (course_ != Course::NewPattern) return a;
    // A stored zero that moves.
    RCP<Matrix> wider = rcp(new Matrix(grid_.map(), 6));
    wider->doImport(*a, Tpetra::Import<>(grid_.map(), grid_.map()), Tpetra::INSERT);
    const Id row = Id{7} * (step / 3);
    if (grid_.map()->isNodeGlobalElement(row)) {
      wider->insertGlobalValues(row, Teuchos::tuple(side * side - 1), Teuchos::tuple(0.0));
    }
    wider->fillComplete();
    return wider;
  }

  Course course_;
  GuessChoice guess_;
  Grid grid_;
  RCP<MV> x_;
  RCP<Wrapped> solver_;
};

RCP<const Map> mapOnRanks(int ranks, Id rows = Simulation::side * Simulation::side) {
  const auto world = Tpetra::getDefaultComm();
  const auto comm = world->split(world->getRank() / ranks, 0);
  return rcp(new Map(static_cast<Tpetra::global_size_t>(rows), 0, comm));
}

/// Restarts before every step, and expects the same bits. Returns the deflated solves.
long long expectTheSameRun(Course course, const GuessChoice& guess, int steps,
                           std::size_t columns = 1) {
  const ScratchFolder folder;
  const auto map = cyclicMap(Simulation::side * Simulation::side);
  Simulation whole(course, guess, map, columns);
  Simulation stopped(course, guess, map, columns);
  for (int step = 0; step < steps; ++step) {
    const int pairs = stopped.history().getNumPairs();
    stopped.history().save(folder / "history");
    stopped.start();
    stopped.history().load(folder / "history");
    EXPECT_EQ(stopped.history().getNumPairs(), pairs);
    EXPECT_EQ(stopped.solve(step), whole.solve(step)) << step;
    EXPECT_EQ(distance(stopped.x(), whole.x()), 0) << step;
    EXPECT_EQ(stopped.report().last.iterationsSaved, whole.report().last.iterationsSaved) << step;
  }
  return whole.report().totals.deflated;
}

WING_FOR_EVERY_METHOD(Restarts);

TEST_P(Restarts, RepeatTheRunThatWasNeverStopped) {
  expectTheSameRun(Course::Drifting, method(5), 14, 2);
}

TEST(Restart, BringsBackTheModesAndTheController) {
  for (const Course course : {Course::Constant, Course::Drifting, Course::Singular,
                              Course::UnevenRows, Course::MatrixFree, Course::NewPattern}) {
    SCOPED_TRACE(static_cast<int>(course));
    expectTheSameRun(course, {"Automatic", 0}, 36);
    EXPECT_GT(expectTheSameRun(course, alwaysDeflated(), 20), 0);
  }
}

TEST(Restart, KeepsItsGainOnOtherRanks) {
  const ScratchFolder folder;
  const Id rows = Simulation::side * Simulation::side;
  const int ranks = Tpetra::getDefaultComm()->getSize();
  const std::string own = folder / std::to_string(Tpetra::getDefaultComm()->getRank());
  for (const auto& [from, to] :
       {std::pair(mapOnRanks(ranks), mapOnRanks(1)), std::pair(mapOnRanks(1), evenMap(rows)),
        std::pair(evenMap(rows), mapWithEmptyRank(rows)),
        std::pair(evenMap(rows), cyclicMap(rows))}) {
    const bool isAlone = from->getComm()->getSize() < ranks;
    Simulation first(Course::Drifting, alwaysDeflated(), from);
    first.solve(0, 20);
    first.history().save(isAlone ? own : folder / "0");
    Tpetra::getDefaultComm()->barrier();
    Simulation second(Course::Drifting, alwaysDeflated(), to);
    Simulation cold(Course::Drifting, alwaysDeflated(), to);
    for (Simulation* run : {&second, &cold}) {
      run->solve(19);
      run->start();
    }
    second.history().load(folder / "0");
    const int restarted = second.solve(20, 24);
    EXPECT_LE(restarted, 1.15 * first.solve(20, 24));
    EXPECT_LE(restarted, 0.6 * cold.solve(20, 24));
    Tpetra::getDefaultComm()->barrier();
  }
}

TEST(Restart, ThePairsGoOnUnderOtherOptions) {
  const ScratchFolder folder;
  const auto map = evenMap(Simulation::side * Simulation::side);
  Simulation first(Course::Constant, {"Galerkin", 8}, map);
  first.solve(0, 8);
  first.history().save(folder / "history");
  Simulation second(Course::Constant, {"WING", 4}, map);
  second.history().load(folder / "history");
  second.solve(8);
  EXPECT_EQ(second.report().last.columns.at(0).outcome, Outcome::Accepted);
  EXPECT_TRUE(mentions(second.history().description(), {"\"WING\"", "Pairs: 4"}));
}

// Written on two ranks after solve(0, 6), by a run whose next step took 20 iterations.
TEST(Restart, OpensTheFirstFormat) {
  const auto map = evenMap(Simulation::side * Simulation::side);
  Simulation run(Course::Drifting, alwaysDeflated(4), map);
  run.solve(0, 6);
  run.start();
  run.history().load(WING_CHECKPOINTS "1/history.wing");
  EXPECT_EQ(run.history().getNumPairs(), 4);
  const int iterations = run.solve(6);
  EXPECT_NEAR(iterations - run.report().last.checkIterations, 20, 1);
  EXPECT_EQ(run.report().last.deflation, Deflation::Used);
}

// Each was written before step 150 of this sequence, by a run that had found both null vectors.
TEST(Restart, EachFormatOpensWhole) {
  const auto room = [](Id i) { return i % 16 < 8 ? -1.0 : 1.0; };
  Stencil stencil{0, 0, Boundary::Neumann};
  stencil.conductivity = [&](Id i, Id j) { return room(i) == room(j) ? 1 : 0; };
  const auto solveWith = [&](Rig& rig) {
    rig.remesh(Grid(16));
    rig.setMatrix(rig.grid.matrix(stencil));
    rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Ilu, rig.a));
    MV spot(rig.grid.map(), 1);
    fill(spot, [&](Id i, std::size_t) { return rig.grid.source(i, 0.003 * 150); });
    rig.a->apply(spot, *rig.b);
    const Solved solved = rig.solve();
    EXPECT_LE(solved.after[0], 1.01e-5 * solved.before[0]);
    return solved.iterations;
  };
  Rig bare({}, "CG", belosList(1e-5));
  const int iterations = solveWith(bare);
  for (const auto& [version, pairs] : {std::pair("1", 6), {"2", 4}}) {
    SCOPED_TRACE(version);
    Rig rig(alwaysDeflated(8), "CG", belosList(1e-5));
    InitialGuess<MV>& history = *rig.wing().getInitialGuess();
    history.load(WING_CHECKPOINTS + std::string(version) + "/two-rooms.wing");
    EXPECT_EQ(history.getNumPairs(), pairs);
    EXPECT_LE(solveWith(rig), iterations / 4);
    EXPECT_EQ(rig.wing().getReport().last.projection, Projection::Galerkin);
    EXPECT_GT(Details::historyOf(history).coarseSpace().basis().groups(), 1U);

    Details::Window<MV>& window = *Details::historyOf(history).window();
    fill(*rig.x, [&](Id i, std::size_t) { return 1 + room(i); });
    window.nullSpace().removeFrom(window.kernels(), window.kernels().write(*rig.x, 0));
    EXPECT_LE(norms(*rig.x)[0], 0.01);
  }
}

// Each was written by release 0.3 after seven pairs, in a window of 4. Fischer's had started over.
TEST(Restart, OpensTheFirstFormatOfEachFit) {
  const Grid grid(6);
  const RCP<Matrix> a = grid.matrix({});
  for (const auto& [method, file] : {std::pair("Automatic", "automatic"),
                                     {"Precise WING", "precise-wing"},
                                     {"WING", "wing"},
                                     {"Fischer 1", "fischer-1"},
                                     {"Fischer 2", "fischer-2"},
                                     {"POD", "pod"},
                                     {"Rolling QR", "rolling-qr"}}) {
    SCOPED_TRACE(method);
    const auto history = createInitialGuess<MV>(GuessChoice{method, 4}.toList());
    history->load(std::string(WING_CHECKPOINTS "1/") + file + ".wing");
    const std::size_t pairs = file[0] == 'f' ? 3 : 4;
    MV exact(grid.map(), 1);
    MV b(grid.map(), 1);
    MV x(grid.map(), 1);
    for (std::size_t k = 7 - pairs; k < 7; ++k) {
      fill(exact, [k](Id i, std::size_t) { return noise(i, k); });
      a->apply(exact, b);
      history->form(b, x);
      EXPECT_LE(distance(x, exact), 1e-12) << k;
    }
    EXPECT_EQ(history->getNumPairs(), pairs);
  }
}

}  // namespace
}  // namespace Wing::Tests
