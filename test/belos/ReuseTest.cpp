// setPreconditionerSetup, beside a bare solver that builds for each matrix.
#include <Ifpack2_Factory.hpp>
#include <random>

#include "common/Terminal.hpp"
#include "support/Counters.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

const GuessChoice reusing{"Automatic", 0};

template <class Value>
GuessChoice reusingWith(const char* key, const Value& value) {
  return {"Automatic", 0, ParameterList().set(key, value)};
}

/// Its conductivity swells by so much in a spot.
Stencil swollen(double by, double shift = 0) {
  Stencil stencil{shift};
  stencil.conductivity = [by](Id i, Id j) {
    return 1 + by * std::pow(std::sin(0.01 * static_cast<double>(i + std::max(j, Id{0}))), 2);
  };
  return stencil;
}

/// The diagonal of the Laplacian, with so much of its weight moved from one direction to the other.
Stencil stretched(double by) {
  Stencil stencil;
  stencil.conductivity = [by](Id i, Id j) {
    return j < 0 ? 1 : std::abs(i - j) == 1 ? 1 + by : 1 - by;
  };
  return stencil;
}

/// A program that leaves its builds to Wing; or, without a method, builds for each matrix.
struct Builder {
  explicit Builder(const GuessChoice& choice, Preconditioner type = Preconditioner::Ilu,
                   const std::string& solver = "CG", RCP<ParameterList> keys = belosList())
      : guess(choice), kind(type), name(solver), list(std::move(keys)), rig(choice, name, list) {
    rig.remesh(Grid(20));
    rig.speed = 0.01;
    connect();
  }
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;

  void connect() {
    if (!guess.isBare()) rig.wing().setPreconditionerSetup([this](Problem& p) { build(p); });
  }

  void build(Problem& problem) {
    ++builds;
    Teuchos::ScalarTraits<double>::seedrandom(1);  // for the estimates of eigenvalues
    const auto m =
        makeFromList(kind, Teuchos::rcp_dynamic_cast<const Matrix>(problem.getOperator()),
                     ParameterList().set("coarse: max size", 20));
    isLeft ? problem.setLeftPrec(m) : problem.setRightPrec(m);
  }

  /// As a program does that leaves nothing to Wing.
  void buildItself() {
    build(*rig.problem);
    rig.use(rig.solver);
  }

  /// And a new problem, without a preconditioner.
  void renewSolver() {
    const RCP<Manager> bare = createManager(name, list);
    rig.problem = rcp(new Problem(rig.a, rig.x, rig.b));
    rig.use(guess.isBare() ? bare : RCP<Manager>(wrap(bare, guess.toList())));
    connect();
  }

  void set(const Stencil& stencil) {
    if (isInPlace) return rig.grid.refill(*rig.a, stencil);
    rig.setMatrix(rig.grid.matrix(stencil));
    rig.use(rig.solver);
  }

  /// For the matrix of the moment.
  Solved step(bool isNewMatrix = true) {
    rig.advance();
    if (guess.isBare() && isNewMatrix) buildItself();
    const Solved solved = rig.solve();
    iterations += solved.iterations;
    return solved;
  }

  void expectSolved(bool isNewMatrix = true) {
    const Solved solved = step(isNewMatrix);
    EXPECT_TRUE(solved.converged);
    for (std::size_t j = 0; j < solved.after.size(); ++j)
      EXPECT_LE(solved.after[j], 1.1 * defaultTolerance * solved.before[j]);
  }

  void drift(int first, int end) {
    for (int k = first; k < end; ++k) {
      set(swollen(0.01 * k));
      expectSolved();
    }
  }

  GuessChoice guess;
  Preconditioner kind;
  std::string name;
  RCP<ParameterList> list;
  Rig rig;
  bool isLeft = false;
  bool isInPlace = false;
  int builds = 0;
  int iterations = 0;
};

