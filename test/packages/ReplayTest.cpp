// wing-replay, from its arguments to its output.
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <regex>

#include "replay/Advice.hpp"
#include "support/Counters.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using Arguments = std::vector<std::string>;

std::vector<Tally> talliesOf(const Arguments& arguments) {
  Replay::Settings settings = Replay::readSettings(arguments).value();
  std::vector<Tally> tallies;
  for (const auto& result :
       Replay::replay(settings, Replay::listSystems(settings.folder, settings.patterns))) {
    EXPECT_EQ(result.failure, "");
    tallies.push_back(result.tally);
  }
  return tallies;
}

std::string printedBy(const Arguments& arguments) {
  return outputOf(std::cout, [&] { EXPECT_EQ(Replay::run(arguments), 0); });
}

class Replaying : public testing::Test {
 protected:
  /// Returns the iterations that the recorded run took.
  int record(int steps, Id side = 12) {
    Rig rig({"Precise WING", 8, ParameterList().set("Record Directory", folder_)}, "CG",
            belosList(defaultTolerance, "Norm of RHS"));
    rig.remesh(Grid(side));
    int iterations = 0;
    for (int step = 0; step < steps; ++step) {
      if (step == 6) rig.grid.refill(*rig.a, unevenMedium(120));
      rig.advance();
      iterations += rig.solve().iterations;
    }
    return iterations;
  }

  ScratchFolder scratch_;
  std::string folder_ = scratch_ / "run";
};

