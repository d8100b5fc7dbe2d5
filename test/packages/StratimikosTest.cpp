// The contract, through Stratimikos and Thyra.
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Stratimikos_MueLuHelpers.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Thyra_DefaultScaledAdjointLinearOp.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_PreconditionerFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Wing_Stratimikos.hpp>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using Criteria = Thyra::SolveCriteria<double>;

struct InputFile {
  std::string type = "WING";
  std::string solver = "Pseudo Block GMRES";
  std::string preconditioner = "None";
  ParameterList options{};
  bool isLeft = false;
  std::string reuseType = "none";  ///< MueLu's
};

RCP<Thyra::LinearOpWithSolveFactoryBase<double>> strategyOf(const InputFile& input) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  builder.setPreconditioningStrategyFactory(
      Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>,
                                  Thyra::Ifpack2PreconditionerFactory<Matrix>>(),
      "Ifpack2");
  Stratimikos::enableMueLu(builder);
  enableStratimikos(builder);
  const auto list = Teuchos::parameterList();
  list->set("Linear Solver Type", input.type).set("Preconditioner Type", input.preconditioner);
  ParameterList& belos = list->sublist("Linear Solver Types").sublist(input.type);
  belos.set("Solver Type", input.solver);
  belos.sublist("Solver Types").set(input.solver, *belosList());
  belos.sublist("VerboseObject").set("Verbosity Level", "none");
  if (input.isLeft) belos.set("Left Preconditioner If Unspecified", true);
  if (input.type == "WING") belos.set("Initial Guess", input.options);
  ParameterList& preconditioners = list->sublist("Preconditioner Types");
  preconditioners.sublist("Ifpack2")
      .set("Prec Type", "RELAXATION")
      .set("Ifpack2 Settings", ParameterList().set("relaxation: type", "Jacobi"));
  preconditioners.sublist("MueLu").set("verbosity", "none").set("coarse: max size", 20);
  preconditioners.sublist("MueLu").set("reuse: type", input.reuseType);
  builder.setParameterList(list);
  return builder.createLinearSolveStrategy("");
}

/// A smooth sequence whose every solve is judged by its true residual.
struct ThyraRig {
  explicit ThyraRig(const InputFile& input) : strategy(strategyOf(input)) {
    Details::matchedHistories().reset();  // as in a new process
    rig.remesh(Grid(16));
    initialize();
  }

  void initialize() {
    const auto a = Thyra::createConstLinearOp<double, LocalId, Id, MV::node_type>(rig.a);
    Thyra::initializeOp(*strategy, mode == Teuchos::TRANS ? Thyra::transpose(a) : a, solver.ptr());
  }

  double residual() const {
    MV r = copyOf(*rig.b);
    rig.a->apply(*rig.x, r, mode, -1, 1);
    return norms(r)[0];
  }

  int step(const std::optional<Criteria>& criteria = std::nullopt) {
    rig.advance();
    if (!noise.is_null()) rig.b->assign(*noise);
    const double tolerance = criteria ? criteria->requestedTol : defaultTolerance;
    const bool byB =
        criteria && criteria->solveMeasureType.denominator == Thyra::SOLVE_MEASURE_NORM_RHS;
    const double target = tolerance * (byB ? norms(*rig.b)[0] : residual());
    const auto status = solver->solve(Thyra::NOTRANS, *Thyra::createMultiVector(rig.b),
                                      Thyra::createMultiVector(rig.x).ptr(),
                                      Teuchos::ptr(criteria ? &*criteria : nullptr));
    EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_CONVERGED);
    EXPECT_LE(status.achievedTol, hasAbsoluteAchievedTol ? target : tolerance);
    EXPECT_LE(residual(), 1.01 * target);
    return status.extraParameters->get<int>("Iteration Count");
  }

  Rig rig{{}};
  RCP<MV> noise;  ///< in place of the smooth b
  RCP<Thyra::LinearOpWithSolveFactoryBase<double>> strategy;
  RCP<Thyra::LinearOpWithSolveBase<double>> solver = strategy->createOp();
  Teuchos::ETransp mode = Teuchos::NO_TRANS;
  bool hasAbsoluteAchievedTol = false;
};