TEST(Reuse, AMatrixThatDriftsNeedsFewBuilds) {
  for (const auto kind : {Preconditioner::Ilu, Preconditioner::MueLu, Preconditioner::Chebyshev}) {
    for (const bool isInPlace : {false, true}) {
      SCOPED_TRACE(toString(kind) + std::string(isInPlace ? " in place" : ""));
      Builder bare({}, kind);
      Builder ours(reusing, kind);
      bare.isInPlace = ours.isInPlace = isInPlace;
      bare.drift(0, 40);
      ours.drift(0, 40);
      EXPECT_LE(ours.builds, 8);
      EXPECT_LE(ours.iterations, 1.1 * bare.iterations);
      EXPECT_LE(distance(*ours.rig.x, *bare.rig.x), 1e-6 * norms(*bare.rig.x)[0]);
      const Report& report = ours.rig.wing().getReport();
      EXPECT_EQ(report.totals.builds, ours.builds);
      EXPECT_EQ(report.totals.buildsSaved, 40 - ours.builds);
      EXPECT_EQ(report.totals.iterations, ours.iterations);
      EXPECT_TRUE(
          mentions(testing::PrintToString(report), {std::to_string(ours.builds) + " made"}));
    }
  }
}

TEST(Reuse, WithoutItEachMatrixGetsOneBuild) {
  for (const GuessChoice& guess : {reusingWith("Reuse Preconditioner", "never"),
                                   GuessChoice{"Galerkin", 0}, GuessChoice{"None", 0}}) {
    for (const bool isInPlace : {false, true}) {
      Builder ours(guess);
      ours.isInPlace = isInPlace;
      for (int k = 0; k < 12; ++k) {
        if (k % 3 == 0) ours.set(swollen(1e-9 * k));
        ours.expectSolved();
        EXPECT_EQ(ours.builds, 1 + k / 3) << guess.label();
      }
      EXPECT_EQ(ours.rig.wing().getReport().totals.buildsSaved, 0);
    }
  }
}

TEST(Reuse, AnyMethodMayAskForIt) {
  for (const char* method : {"None", "WING"}) {
    Builder ours({method, 0, ParameterList().set("Reuse Preconditioner", "Automatic")});
    ours.drift(0, 12);
    EXPECT_LE(ours.builds, 3) << method;
  }
  EXPECT_TRUE(mentions(errorOf([] { Builder(reusingWith("Reuse Preconditioner", "Always")); }),
                       {"Reuse Preconditioner", "Always", "Never"}));
}

TEST(Reuse, AnEmptyFunctionLeavesTheBuildsToTheCallerAgain) {
  Builder ours(reusing);
  ours.drift(0, 2);
  ours.rig.wing().setPreconditionerSetup({});
  ours.set(swollen(50));
  ours.buildItself();
  ours.expectSolved();
  EXPECT_EQ(ours.builds, 2);
  EXPECT_EQ(ours.rig.wing().getReport().last.builds, 0);
}

TEST(Reuse, APreconditionerOutlivesItsSolverWithTheHistory) {
  for (const GuessChoice& guess :
       {reusingWith("History", "reused"), reusingWith("Match History", true)}) {
    for (const char* solver : {"CG", "GMRES"}) {
      Builder ours(guess, Preconditioner::MueLu, solver);
      ours.isLeft = true;
      for (int k = 0; k < 20; ++k) {
        ours.set(swollen(0.005 * (k - k % 2)));
        ours.renewSolver();
        ours.expectSolved();
      }
      // On the left GMRES measures a preconditioned residual.
      EXPECT_NEAR(ours.builds, ours.name == "CG" ? 1 : 10, ours.name == "CG" ? 1 : 0);
      releaseHistory("reused");
      Details::matchedHistories().reset();
    }
  }
}

/// The matrix drifts, and twice jumps unseen by its diagonal, on which old factors crawl.
Stencil driftingAndJumping(int step) {
  return step < 6 ? swollen(0.001 * step) : stretched(step < 9 ? 0.999 : -0.999);
}

double residualOf(const Rig& rig, const MV& x, bool isPreconditioned) {
  MV r = copyOf(*rig.b);
  rig.a->apply(x, r, Teuchos::NO_TRANS, -1, 1);
  MV z = copyOf(r);
  if (isPreconditioned) rig.problem->getLeftPrec()->apply(r, z);
  return norms(z)[0];
}

