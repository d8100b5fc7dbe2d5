// wing-replay, from its arguments to its output.
#include <Teuchos_XMLParameterListHelpers.hpp>

#include "replay/Folder.hpp"
#include "replay/Replay.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using Arguments = std::vector<std::string>;

std::vector<Tally> talliesOf(const Arguments& arguments) {
  Replay::Settings settings = Replay::readSettings(arguments).value();
  return Replay::replay(settings);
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

TEST_F(Replaying, ARecordingTakesTheIterationsThatItTookLive) {
  const int live = record(12);
  const auto tallies = talliesOf({folder_, "--preconditioner=none", "--method=precise wing",
                                  "--window=8", "--csv=" + scratch_ / "out.csv"});
  ASSERT_EQ(tallies.size(), 2U);
  EXPECT_EQ(tallies[1].iterations, live);
  EXPECT_LE(tallies[1].worstResidual, defaultTolerance);
  const std::string csv = readFile(scratch_ / "out.csv");
  EXPECT_EQ(csv.rfind("system,method,window,iterations,seconds,residual\n0,None,0,", 0), 0U);
  EXPECT_EQ(std::count(csv.begin(), csv.end(), '\n'), 1 + 2 * 12);
  EXPECT_LT(csv.find("\n9,Precise WING,8,"), csv.find("\n10,Precise WING,8,"));
}

TEST_F(Replaying, EveryPreconditionerAndAChangeOfSize) {
  record(3);
  record(3, 9);
  for (const std::string name : {"none", "jacobi", "ILU", "MueLu"}) {
    for (const Tally& tally : talliesOf({folder_, "--solver=GMRES", "--preconditioner=" + name,
                                         "--tolerance=1e-9", "--window=2"})) {
      EXPECT_EQ(tally.solves, 6);
      EXPECT_LE(tally.worstResidual, 1.01e-9) << name;
    }
  }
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
  for (const char* name : {"list.xml", "list.yaml"}) {
    const std::string flag = "--parameters=" + scratch_ / name;
    const Replay::Settings settings = Replay::readSettings({folder_, flag, "--window=3"}).value();
    EXPECT_EQ(settings.solver.tolerance, 1e-9);
    ASSERT_EQ(settings.guesses.size(), 2U);
    EXPECT_EQ(settings.guesses[1].method, "POD");
    EXPECT_EQ(Replay::readSettings({folder_, flag, "--tolerance=0.1"})->solver.tolerance, 0.1);
  }
}

TEST_F(Replaying, TheVerdictNeedsASavingInIterationsAndTime) {
  const auto tally = [](long long iterations, double seconds, long long unconverged = 0) {
    return Tally{1, iterations, unconverged, seconds};
  };
  EXPECT_EQ(Replay::bestGuess({tally(100, 1), tally(40, 0.6), tally(50, 0.5), tally(9, 0.1, 1)}),
            2U);
  EXPECT_FALSE(Replay::bestGuess({tally(100, 1), tally(99, 0.5), tally(50, 1.1)}));
  record(1);
  const std::string text = printedBy({folder_});
  EXPECT_TRUE(!isRoot() || mentions(text, {"CG", "Jacobi", "Rolling QR", "No guess pays"})) << text;
}

TEST_F(Replaying, TheAdviceCanBePasted) {
  const std::string advice = Replay::asXml(
      {"Fischer 1", 4,
       ParameterList().set("Refresh", "Always").set("Pseudoinverse Tolerance", 1e-9)});
  const auto list = Teuchos::getParametersFromXmlString(advice);
  EXPECT_EQ(advice.rfind("<ParameterList name=\"Initial Guess\">", 0), 0U);
  EXPECT_TRUE(mentions(createInitialGuess<MV>(list)->description(),
                       {"Fischer 1", "Window Size: 4", "1e-09", "Always"}));
}

TEST_F(Replaying, NumbersInNamesMayHaveLeadingZeros) {
  for (const char* name :
       {"A_9.mtx", "b_009.mtx", "b_10.mtx", "a_011.MTX", "b_0011.mtx", "x_1.mtx"}) {
    writeFile(scratch_ / name, "");
  }
  std::vector<std::pair<long long, bool>> found;
  for (const auto& system : Replay::listSystems(scratch_ / "")) {
    found.emplace_back(system.number, system.hasNewMatrix);
  }
  EXPECT_EQ(found, (decltype(found){{9, true}, {10, false}, {11, true}}));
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
