// What the matrix does not determine stays as it is: a level, a gauge, rows of zeros.
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

constexpr Id gaugeSide = 40;

enum class Gauge { Level, Scaled, TwoRooms };

struct GaugeSetup {
  Gauge gauge;
  const char* solver;
  Preconditioner preconditioner;
  bool zeroesX;
};

struct GaugeRun {
  int iterations = 0;
  double drift = 0;  ///< the largest part of x along the null vector, over the norm of the solution
};

/// Insulated walls. b is A times a moving spot, plus a null vector of a tenth of the target.
GaugeRun runWithGauge(const GuessChoice& guess, const GaugeSetup& setup, int steps) {
  const auto scale = [&](Id i) {
    return setup.gauge == Gauge::Scaled ? 1 + 0.5 * std::sin(0.01 * static_cast<double>(i)) : 1;
  };
  const auto room = [&](Id i) {
    return setup.gauge == Gauge::TwoRooms && i % gaugeSide < gaugeSide / 2 ? -1 : 1;
  };
  Stencil stencil{0, 0, Boundary::Neumann};
  stencil.conductivity = [&](Id i, Id j) { return room(i) == room(j) ? 1 : 0; };
  Rig rig(guess, setup.solver, belosList(defaultTolerance, "Norm of RHS"));
  rig.remesh(Grid(gaugeSide));
  rig.setMatrix(changed(*rig.grid.matrix(stencil),
                        [&](Id i, Id j, double value) { return scale(i) * value * scale(j); }));
  rig.problem->setRightPrec(makePreconditioner(setup.preconditioner, rig.a));
  Tpetra::Vector<double> null(rig.grid.map());
  fill(null, [&](Id i, std::size_t) { return room(i) / scale(i); });
  null.scale(1 / null.norm2());

  GaugeRun run;
  MV spot(rig.grid.map(), 1);
  for (int step = 0; step < steps; ++step) {
    fill(spot, [&](Id i, std::size_t) { return rig.grid.source(i, 0.003 * step); });
    rig.a->apply(spot, *rig.b);
    const double target = defaultTolerance * norms(*rig.b)[0];
    rig.b->update(0.1 * target, null, 1);
    if (setup.zeroesX) rig.x->putScalar(0);
    const Solved solved = rig.solve();
    EXPECT_TRUE(solved.converged) << step;
    EXPECT_LE(solved.after[0], 1.01 * target) << step;
    run.iterations += solved.iterations;
    run.drift = std::max(run.drift, std::abs(null.dot(*rig.x->getVector(0))) / norms(spot)[0]);
  }
  return run;
}

/// All methods share the bare runs, which take longest.
template <class Run>
auto bareRun(const std::string& name, const Run& run) {
  static std::map<std::string, decltype(run())> runs;
  const auto known = runs.find(name);
  return known != runs.end() ? known->second : runs[name] = run();
}

GaugeRun bareWithGauge(const GaugeSetup& setup, int steps) {
  std::ostringstream name;
  name << static_cast<int>(setup.gauge) << setup.solver << toString(setup.preconditioner)
       << setup.zeroesX << steps;
  return bareRun(name.str(), [&] { return runWithGauge({}, setup, steps); });
}

WING_FOR_EACH_KIND_OF_METHOD(NullSpaces);

TEST_P(NullSpaces, AnInconsistentBMovesTheLevelNoMoreThanBare) {
  for (const GaugeSetup& setup : {GaugeSetup{Gauge::Level, "CG", Preconditioner::Ilu, true},
                                  {Gauge::Level, "CG", Preconditioner::Ilu, false},
                                  {Gauge::Level, "CG", Preconditioner::None, true},
                                  {Gauge::Level, "GMRES", Preconditioner::Ilu, false}}) {
    SCOPED_TRACE(std::string(setup.solver) + ", " + toString(setup.preconditioner));
    const GaugeRun bare = bareWithGauge(setup, 60);
    const GaugeRun wrapped = runWithGauge(method(0), setup, 60);
    EXPECT_LE(wrapped.drift, 1.1 * bare.drift);
    EXPECT_LE(wrapped.iterations, 0.75 * bare.iterations);
  }
}

TEST_P(NullSpaces, AnotherNullVectorStaysNearThatOfTheBareSolver) {
  for (const GaugeSetup& setup : {GaugeSetup{Gauge::Scaled, "CG", Preconditioner::Ilu, false},
                                  {Gauge::TwoRooms, "CG", Preconditioner::Ilu, true}}) {
    const GaugeRun wrapped = runWithGauge(method(0), setup, 150);
    EXPECT_LE(wrapped.drift, is("WING") ? 3 : 2 * bareWithGauge(setup, 150).drift + 0.01);
    EXPECT_LE(wrapped.iterations, 0.75 * bareWithGauge(setup, 150).iterations);
  }
}