TEST(Reuse, EverySolverStopsWhereItDidAndConvergesWhereItDid) {
  const Silence silence;
  for (const std::string& solver : tableSolvers()) {
    for (const bool isLeft : {false, true}) {
      SCOPED_TRACE(solver + (isLeft ? ", left" : ", right"));
      const auto list = [&] {
        auto keys = Teuchos::parameterList();
        if (solver == "LSQR") {
          keys->set("Rel RHS Err", defaultTolerance).set("Rel Mat Err", 0.0);
        } else if (solver == "HYBRID BLOCK GMRES") {
          keys->set("Maximum Degree", 3).set("Outer Solver", "GMRES");
        } else {
          keys = belosList();
        }
        return keys;
      };
      Builder bare({}, Preconditioner::Ilu, solver, list());
      Builder ours(reusing, Preconditioner::Ilu, solver, list());
      for (int step = 0; step < 12; ++step) {
        bare.isLeft = ours.isLeft = isLeft;
        bare.set(driftingAndJumping(step));
        ours.set(driftingAndJumping(step));
        bare.rig.x->assign(*ours.rig.x);
        std::optional<Solved> alone;
        errorOf([&] { alone = bare.step(); });
        if (!alone || !alone->converged) break;
        const MV start = copyOf(*ours.rig.x);
        const Solved solved = ours.step();
        EXPECT_TRUE(solved.converged) << step;
        // These two test no residual but the preconditioned one.
        const bool isPreconditioned =
            isLeft && (solver == "LSQR" || solver.find("TFQMR") != std::string::npos);
        const auto residual = [&](const MV& x) {
          return residualOf(bare.rig, x, isPreconditioned);
        };
        EXPECT_LE(residual(*ours.rig.x),
                  std::max(1.1 * defaultTolerance * residual(start), 10 * residual(*bare.rig.x)))
            << step;
      }
      EXPECT_LE(ours.iterations + 20 * ours.builds, bare.iterations + 20 * bare.builds);
    }
  }
}

TEST(Reuse, ATpetraSolverThatWasGivenItsProblemUnwrappedSaysWhatItNeeds) {
  Builder ours({}, Preconditioner::Ilu, "TPETRA CG");
  ours.guess = reusing;
  ours.rig.solver = wrap(ours.rig.solver);
  ours.connect();
  EXPECT_TRUE(mentions(errorOf([&] { ours.step(); }), {"wrapper's setProblem"}));
}

TEST(Reuse, APreconditionedTestGetsTheSolveOfACallerThatBuildsItself) {
  for (const char* solver : {"GMRES", "MINRES", "TPETRA CG PIPELINE"}) {
    Builder ours(reusing, Preconditioner::Ilu, solver);
    Builder own(reusing, Preconditioner::Ilu, solver);
    own.rig.wing().setPreconditionerSetup({});
    for (int k = 0; k < 8; ++k) {
      for (Builder* each : {&ours, &own}) {
        each->isLeft = true;
        each->set(swollen(0.5 * k));
      }
      own.buildItself();
      EXPECT_EQ(ours.step().iterations, own.step().iterations) << solver;
      EXPECT_EQ(distance(*ours.rig.x, *own.rig.x), 0) << solver;
    }
    EXPECT_EQ(ours.builds, 8) << solver;
  }
}

TEST(Reuse, ValuesThatJumpInPlaceCostFewIterations) {
  for (const auto kind : {Preconditioner::MueLu, Preconditioner::Chebyshev, Preconditioner::Ilu}) {
    for (const double factor : {1.2, 1.9, 1000.0, 0.001}) {
      Builder bare({}, kind);
      Builder ours(reusing, kind);
      for (Builder* each : {&bare, &ours}) {
        for (int k = 0; k < 30; ++k) {
          each->rig.a->resumeFill();
          each->rig.a->scale(k % 2 == 0 ? factor : 1 / factor);
          each->rig.a->fillComplete();
          each->expectSolved();
        }
      }
      // A build counts as 20 iterations.
      EXPECT_LE(ours.iterations + 20 * ours.builds, 1.2 * (bare.iterations + 20 * bare.builds))
          << toString(kind) << ", " << factor;
    }
  }
}