void expectThyraSaving(InputFile input, const std::function<int(ThyraRig&, int step)>& solve) {
  const auto total = [&] {
    ThyraRig thyra(input);
    int iterations = 0;
    for (int step = 0; step < 20; ++step) iterations += solve(thyra, step);
    return iterations;
  };
  const int wrapped = total();
  input.type = "Belos";
  EXPECT_LE(wrapped, 0.75 * total()) << input.solver << ", " << input.preconditioner;
}

TEST(Stratimikos, SavesWithEachSolverAndPreconditioner) {
  for (const char* solver : {"Pseudo Block GMRES", "Block GMRES", "Pseudo Block CG", "GCRODR"}) {
    for (const char* preconditioner : {"None", "Ifpack2", "MueLu"}) {
      expectThyraSaving({"WING", solver, preconditioner},
                        [](ThyraRig& thyra, int) { return thyra.step(); });
    }
  }
}

TEST(Stratimikos, SavesWithItsOwnTpetraSolvers) {
  if (!errorOf([] { strategyOf({"Belos", "TPETRA GMRES"}); }).empty()) {
    GTEST_SKIP() << "this Stratimikos lacks them";
  }
  for (const char* solver : {"TPETRA GMRES", "TPETRA GMRES PIPELINE", "TPETRA GMRES SINGLE REDUCE",
                             "TPETRA GMRES S-STEP"}) {
    for (const bool initializes : {false, true}) {
      expectThyraSaving({"WING", solver, "Ifpack2"}, [&](ThyraRig& thyra, int) {
        if (initializes) thyra.initialize();
        thyra.hasAbsoluteAchievedTol = true;
        return thyra.step();
      });
    }
  }
}

TEST(Stratimikos, DeflatesWhereNoGuessHelps) {
  for (const char* solver : {"Pseudo Block GMRES", "Block GMRES", "Pseudo Block CG"}) {
    for (const char* preconditioner : {"None", "Ifpack2"}) {
      const auto total = [&](const char* deflation) {
        ThyraRig thyra(
            {"WING", solver, preconditioner, ParameterList().set("Deflation", deflation)});
        thyra.rig.setMatrix(thyra.rig.grid.matrix({}));
        thyra.initialize();
        int iterations = 0;
        for (std::size_t step = 0; step < 40; ++step) {
          thyra.noise = randomVector(thyra.rig.grid.map(), step);
          iterations += thyra.step();
        }
        return iterations;
      };
      EXPECT_LE(total("Always"), 0.9 * total("Never")) << solver << ", " << preconditioner;
    }
  }
}

TEST(Stratimikos, TakesEachMethod) {
  for (const std::string& method : methodNames()) {
    SCOPED_TRACE(method);
    expectThyraSaving({"WING", "Pseudo Block CG", "Ifpack2", ParameterList().set("Method", method)},
                      [](ThyraRig& thyra, int) { return thyra.step(); });
  }
}

TEST(Stratimikos, EachSolveMayBringItsOwnCriteria) {
  for (const char* solver : {"Pseudo Block GMRES", "Block GMRES", "Pseudo Block CG"}) {
    expectThyraSaving({"WING", solver, "Ifpack2"}, [](ThyraRig& thyra, int step) {
      const auto scale =
          step % 2 == 0 ? Thyra::SOLVE_MEASURE_NORM_RHS : Thyra::SOLVE_MEASURE_NORM_INIT_RESIDUAL;
      return thyra.step(
          Criteria({Thyra::SOLVE_MEASURE_NORM_RESIDUAL, scale}, step % 3 == 0 ? 1e-5 : 1e-7));
    });
  }
}

TEST(Stratimikos, TheHistoryLastsThroughANewMatrix) {
  expectThyraSaving({"WING", "Pseudo Block GMRES", "Ifpack2"}, [](ThyraRig& thyra, int step) {
    thyra.rig.a = thyra.rig.grid.matrix(unevenMedium(100 + 0.1 * step));
    if (step % 2 == 0) Thyra::uninitializeOp(*thyra.strategy, thyra.solver.ptr());
    thyra.initialize();
    return thyra.step();
  });
}