TEST_F(Replaying, OneComplexFileNeedsAComplexTrilinos) {
  writeFile(scratch_ / "A_0.mtx",
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 4\n2 2 5\n");
  writeFile(scratch_ / "b_0.mtx", "%%MatrixMarket matrix array complex general\n2 1\n1 2\n3 4\n");
  const Arguments arguments{scratch_ / "", "--method=None"};
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
  EXPECT_LE(talliesOf(arguments)[0].worstResidual, 1e-6);
#else
  EXPECT_TRUE(mentions(errorOf([&] { talliesOf(arguments); }), {"b_0.mtx", "COMPLEX_DOUBLE=ON"}));
#endif
}

TEST_F(Replaying, ARecordingTakesTheIterationsThatItTookLive) {
  const int live = record(12);
  const auto tallies = talliesOf({folder_, "--preconditioner=none", "--method=precise wing",
                                  "--window=8", "--csv=" + scratch_ / "out.csv"});
  ASSERT_EQ(tallies.size(), 3U);
  EXPECT_EQ(tallies[1].iterations, live);
  EXPECT_LE(tallies[1].worstResidual, defaultTolerance);
  const std::string csv = readFile(scratch_ / "out.csv");
  EXPECT_EQ(csv.rfind("system,method,window,iterations,seconds,residual\n0,None,0,", 0), 0U);
  EXPECT_EQ(std::count(csv.begin(), csv.end(), '\n'), 1 + 3 * 12);
  EXPECT_LT(csv.find("\n9,Precise WING,8,"), csv.find("\n10,Precise WING,8,"));
}

TEST_F(Replaying, ARecordingSaysHowItWasSolved) {
  for (const bool isLeft : {false, true}) {
    const std::string folder = folder_ + (isLeft ? "<left>" : "&right");
    const auto list = belosList();
    list->set("Num Blocks", 7);
    Rig rig({"None", 8, ParameterList().set("Record Directory", folder)}, "GMRES", list);
    rig.zeroesX = isLeft;
    const auto ilu = makePreconditioner(Preconditioner::Ilu, rig.a);
    isLeft ? rig.problem->setLeftPrec(ilu) : rig.problem->setRightPrec(ilu);
    int live = 0;
    for (int step = 0; step < 6; ++step) {
      const double tolerance = step < 4 ? 1e-4 : 1e-7;
      rig.solver->setParameters(
          Teuchos::parameterList(ParameterList().set("Convergence Tolerance", tolerance)));
      rig.advance();
      live += rig.solve().iterations;
    }
    EXPECT_EQ(talliesOf({folder, "--method=None"})[0].iterations, live);
    const std::string printed = printedBy({folder, "--method=None"});
    if (!isRoot()) continue;
    EXPECT_TRUE(mentions(
        printed, {"GMRES to 0.0001",
                  isLeft ? "ILU on the left, from zero" : "ILU on the right, from the previous",
                  "Ifpack2::"}));
  }
}

TEST_F(Replaying, AFileOnTheSolverReadsAsEditorsSaveItAndABadOneIsNamed) {
  record(3);
  const long long iterations = talliesOf({folder_, "--method=None"})[0].iterations;
  const std::string path = folder_ + "/solver_0.xml";
  const std::string text = readFile(path);
  Tpetra::getDefaultComm()->barrier();
  writeFile(path, "\xEF\xBB\xBF" + std::regex_replace(text, std::regex("\n"), "\r\n"));
  EXPECT_EQ(talliesOf({folder_, "--method=None"})[0].iterations, iterations);
  for (const auto& [good, bad] :
       {std::pair("\"none\"", "\"above\""), std::pair("\"CG\"", "\"Magic\""),
        std::pair("</ParameterList>", "")}) {
    writeFile(path, std::regex_replace(text, std::regex(good), bad));
    EXPECT_TRUE(mentions(errorOf([&] { talliesOf({folder_}); }), {"solver_0.xml"})) << bad;
  }
}

TEST_F(Replaying, EveryPreconditionerAndAChangeOfSize) {
  record(3);
  record(3, 9);
  for (const std::string name : {"none", "jacobi", "ILU", "MueLu", "sgs", "Chebyshev"}) {
    for (const Tally& tally :
         talliesOf({folder_, "--solver=GMRES", "--preconditioner=" + name, "--tolerance=1e-9",
                    "--window=2", "--method=Automatic,POD"})) {
      EXPECT_EQ(tally.solves, 6);
      EXPECT_LE(tally.worstResidual, 1.01e-9) << name;
    }
  }
}

TEST_F(Replaying, BuildsCountInTheTimesAndInTheAdvice) {
  Rig rig({"None", 0, ParameterList().set("Record Directory", folder_)});
  for (std::size_t step = 0; step < 10; ++step) {
    rig.setMatrix(rig.grid.matrix(unevenMedium(100 + static_cast<double>(step))));
    rig.b->assign(*randomVector(rig.grid.map(), step));
    rig.solve();
  }
  const Arguments arguments{folder_, "--preconditioner=MueLu", "--method=Automatic,WING",
                            "--window=16", "--start=zero"};
  const auto tallies = talliesOf(arguments);
  EXPECT_EQ(tallies[0].builds, 10);
  EXPECT_EQ(tallies[1].builds, 1);
  EXPECT_EQ(tallies[2].builds, 10);
  EXPECT_EQ(tallies[2].buildSeconds, tallies[0].buildSeconds);
  // No guess helps here.
  const std::string text = printedBy(arguments);
  EXPECT_TRUE(!isRoot() || mentions(text, {"1 build of the preconditioner against 10",
                                           "Best: the default", "setPreconditionerSetup"}))
      << text;
}

TEST(Preconditioners, MueLuSuitsCgOnAnyNumberOfRanks) {
  for (const Id side : {6, 32}) {
    const Grid grid(side);
    const auto a = grid.matrix({});
    MeteredSolver solver({"CG", 1e-8, ParameterList().set("Maximum Iterations", 20)}, {});
    solver.setOperator(a, makePreconditioner(Preconditioner::MueLu, a));
    EXPECT_LE(solver.solve(randomVector(grid.map(), 1), grid.vector()).worstResidual, 1e-8);
  }
}

TEST_F(Replaying, AParameterFileInXmlOrYamlYieldsToFlags) {
  writeFile(scratch_ / "list.xml",
            "\xEF\xBB\xBF<ParameterList>\r\n"
            R"(<Parameter name="Convergence Tolerance" type="double" value="1e-9"/>)"
            R"(<ParameterList name="Initial Guess"><Parameter name="Method" type="string" )"
            R"(value="POD"/></ParameterList></ParameterList>)");
  writeFile(scratch_ / "list.yaml",
            "# Löser\nBelos:\n  Convergence Tolerance: 1.0e-9\n  Initial Guess:\n    Method: POD");
  writeFile(scratch_ / "flat.yaml",
            "---\nConvergence Tolerance: 1.0e-9\n\nInitial Guess:\n  Method: POD\n");
  for (const char* name : {"list.xml", "list.yaml", "flat.yaml"}) {
    const std::string flag = "--parameters=" + scratch_ / name;
    const Replay::Settings settings = Replay::readSettings({folder_, flag, "--window=3"}).value();
    EXPECT_EQ(settings.solver.tolerance, 1e-9);
    ASSERT_EQ(settings.guesses.size(), 2U);
    EXPECT_EQ(settings.guesses[1].method, "POD");
    EXPECT_EQ(Replay::readSettings({folder_, flag, "--tolerance=0.1"})->solver.tolerance, 0.1);
  }
}

TEST_F(Replaying, AFileMayChooseThePreconditioner) {
  record(2);
  const auto iterationsWith = [&](const std::string& text) {
    writeFile(scratch_ / "list", text);
    return talliesOf({folder_, "--parameters=" + scratch_ / "list", "--method=None"})[0].iterations;
  };
  const std::string relaxation =
      "Ifpack2:\n  Prec Type: RELAXATION\n  Ifpack2 Settings:\n    'relaxation: type': ";
  EXPECT_EQ(iterationsWith(relaxation + "Jacobi"),
            talliesOf({folder_, "--method=None", "--preconditioner=Jacobi"})[0].iterations);
  EXPECT_EQ(iterationsWith(relaxation + "Symmetric Gauss-Seidel"),
            talliesOf({folder_, "--method=None", "--preconditioner=SGS"})[0].iterations);
  EXPECT_LT(iterationsWith("MueLu:\n  'smoother: type': RELAXATION\n  'coarse: max size': 20"),
            iterationsWith(relaxation + "Jacobi"));
}

TEST_F(Replaying, ListsThatNestTooDeeplyAreRefused) {
  std::string xml;
  std::string yaml;
  for (std::size_t depth = 0; depth < 100000; ++depth) xml += "<ParameterList name=\"a/>\">";
  for (std::size_t depth = 0; depth < 100; ++depth) yaml += std::string(depth, ' ') + "a:\n";
  for (const std::string& text : {xml, yaml, "a: " + std::string(100000, '[')}) {
    writeFile(scratch_ / "deep", text);
    EXPECT_TRUE(mentions(errorOf([&] {
                           talliesOf({folder_, "--parameters=" + scratch_ / "deep"});
                         }),
                         {"deep", "more than 32"}));
  }
}

TEST_F(Replaying, AStartFromZeroIsRunAndCanBeChosen) {
  record(4);
  const auto usual = talliesOf({folder_, "--method=WING", "--window=4", "--preconditioner=Jacobi"});
  const auto zeroed = talliesOf(
      {folder_, "--method=WING", "--window=4", "--preconditioner=Jacobi", "--start=zero"});
  ASSERT_EQ(zeroed.size(), 2U);
  EXPECT_EQ(usual.back().iterations, zeroed[0].iterations);
  EXPECT_LT(usual[0].iterations, zeroed[0].iterations);
}

TEST_F(Replaying, AFailureOrAMissIsOneMarkedRow) {
  record(3);
  KokkosWatch watch;
  // The first vector that Belos asks for after each probe of Wing's.
  watch.refusesIf = [&](const std::string& label) {
    return label.rfind("Wing::", 0) != 0 && watch.kernels.erase("Wing::Rows::noise") > 0;
  };
  const std::string text =
      printedBy({folder_, "--method=POD", "--window=4", "--preconditioner=none"});
  EXPECT_TRUE(!isRoot() ||
              mentions(text, {"FAILED", "POD, window 4, failed on system 0", "3 systems"}))
      << text;
  const std::string tight = printedBy({folder_, "--method=None", "--tolerance=1e-19"});
  EXPECT_TRUE(!isRoot() || mentions(tight, {"missed the tolerance"})) << tight;
}

TEST_F(Replaying, TheAdviceRestsOnTheModelledWorkAlone) {
  const auto advice = [](double usual, double small, double large, double zero,
                         long long unconverged = 0) {
    // The seconds and the iterations point elsewhere.
    return Replay::advise({{{"", 0}, {}, {10, 100, 0, 1, 0, 0, 1000}},
                           {{"Automatic", 16}, {}, {10, 99, 0, 9, 0, 0, usual}},
                           {{"POD", 16}, {}, {10, 1, unconverged, 0.1, 0, 0, large}},
                           {{"WING", 4}, {}, {10, 50, 0, 0.2, 0, 0, small}},
                           {{"", 0}, Replay::Start::Zero, {10, 100, 0, 1, 0, 0, zero}}},
                          1e-6);
  };
  EXPECT_EQ(advice(500, 625, 460, 1200), 1U);
  EXPECT_EQ(advice(500, 625, 400, 1200), 2U);
  EXPECT_EQ(advice(500, 625, 400, 1200, 1), 1U);
  EXPECT_EQ(advice(500, 410, 400, 1200), 3U);
  EXPECT_EQ(advice(500, 625, 490, 510), 4U);
  EXPECT_EQ(advice(950, 990, 930, 1200), 0U);
  record(1);
  if (isRoot()) std::filesystem::remove(folder_ + "/solver_0.xml");  // as release 0.3 recorded
  const std::string text = printedBy({folder_});
  EXPECT_TRUE(!isRoot() || mentions(text, {"CG", "Jacobi", "Rolling QR", "No guess pays",
                                           "Wing's default takes"}))
      << text;
}

TEST_F(Replaying, EachSolverGetsThePreconditionerOnItsSide) {
  record(3);
  for (const std::string name : {"BiCGStab", "Block CG", "MINRES", "TFQMR", "TPETRA CG"}) {
    const Tally bare =
        talliesOf({folder_, "--method=None", "--solver=" + name, "--preconditioner=Jacobi"})[0];
    EXPECT_EQ(bare.unconverged, 0) << name;
    EXPECT_LE(bare.worstResidual, 1e-5) << name;
  }
}

TEST_F(Replaying, OnlyARunWithoutOptionsIsCalledTheDefault) {
  record(8);
  for (const std::string key : {"Refresh", "Deflation"}) {
    writeFile(scratch_ / "list.xml",
              Replay::asXml({"Automatic", 16, ParameterList().set(key, "Never")}));
    const std::string text = printedBy({folder_, "--parameters=" + scratch_ / "list.xml"});
    EXPECT_EQ(text.find("default"), std::string::npos) << text;
    EXPECT_TRUE(!isRoot() || mentions(text, {"Best: Automatic", key})) << text;
  }
}

TEST_F(Replaying, WithoutAConvergedBareSolveItFails) {
  record(2);
  writeFile(scratch_ / "list.yaml", "Belos:\n  Maximum Iterations: 2\n");
  std::string error;
  const std::string text = outputOf(std::cout, [&] {
    error = errorOf([&] { Replay::run({folder_, "--parameters=" + scratch_ / "list.yaml"}); });
  });
  EXPECT_TRUE(mentions(error, {"did not converge on any system"}));
  EXPECT_EQ(text.find("default takes"), std::string::npos) << text;
}

TEST_F(Replaying, TheAdviceCanBePasted) {
  const std::string advice = Replay::asXml(
      {"Fischer 1", 4,
       ParameterList().set("Refresh", "Always").set("Pseudoinverse Tolerance", 1e-9)});
  const auto list = Teuchos::getParametersFromXmlString(advice);
  EXPECT_EQ(advice.rfind("<ParameterList name=\"Initial Guess\">", 0), 0U);
  EXPECT_TRUE(mentions(createInitialGuess<MV>(list)->description(),
                       {"Fischer 1", "Window Size: 4", "1e-09", "Always"}));
  writeFile(scratch_ / "advice.xml", advice);
  const auto settings = Replay::readSettings({folder_, "--parameters=" + scratch_ / "advice.xml"});
  EXPECT_EQ(Replay::asXml(settings.value().guesses.at(1)).size(), advice.size());
  EXPECT_EQ(settings.value().solver.parameters.numParams(), 0);
}

TEST_F(Replaying, BadInputNamesItsCauseOnEveryRank) {
  const auto error = [](const Arguments& arguments) {
    return errorOf([&] { talliesOf(arguments); });
  };
  EXPECT_TRUE(mentions(error({folder_}), {folder_, "No such file"}));
  EXPECT_TRUE(mentions(error({scratch_ / ""}), {scratch_ / "", "no system"}));
  record(2);
  for (const auto& [flag, word] : std::vector<std::pair<std::string, std::string>>{
           {"--tolerance=1e-6x", "1e-6x"},
           {"--tolerance=0", "between"},
           {"--window=65", "1 to 64"},
           {"--method=Magic", "Rolling QR"},
           {"--preconditioner=SOR", "MueLu"},
           {"--solver=Magic", "Magic"},
           {"--colour=red", "--colour"},
           {"second", "one folder"},
           {"--start=one", "previous or zero"},
           {"--preconditioner=Ifpack2", "Prec Type"},
           {"--csv=" + folder_ + "/../run/b_1.mtx", "overwrite"},
           {"--parameters=" + scratch_ / "absent", "absent"},
           {"--csv=" + scratch_ / "absent/out.csv", "out.csv"}}) {
    EXPECT_TRUE(mentions(error({folder_, flag}), {word}));
  }
  writeFile(folder_ + "/b_2.mtx", "%%MatrixMarket matrix array real general\n1 1\n1\n");
  EXPECT_TRUE(mentions(error({folder_}), {"b_2.mtx", "1 x 1", "144 rows"}));
  writeFile(folder_ + "/b_02.mtx", "");
  EXPECT_TRUE(mentions(error({folder_}), {"b_02.mtx", "same number"}));
  writeFile(scratch_ / "b_5.mtx", "");
  EXPECT_TRUE(mentions(error({scratch_ / ""}), {"b_5.mtx", "no matrix"}));
}

TEST_F(Replaying, AFolderInFormat1Opens) {
  for (const Tally& tally : talliesOf({WING_FORMAT_1, "--window=1"})) {
    EXPECT_EQ(tally.iterations, 1);
    EXPECT_LE(tally.worstResidual, 1e-15);
  }
}

TEST_F(Replaying, TheFractureSystemsSave) {
  const std::string folder = testData("fracture");
  if (folder.empty()) GTEST_SKIP() << "WING_TEST_DATA has no fracture";
  const auto tallies = talliesOf({folder, "--solver=CG", "--preconditioner=Jacobi",
                                  "--tolerance=1e-6", "--method=WING,Precise WING", "--window=8"});
  const auto bare = static_cast<double>(tallies.at(0).iterations);
  EXPECT_NEAR(bare, 3190, 30);
  EXPECT_LE(tallies.at(1).iterations, 0.78 * bare);
  EXPECT_LE(tallies.at(2).iterations, 0.65 * bare);
  for (const Tally& tally : tallies) EXPECT_LE(tally.worstResidual, 1e-6);
}

}  // namespace
}  // namespace Wing::Tests