// The norm of the residual shows only the large field, for which the old factors stay good.
TEST(Reuse, ASmallFieldThatChangesIsSolvedAsWell) {
  const auto isSmall = [](Id i) { return i >= 200; };
  for (const char* solver : {"CG", "GMRES"}) {
    Builder bare({}, Preconditioner::Ilu, solver);
    Builder ours(reusing, Preconditioner::Ilu, solver);
    MV exact(bare.rig.grid.map(), 1);
    for (std::size_t step = 0; step < 12; ++step) {
      // The large field is easy, and the small one lies in lines, first along the rows.
      const RCP<Matrix> lines = bare.rig.grid.matrix(stretched(step < 6 ? 0.9999 : -0.9999));
      const RCP<Matrix> a = changed(*lines, [&](Id i, Id j, double value) {
        if (isSmall(i) != isSmall(j)) return 0.0;
        return isSmall(i) ? value : 1e9 * (i == j ? 400 : 0);
      });
      exact.assign(*randomVector(bare.rig.grid.map(), step));
      double errors[2] = {};
      for (Builder* each : {&bare, &ours}) {
        each->rig.setMatrix(a);
        if (each == &bare) each->buildItself();
        a->apply(exact, *each->rig.b);
        each->rig.x->putScalar(0);
        EXPECT_TRUE(each->rig.solve().converged);
        errors[each == &ours ? 1 : 0] = fieldError(*each->rig.x, exact, isSmall);
      }
      EXPECT_LE(errors[1], 10 * errors[0]) << solver << ", " << step;
    }
  }
}

TEST(Reuse, ALimitThatOnlyANewPreconditionerMeetsIsMet) {
  Builder bare({}, Preconditioner::MueLu);
  int most = 0;
  for (int k = 0; k < 12; ++k) {
    bare.set(stretched(0.05 * k));
    most = std::max(most, bare.step().iterations);
  }
  const auto list = belosList();
  list->set("Maximum Iterations", most);
  Builder ours(reusing, Preconditioner::MueLu, "CG", list);
  for (int k = 0; k < 12; ++k) {
    ours.set(stretched(0.05 * k));
    ours.expectSolved();
    EXPECT_EQ(ours.rig.solver->getCurrentParameters()->get<int>("Maximum Iterations"), most);
  }
}

TEST(Reuse, SolvesThatEndAtTheirLimitGetANewOneEachTime) {
  const auto list = belosList();
  list->set("Maximum Iterations", 3);
  Builder ours(reusing, Preconditioner::Ilu, "CG", list);
  for (int k = 0; k < 6; ++k) {
    ours.set(swollen(0.01 * k));
    EXPECT_FALSE(ours.step().converged);
  }
  EXPECT_EQ(ours.builds, 6);
}

// The sanitizers see any use of what was freed.
TEST(Reuse, TheCallerMayFreeAMatrixThatItOwns) {
  Builder ours(reusingWith("History", "freed"), Preconditioner::MueLu);
  std::unique_ptr<Matrix> owned;
  for (int k = 0; k < 6; ++k) {
    auto next = std::make_unique<Matrix>(*ours.rig.grid.matrix(swollen(0.01 * k)), Teuchos::Copy);
    ours.rig.a = Teuchos::rcpFromRef(*next);
    ours.renewSolver();
    owned = std::move(next);
    ours.expectSolved();
  }
  EXPECT_EQ(ours.builds, 6);
  // One that stays may change in place.
  ours.isInPlace = true;
  ours.drift(6, 12);
  EXPECT_LE(ours.builds, 7);
  releaseHistory("freed");
}

TEST(Reuse, AnOldMatrixMayBeFilledMeanwhile) {
  Builder ours(reusing, Preconditioner::MueLu);
  ours.drift(0, 1);
  ours.rig.a->resumeFill();
  ours.drift(1, 3);
  EXPECT_EQ(ours.builds, 2);
}