TEST(Stratimikos, ANamedHistoryLastsThroughANewSolver) {
  expectThyraSaving({"WING", "Pseudo Block CG", "None", ParameterList().set("History", "thyra")},
                    [](ThyraRig& thyra, int) {
                      thyra.solver = thyra.strategy->createOp();
                      thyra.initialize();
                      return thyra.step();
                    });
  EXPECT_TRUE(releaseHistory("thyra"));
}

TEST(Stratimikos, TransposedSolvesKeepAHistoryOfTheirOwn) {
  const auto iterations = [](const std::vector<Teuchos::ETransp>& modes) {
    ThyraRig thyra({});
    thyra.rig.a = thyra.rig.grid.matrix({100, 20});
    thyra.rig.zeroesX = true;
    int total = 0;
    for (int step = 0; step < 10; ++step) {
      for (const Teuchos::ETransp mode : modes) {
        thyra.mode = mode;
        thyra.initialize();
        thyra.rig.time = 0.001 * step;
        total += thyra.step();
      }
    }
    EXPECT_EQ(thyra.solver->solveSupports(Thyra::TRANS),
              ThyraRig({"Belos"}).solver->solveSupports(Thyra::TRANS));
    return total;
  };
  EXPECT_EQ(iterations({Teuchos::NO_TRANS, Teuchos::TRANS}),
            iterations({Teuchos::NO_TRANS}) + iterations({Teuchos::TRANS}));
}

/// The iterations of `solve` at each of 24 steps, under the default or under "Match History" false.
int totalUnder(bool isDefault, const std::function<int(ThyraRig&, int step)>& solve) {
  ThyraRig thyra({"WING", "Pseudo Block CG", "Ifpack2",
                  isDefault ? ParameterList() : ParameterList().set("Match History", false)});
  thyra.rig.zeroesX = true;
  int iterations = 0;
  for (int step = 0; step < 24; ++step) iterations += solve(thyra, step);
  return iterations;
}

TEST(Stratimikos, SolversThatTakeTurnsOnOneMatrixKeepAHistoryEach) {
  const auto total = [](bool isDefault) {
    std::vector<RCP<Thyra::LinearOpWithSolveBase<double>>> solvers(6);
    return totalUnder(isDefault, [&](ThyraRig& thyra, int step) {
      int iterations = 0;
      for (std::size_t k = 0; k < solvers.size(); ++k) {
        if (solvers[k].is_null()) solvers[k] = thyra.strategy->createOp();
        thyra.solver = solvers[k];
        thyra.initialize();
        thyra.rig.time = 0.001 * step + 0.13 * static_cast<double>(k);
        iterations += thyra.step();
      }
      return iterations;
    });
  };
  EXPECT_LE(total(true), 1.05 * total(false));
}

TEST(Stratimikos, ASolverThatLastsKeepsItsHistoryThroughAJumpOfTheMatrix) {
  const auto scaled = [](ThyraRig& thyra, int step) {
    thyra.rig.a = thyra.rig.grid.matrix(unevenMedium(100));
    thyra.rig.a->resumeFill();
    thyra.rig.a->scale(std::pow(3.0, step / 6));
    thyra.rig.a->fillComplete();
    thyra.initialize();
    return thyra.step();
  };
  EXPECT_LE(totalUnder(true, scaled), 1.05 * totalUnder(false, scaled));
}

TEST(Stratimikos, TwoMatricesThatTakeTurnsInOneSolverGetAHistoryEach) {
  const auto inTurn = [](ThyraRig& thyra, int step) {
    int iterations = 0;
    for (const double shift : {100.0, 3000.0}) {
      thyra.rig.a = thyra.rig.grid.matrix(unevenMedium(shift));
      thyra.initialize();
      thyra.rig.time = 0.001 * step + (shift > 100 ? 1.3 : 0);
      iterations += thyra.step();
    }
    return iterations;
  };
  EXPECT_LE(totalUnder(true, inTurn), 0.9 * totalUnder(false, inTurn));
}