TEST(NullSpace, AVectorThatWasFoundDriftsNoFurther) {
  const GaugeSetup setup{Gauge::Scaled, "CG", Preconditioner::Ilu, false};
  EXPECT_LE(runWithGauge({"Automatic", 0}, setup, 600).drift,
            2 * runWithGauge({"Automatic", 0}, setup, 100).drift);
}

TEST_P(NullSpaces, ALevelThatTheCallerSetsStays) {
  Rig rig = laplaceRig(method(0));
  rig.setMatrix(rig.grid.matrix({0, 0, Boundary::Neumann}));
  MV spot(rig.grid.map(), 1);
  for (int step = 0; step < 20; ++step) {
    fill(spot, [&](Id i, std::size_t) { return rig.grid.source(i, 0.003 * step); });
    rig.a->apply(spot, *rig.b);
    rig.x->putScalar(std::sin(step));
    EXPECT_TRUE(rig.solve().converged);
    EXPECT_NEAR(rig.x->getVector(0)->meanValue(), std::sin(step), 1e-12);
  }
  EXPECT_EQ(rig.column().outcome, Outcome::Accepted);
}

struct ValveSetup {
  const char* solver;
  int period;    ///< of the solves with the valve open, and then of those with it closed
  double width;  ///< of the spot. A narrow one is zero at the valve
  bool isNewSolver = false;
  bool scalesRows = false;  ///< the matrix is then not symmetric
};

/// One wall is open or closed in turn. Expects a mean of zero while it is closed, as from the bare
/// solver, and returns the iterations.
int runWithValve(const GuessChoice& guess, const ValveSetup& setup) {
  Rig rig(guess, setup.solver, belosList(1e-8));
  rig.remesh(Grid(24));
  MV spot(rig.grid.map(), 1);
  int iterations = 0;
  for (int step = 0; step < 40; ++step) {
    const bool isClosed = step / setup.period % 2 == 1;
    Stencil stencil{0, 0, Boundary::Neumann};
    stencil.reaction = [&](Id i) { return !isClosed && i % 24 == 0 ? 625 : 0; };
    rig.setMatrix(changed(*rig.grid.matrix(stencil), [&](Id i, Id, double value) {
      return setup.scalesRows ? value * (1.5 + 0.5 * noise(i, 0)) : value;
    }));
    fill(spot, [&](Id i, std::size_t) { return rig.grid.source(i, 0.002 * step, setup.width); });
    rig.a->apply(spot, *rig.b);
    rig.x->putScalar(0);
    rig.use(rig.solver);  // a TPETRA solver reads the matrix now
    if (setup.isNewSolver && !guess.isBare()) {
      rig.use(wrap(createManager(setup.solver, belosList(1e-8)), guess.toList()));
    }
    const Solved solved = rig.solve();
    EXPECT_TRUE(solved.converged) << step;
    EXPECT_LE(solved.after[0], 1.01e-8 * solved.before[0]) << step;
    iterations += solved.iterations;
    // Where the rows are scaled, the bare solver keeps a weighted mean, and Wing the plain one.
    const bool isGuessed = !guess.isBare() && rig.column().outcome == Outcome::Accepted;
    if (!isClosed || (setup.scalesRows && !isGuessed)) continue;
    EXPECT_LE(std::abs(rig.x->getVector(0)->meanValue()),
              (setup.scalesRows ? 0.05 : 1e-8) * spot.getVector(0)->meanValue())
        << step;
  }
  return iterations;
}

TEST_P(NullSpaces, AValveThatClosesLeavesTheLevelAlone) {
  const bool noticesChanges = storesCorrections() || is("Precise WING");
  for (const ValveSetup& setup : {ValveSetup{"CG", 10, 0.2},
                                  {"CG", 10, 0.05},
                                  {"CG", 1, 0.1},
                                  {"TPETRA GMRES", 10, 0.1},
                                  {"GMRES", 10, 0.2, false, true}}) {
    if (setup.scalesRows && !noticesChanges) continue;
    SCOPED_TRACE(setup.solver + (", period " + std::to_string(setup.period)));
    std::ostringstream name;
    name << setup.solver << setup.period << setup.width;
    EXPECT_LE(runWithValve(method(0), setup),
              (storesCorrections() && setup.period > 1 ? 0.75 : 1.0) *
                  bareRun(name.str(), [&] { return runWithValve({}, setup); }));
  }
}

TEST(NullSpace, AnOpenAndAClosedWallGetAHistoryEach) {
  const ValveSetup setup{"CG", 1, 0.1, true};
  EXPECT_LE(runWithValve({"Automatic", 0, ParameterList().set("Match History", true)}, setup),
            0.5 * runWithValve({}, setup));
  Details::matchedHistories().reset();
}