TEST(Reuse, ANewPatternOrMapIsSolved) {
  for (const auto kind : {Preconditioner::MueLu, Preconditioner::Chebyshev, Preconditioner::Ilu}) {
    Builder ours(reusingWith("History", "remeshed"), kind);
    ours.drift(0, 3);
    const auto tridiagonal = [&] {
      RCP<Matrix> a = rcp(new Matrix(ours.rig.grid.map(), 3));
      for (const Id i : ownIds(*ours.rig.grid.map())) {
        a->insertGlobalValues(i, Teuchos::tuple(i), Teuchos::tuple(4.0));
        for (const Id j : {i - 1, i + 1}) {
          if (j >= 0 && j < 400) a->insertGlobalValues(i, Teuchos::tuple(j), Teuchos::tuple(-1.0));
        }
      }
      a->fillComplete();
      return a;
    };
    ours.rig.setMatrix(tridiagonal());
    ours.expectSolved();
    *ours.rig.a = *ours.rig.grid.matrix({});
    ours.expectSolved();
    std::vector<Id> ids = ownIds(*ours.rig.grid.map());
    std::reverse(ids.begin(), ids.end());
    const RCP<const Map> reversed =
        rcp(new Map(400, Teuchos::arrayViewFromVector(ids), 0, Tpetra::getDefaultComm()));
    for (const Grid& grid : {Grid(20, reversed), Grid(14)}) {
      const int before = ours.builds;
      ours.rig.remesh(grid);
      ours.renewSolver();
      ours.drift(0, 3);
      EXPECT_EQ(ours.builds, before + 1);
    }
    releaseHistory("remeshed");
  }
}

TEST(Reuse, ARankMayHaveNoRows) {
  Builder ours(reusing, Preconditioner::Jacobi);
  ours.rig.remesh(Grid(14, mapWithEmptyRank(196)));
  ours.drift(0, 6);
  EXPECT_LT(ours.builds, 6);
}

TEST(Reuse, SolversMayShareOneObjectThatTheyRebuildInPlace) {
  Rig rigs[] = {Rig(reusing), Rig(reusing)};
  rigs[1].setMatrix(rigs[1].grid.matrix(swollen(1000)));
  const auto ilu = Ifpack2::Factory::create<Tpetra::RowMatrix<double>>(
      "RILUK", RCP<const Tpetra::RowMatrix<double>>(rigs[0].a));
  const Tpetra::Operator<double>* builtFor = nullptr;
  for (Rig& rig : rigs) {
    rig.problem->setRightPrec(ilu);
    rig.wing().setPreconditionerSetup([&](Problem& problem) {
      using Rows = Tpetra::RowMatrix<double>;
      dynamic_cast<Ifpack2::Details::CanChangeMatrix<Rows>&>(*ilu).setMatrix(
          Teuchos::rcp_dynamic_cast<const Rows>(problem.getOperator()));
      ilu->initialize();
      ilu->compute();
      builtFor = problem.getOperator().get();
    });
  }
  for (int k = 0; k < 6; ++k) {
    Rig& rig = rigs[k % 2];
    rig.run(2);
    EXPECT_EQ(builtFor, rig.a.get());
    EXPECT_EQ(rig.wing().getReport().totals.builds, 1 + k / 2);
  }
}

TEST(Reuse, AnExceptionOfTheFunctionArrivesUnchanged) {
  struct Own {
    int code;
  };
  for (const int failing : {0, 6}) {
    Builder ours(reusing);
    bool throws = false;
    ours.rig.wing().setPreconditionerSetup([&](Problem& problem) {
      if (throws && failing == 0) throw Own{7};
      if (throws) throw Belos::BelosError("mine");
      ours.build(problem);
    });
    for (int step = 0; step < 8; ++step) {
      ours.set(step < 6 ? swollen(0.001 * step) : swollen(100));
      throws = step == failing;
      const MV before = copyOf(*ours.rig.x);
      if (throws && failing == 0) EXPECT_THROW(ours.step(), Own);
      if (throws && failing > 0) EXPECT_EQ(errorOf([&] { ours.step(); }), "mine");
      EXPECT_EQ(distance(*ours.rig.x, before), 0);
      throws = false;
      ours.expectSolved();
    }
  }
}