TEST(Stratimikos, ASublistWithSettingsTakesNoneFromThatOfBelos) {
  const auto frequencyUnder = [](const ParameterList& own) {
    Stratimikos::DefaultLinearSolverBuilder builder;
    enableStratimikos(builder);
    const auto list = Teuchos::parameterList();
    list->set("Linear Solver Type", "WING").set("Preconditioner Type", "None");
    ParameterList& types = list->sublist("Linear Solver Types");
    types.set("WING", own).sublist("Belos").set("Convergence Test Frequency", 7);
    builder.setParameterList(list);
    const int frequency = builder.createLinearSolveStrategy("")->getParameterList()->get<int>(
        "Convergence Test Frequency");
    EXPECT_NO_THROW(builder.createLinearSolveStrategy("Belos"));
    return frequency;
  };
  EXPECT_EQ(
      frequencyUnder(ParameterList().set("Initial Guess", ParameterList().set("Window Size", 3))),
      7);
  EXPECT_EQ(frequencyUnder(ParameterList().set("Solver Type", "Block CG")), 1);
}

TEST(Stratimikos, ASolverWhoseHistoryIsRefusedStillSolves) {
  createInitialGuess<MV>(ParameterList().set("History", "taken").set("Window Size", 3));
  ThyraRig thyra({});
  thyra.step();
  thyra.strategy =
      strategyOf({"WING", "Pseudo Block GMRES", "None", ParameterList().set("History", "taken")});
  EXPECT_TRUE(mentions(errorOf([&] { thyra.initialize(); }), {"taken", "Window Size: 3"}));
  ASSERT_FALSE(thyra.solver->range().is_null());
  thyra.step();
  EXPECT_TRUE(releaseHistory("taken"));
}

/// Counts the builds of the factory that a strategy had.
class CountingFactory final : public Thyra::PreconditionerFactoryBase<double> {
  using Source = RCP<const Thyra::LinearOpSourceBase<double>>;
  using Product = Thyra::PreconditionerBase<double>;

 public:
  explicit CountingFactory(RCP<PreconditionerFactoryBase> inner) : inner_(std::move(inner)) {}

  bool isCompatible(const Thyra::LinearOpSourceBase<double>& source) const override {
    return inner_->isCompatible(source);
  }
  RCP<Product> createPrec() const override {
    ++products;
    return inner_->createPrec();
  }
  void initializePrec(const Source& source, Product* product,
                      Thyra::ESupportSolveUse use) const override {
    if (throws) throw std::domain_error("no build");
    ++builds;
    builtFor = source->getOp().get();
    inner_->initializePrec(source, product, use);
  }
  void uninitializePrec(Product* product, Source* source,
                        Thyra::ESupportSolveUse* use) const override {
    inner_->uninitializePrec(product, source, use);
  }
  void setParameterList(const RCP<ParameterList>& list) override { inner_->setParameterList(list); }
  RCP<ParameterList> getNonconstParameterList() override {
    return inner_->getNonconstParameterList();
  }
  RCP<ParameterList> unsetParameterList() override { return inner_->unsetParameterList(); }

  mutable int builds = 0;
  mutable int products = 0;
  mutable const void* builtFor = nullptr;
  bool throws = false;

 private:
  RCP<PreconditionerFactoryBase> inner_;
};

/// A matrix that drifts, under MueLu unless the file names another.
struct DriftingThyra : ThyraRig {
  explicit DriftingThyra(const InputFile& input)
      : ThyraRig(input), counted(rcp(new CountingFactory(strategy->getPreconditionerFactory()))) {
    strategy->setPreconditionerFactory(counted, input.preconditioner);
    solver = strategy->createOp();
  }

  RCP<const Thyra::LinearOpBase<double>> op() const {
    return Thyra::createConstLinearOp<double, LocalId, Id, MV::node_type>(rig.a);
  }

  void drift() { rig.a = rig.grid.matrix(unevenMedium(100 + ++matrices)); }

  /// Returns the iterations.
  int run(int steps) {
    int iterations = 0;
    for (int k = 0; k < steps; ++k) {
      drift();
      initialize();
      iterations += step();
    }
    return iterations;
  }