// With Jacobi the bare solver keeps the mean whose weights are the diagonal.
TEST(NullSpace, EachMatrixKeepsItsOwnWeightedLevel) {
  Rig rigs[] = {Rig({}, "CG", belosList(1e-8)), Rig({"Automatic", 0}, "CG", belosList(1e-8))};
  for (Rig& rig : rigs) rig.remesh(Grid(20));
  MV spot(rigs[0].grid.map(), 1);
  for (int step = 0; step < 30; ++step) {
    for (Rig& rig : rigs) {
      Stencil stencil{0, 0, Boundary::Neumann};
      stencil.conductivity = [&](Id i, Id j) { return i + j > 400 ? 1 + 0.05 * step : 1; };
      rig.setMatrix(rig.grid.matrix(stencil));
      rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, rig.a));
      fill(spot, [&](Id i, std::size_t) { return rig.grid.source(i, 0.003 * step, 0.2); });
      rig.a->apply(spot, *rig.b);
      rig.x->putScalar(0);
      EXPECT_TRUE(rig.solve().converged);
    }
    EXPECT_LE(distance(*rigs[0].x, *rigs[1].x), 1e-6 * norms(spot)[0]) << step;
  }
  EXPECT_GE(rigs[1].wing().getReport().totals.accepted, 25);
}

struct DiscSetup {
  double diagonal;  ///< of the rows in the disc, whose columns stay unless this is zero
  bool zeroesX;
  double drift = 0;  ///< of the disc, for each step
  const char* solver = "CG";
};

struct DiscRun {
  int iterations = 0;
  int longest = 0;
  int guessed = 0;  ///< of the 20 solves with the disc, even if the guess was then refused
  double error = 0;
};

/// From step 20 to 39 the rows of a disc lose their neighbours, and x and b are zero there.
DiscRun runWithDisc(const GuessChoice& guess, const DiscSetup& setup) {
  Rig rig(guess, setup.solver, belosList(1e-8));
  rig.remesh(Grid(24));
  const RCP<Matrix> whole = rig.grid.matrix({});
  DiscRun run;
  MV exact(rig.grid.map(), 1);
  for (int step = 0; step < 50; ++step) {
    const auto inDisc = [&](Id i) {
      return step >= 20 && step < 40 &&
             std::hypot(rig.grid.x(i) - 0.7 + setup.drift * (step - 20), rig.grid.y(i) - 0.6) <
                 0.12;
    };
    rig.setMatrix(changed(*whole, [&](Id i, Id j, double value) {
      if (inDisc(i)) return i == j ? setup.diagonal : 0;
      return inDisc(j) && setup.diagonal == 0 ? 0 : value;
    }));
    fill(exact,
         [&](Id i, std::size_t) { return inDisc(i) ? 0 : rig.grid.source(i, 0.003 * step); });
    rig.a->apply(exact, *rig.b);
    for (const Id i : ownIds(*rig.grid.map())) {
      if (inDisc(i) || setup.zeroesX) rig.x->replaceGlobalValue(i, 0, 0);
    }
    const Solved solved = rig.solve();
    EXPECT_TRUE(solved.converged) << step;
    EXPECT_LE(solved.after[0], 1.01e-8 * solved.before[0]) << step;
    run.iterations += solved.iterations;
    if (step >= 20 && step < 40 && !guess.isBare()) {
      run.guessed += std::isfinite(rig.column().residualAfter) ? 1 : 0;
    }
    run.longest = std::max(run.longest, rig.iterationsOfSolve());
    run.error = std::max(run.error, distance(*rig.x, exact) / norms(exact)[0]);
  }
  return run;
}

DiscRun bareWithDisc(const DiscSetup& setup) {
  std::ostringstream name;
  name << setup.diagonal << ' ' << setup.zeroesX << ' ' << setup.drift << setup.solver;
  return bareRun(name.str(), [&] { return runWithDisc({}, setup); });
}

TEST_P(NullSpaces, RowsOfZerosKeepTheCallersValues) {
  for (const DiscSetup& setup :
       {DiscSetup{0, true}, {0, false}, {0, false, 0.01}, {0, true, 0, "GMRES"}}) {
    const DiscRun bare = bareWithDisc(setup);
    const DiscRun wrapped = runWithDisc(method(0), setup);
    EXPECT_LE(wrapped.error, std::max(10 * bare.error, 1e-6));
    EXPECT_GE(wrapped.guessed, 10);
    EXPECT_LE(wrapped.iterations, 0.9 * bare.iterations);
  }
}

TEST_P(NullSpaces, RowsThatBecomeBoundaryValuesStaySolved) {
  const bool noticesChanges = storesCorrections() || is("Precise WING");
  for (const DiscSetup& setup : {DiscSetup{1, true}, {1, false}, {3, true}, {3, false}}) {
    if (setup.diagonal != 1 && !noticesChanges) continue;
    const DiscRun bare = bareWithDisc(setup);
    const DiscRun wrapped = runWithDisc(method(0), setup);
    EXPECT_LE(wrapped.error, std::max(10 * bare.error, 1e-6));
    EXPECT_LE(wrapped.longest, 1.2 * bare.longest);
    EXPECT_GE(wrapped.guessed, 10);
    EXPECT_LE(wrapped.iterations, (noticesChanges ? 0.75 : 0.9) * bare.iterations);
  }
}

}  // namespace
}  // namespace Wing::Tests