TEST(Reuse, NaNInTheMatrixSpoilsNoLaterSolve) {
  Builder ours(reusing, Preconditioner::Jacobi);
  ours.drift(0, 4);
  ours.set({notANumber});
  errorOf([&] { ours.step(); });
  ours.rig.x->putScalar(0);
  ours.drift(4, 8);
}

TEST(Reuse, ARestartBuildsOnceAndThenGoesOnAlike) {
  const ScratchFolder folder;
  Builder first(reusing, Preconditioner::Ilu);
  first.drift(0, 15);
  first.rig.wing().getInitialGuess()->save(folder / "history");
  Builder second(reusing, Preconditioner::Ilu);
  second.rig.x->assign(*first.rig.x);
  second.rig.time = first.rig.time;
  second.rig.wing().getInitialGuess()->load(folder / "history");
  first.iterations = first.builds = 0;
  first.drift(15, 30);
  second.drift(15, 30);
  EXPECT_NEAR(second.builds, first.builds + 0.5, 0.5);
  EXPECT_GE(second.builds, 1);
  EXPECT_LE(second.iterations, 1.1 * first.iterations);
}

TEST(Reuse, ARankWithoutMemoryMakesAllBuildEachTime) {
  Builder ours(reusing);
  KokkosWatch watch;
  if (isRoot()) watch.refuses = "Wing::Reuse";
  ours.drift(0, 4);
  EXPECT_EQ(ours.builds, 4);
}

TEST(Reuse, RandomChangesNeverCostAccuracyNorMuchWork) {
  const char* const given = std::getenv("WING_TEST_SEEDS");
  for (unsigned seed = 0; seed < (given != nullptr ? std::stoul(given) : 20); ++seed) {
    std::mt19937 engine(seed);
    const auto oneOf = [&](auto... choices) {
      return std::array{choices...}[engine() % sizeof...(choices)];
    };
    const auto kind = oneOf(Preconditioner::Ilu, Preconditioner::MueLu, Preconditioner::Chebyshev,
                            Preconditioner::Jacobi, Preconditioner::GaussSeidel);
    const std::string solver = oneOf("CG", "GMRES", "Block CG", "Block GMRES", "BiCGStab");
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + solver + ", " + toString(kind));
    Builder bare({}, kind, solver);
    Builder ours(reusing, kind, solver);
    bare.isInPlace = ours.isInPlace = oneOf(false, true);
    bare.rig.zeroesX = ours.rig.zeroesX = oneOf(false, true);
    const std::size_t columns = oneOf(1U, 1U, 2U);
    for (Builder* each : {&bare, &ours}) each->rig.remesh(Grid(16), columns);
    const double pace = oneOf(0.001, 0.03, 0.3);
    Stencil stencil;
    for (int step = 0; step < 24; ++step) {
      const unsigned event = step == 0 ? 4 : engine() % 12;
      if (event == 0) stencil = stretched(oneOf(0.9, -0.9, 0.999));
      if (event == 1) stencil.shift = oneOf(0.0, 100.0, 1e5);
      if (event == 2) stencil.reaction = [step](Id i) { return i % 40 == step ? 1e20 : 0; };
      if (event > 5) stencil.conductivity = swollen(pace * step).conductivity;
      const bool isNew = event != 3;
      bare.rig.x->assign(*ours.rig.x);
      for (Builder* each : {&bare, &ours}) {
        if (isNew) each->set(stencil);
      }
      std::optional<Solved> alone;
      errorOf([&] { alone = bare.step(isNew); });
      if (!alone || !alone->converged) break;
      Solved solved{};
      ASSERT_EQ(errorOf([&] { solved = ours.step(); }), "") << step;
      ASSERT_TRUE(solved.converged) << step;
      for (std::size_t j = 0; j < columns; ++j) {
        EXPECT_LE(solved.after[j],
                  std::max(1.1 * defaultTolerance * solved.before[j], 2 * alone->after[j]))
            << step;
      }
    }
    EXPECT_LE(ours.iterations + 20 * ours.builds, 1.3 * (bare.iterations + 20 * bare.builds) + 40);
  }
}

}  // namespace
}  // namespace Wing::Tests