  RCP<CountingFactory> counted;
  int matrices = 0;
};

InputFile withMueLu(const char* solver = "Pseudo Block GMRES", const ParameterList& options = {}) {
  return {"WING", solver, "MueLu", options};
}

TEST(StratimikosBuilds, AreSavedWithNoChangeToTheProgram) {
  for (const char* solver : {"Pseudo Block GMRES", "Block GMRES", "Pseudo Block CG"}) {
    for (const char* reuseType : {"none", "RP"}) {
      InputFile input = withMueLu(solver);
      input.reuseType = reuseType;
      DriftingThyra ours(input);
      input.type = "Belos";
      DriftingThyra bare(input);
      EXPECT_LE(ours.run(20), bare.run(20));
      EXPECT_EQ(bare.counted->builds, 20);
      EXPECT_LE(ours.counted->builds, 3);

      // A jump in place, which MueLu's reuse must meet in the object that it has built.
      const int before = ours.counted->builds;
      ours.rig.grid.refill(*ours.rig.a, unevenMedium(1e4));
      ours.initialize();
      ours.step();
      EXPECT_EQ(ours.counted->builds, before + 1);
      EXPECT_EQ(ours.counted->products, 1);
    }
  }
}

TEST(StratimikosBuilds, AreTheCallersWhereNoneMayBeSaved) {
  InputFile left = withMueLu();
  left.isLeft = true;
  for (const InputFile& input :
       {withMueLu("Pseudo Block CG", ParameterList().set("Reuse Preconditioner", "Never")),
        withMueLu("Pseudo Block CG", ParameterList().set("Method", "None")), left}) {
    DriftingThyra ours(input);
    for (int k = 1; k <= 4; ++k) {
      ours.run(1);
      ours.drift();
      Thyra::initializeAndReuseOp(*ours.strategy, ours.op(), ours.solver.ptr());
      ours.step();
      EXPECT_EQ(ours.counted->builds, k);
    }
  }
}

TEST(StratimikosBuilds, ACallersOwnReuseMakesNone) {
  DriftingThyra ours(withMueLu("Pseudo Block CG", ParameterList().set("History", "own reuse")));
  for (int k = 0; k < 12; ++k) {
    ours.drift();
    if (k % 4 == 0) {
      ours.solver = ours.strategy->createOp();
      ours.initialize();
    }
    Thyra::initializeAndReuseOp(*ours.strategy, ours.op(), ours.solver.ptr());
    ours.step();
  }
  EXPECT_EQ(ours.counted->builds, 1);
  EXPECT_TRUE(releaseHistory("own reuse"));
}

TEST(StratimikosBuilds, TheCallersPreconditionerIsLeftAlone) {
  DriftingThyra ours(withMueLu());
  ours.run(3);
  RCP<CountingOperator> own;
  for (int k = 0; k < 3; ++k) {
    ours.drift();
    own = rcp(new CountingOperator(makePreconditioner(Preconditioner::Ilu, ours.rig.a)));
    const auto m = Thyra::createConstLinearOp<double, LocalId, Id, MV::node_type>(own);
    Thyra::initializePreconditionedOp<double>(*ours.strategy, ours.op(), Thyra::unspecifiedPrec(m),
                                              ours.solver.ptr());
    const int iterations = ours.step();
    EXPECT_GE(own->calls, iterations);
  }
  EXPECT_EQ(ours.counted->builds, 1);
  own->calls = 0;
  ours.run(3);
  EXPECT_EQ(own->calls, 0);
}

// As NOX does.
TEST(StratimikosBuilds, AreSavedWhereTheCallerBuildsWithTheStrategysFactory) {
  for (const char* reuse : {"Automatic", "Never"}) {
    DriftingThyra ours(
        withMueLu("Block GMRES", ParameterList().set("Reuse Preconditioner", reuse)));
    const auto factory = ours.strategy->getPreconditionerFactory();
    const auto product = factory->createPrec();
    const auto solve = [&] {
      Thyra::initializePreconditionedOp<double>(*ours.strategy, ours.op(), product,
                                                ours.solver.ptr());
      ours.step();
    };
    for (int k = 0; k < 12; ++k) {
      ours.drift();
      if (k % 3 != 2) Thyra::initializePrec(*factory, ours.op(), product.ptr());
      solve();
    }
    const int builds = ours.counted->builds;
    EXPECT_EQ(builds, reuse == std::string("Never") ? 8 : 1);

    ours.rig.a = ours.rig.grid.matrix(unevenMedium(1e5));
    Thyra::initializePrec(*factory, ours.op(), product.ptr());
    solve();
    EXPECT_EQ(ours.counted->builds, builds + 1);

    // A caller that applies it gets the one that it has asked for.
    ours.drift();
    const auto latest = ours.op();
    Thyra::initializePrec(*factory, latest, product.ptr());
    EXPECT_FALSE(product->getUnspecifiedPrecOp().is_null());
    EXPECT_EQ(ours.counted->builtFor, latest.get());
    solve();
    EXPECT_EQ(ours.counted->builds, builds + 2);
  }
}

TEST(StratimikosBuilds, AreMadeFromTheCallersApproximation) {
  DriftingThyra ours(withMueLu());
  for (const double shift : {100.0, 101.0, 1e5}) {
    ours.rig.a = ours.rig.grid.matrix(unevenMedium(1.1 * shift));
    const auto approximation = ours.op();
    ours.rig.a = ours.rig.grid.matrix(unevenMedium(shift));
    Thyra::initializeApproxPreconditionedOp(*ours.strategy, ours.op(), approximation,
                                            ours.solver.ptr());
    ours.step();
    EXPECT_EQ(ours.counted->builtFor == approximation.get(), shift != 101);
  }
}

TEST(StratimikosBuilds, AreSavedAcrossSolverObjectsThatShareAHistory) {
  DriftingThyra ours(withMueLu("Pseudo Block CG"));
  for (int k = 0; k < 12; ++k) {
    ours.solver = ours.strategy->createOp();
    ours.run(1);
  }
  EXPECT_EQ(ours.counted->builds, 1);

  // One that asks for another preconditioner gets it.
  ours.counted->getNonconstParameterList()->set("coarse: max size", 40);
  ours.solver = ours.strategy->createOp();
  ours.run(2);
  EXPECT_EQ(ours.counted->builds, 2);
}

TEST(StratimikosBuilds, ThePreconditionerOfAnOldMeshIsFreed) {
  DriftingThyra ours(withMueLu("Pseudo Block CG"));
  ours.run(1);
  const auto first = ours.rig.a.create_weak();
  ours.rig.remesh(Grid(12));
  for (int k = 0; k < 12; ++k) {
    ours.solver = ours.strategy->createOp();
    ours.run(1);
  }
  EXPECT_EQ(first.strong_count(), 0);
}

TEST(StratimikosBuilds, FollowAMatrixThatTheCallerFrees) {
  InputFile input = withMueLu("Pseudo Block CG");
  input.isLeft = true;
  DriftingThyra ours(input);
  for (int k = 1; k <= 4; ++k) {
    ours.drift();
    Matrix owned(*ours.rig.a, Teuchos::Copy);
    ours.rig.a = Teuchos::rcpFromRef(owned);
    ours.initialize();
    ours.step();
    EXPECT_EQ(ours.counted->builds, k);
  }
}

TEST(StratimikosBuilds, AnExceptionOfTheFactoryArrives) {
  DriftingThyra ours(withMueLu());
  ours.run(2);
  ours.rig.a = ours.rig.grid.matrix(unevenMedium(1e5));
  ours.counted->throws = true;
  EXPECT_THROW((ours.initialize(), ours.step()), std::domain_error);
  ours.counted->throws = false;
  ours.initialize();
  ours.step();
}

TEST(Stratimikos, AWrongOptionThrowsAtOnce) {
  InputFile input;
  input.options.set("Windows", 3);
  EXPECT_TRUE(mentions(errorOf([&] { strategyOf(input); }), {"Windows", "Window Size"}));
}

}  // namespace
}  // namespace Wing::Tests
