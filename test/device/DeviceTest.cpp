// Wrapped solves on a node with memory of its own give what they give on the host.
#include <gtest/gtest.h>
#include <unistd.h>

#include <Tpetra_Core.hpp>
#include <cstdio>
#include <filesystem>
#include <fstream>

#include "device/Scenario.hpp"

namespace Wing::Tests {
namespace {

/// Each solve must reach the tolerance.
double iterationsOf(const Records& records) {
  double sum = 0;
  for (const SolveRecord& record : records) {
    EXPECT_TRUE(record.report.converged);
    EXPECT_LE(record.residual, 1.01 * Scenario::tolerance);
    sum += record.report.iterations;
  }
  return sum;
}

/// Returns the device's last report.
SolveReport expectAsOnHost(const Scenario& scenario) {
  const Records device = runOnDevice(scenario);
  const double onHost = iterationsOf(runOnHost(scenario));
  const double onDevice = iterationsOf(device);
  std::printf("%.0f iterations on the device, %.0f on the host\n", onDevice, onHost);
  EXPECT_NEAR(onDevice, onHost, 0.02 * onHost);
  Scenario bare = scenario;
  bare.guess = {};
  EXPECT_LT(onDevice, 0.9 * iterationsOf(runOnHost(bare)));
  return device.back().report;
}

/// An operator without entries has one piece, with at most 16 modes.
void expectPieces(const SolveReport& report) {
  EXPECT_EQ(report.deflation, Deflation::Used);
  EXPECT_GT(report.coarseSize, 16);
}

class Solvers : public testing::TestWithParam<Iteration> {};
INSTANTIATE_TEST_SUITE_P(Device, Solvers,
                         testing::Values(Iteration::Cg, Iteration::GmresRight,
                                         Iteration::GmresLeft));

TEST_P(Solvers, GuessAsOnTheHost) {
  EXPECT_EQ(expectAsOnHost({GetParam(), guessed()}).columns.at(0).outcome, Outcome::Accepted);
}

TEST_P(Solvers, DeflateByPiecesAsOnTheHost) {
  expectPieces(expectAsOnHost({GetParam(), deflated(), Source::Rough}));
}

TEST_P(Solvers, FollowNewMatricesInTwoColumns) {
  expectPieces(expectAsOnHost({GetParam(), deflated(), Source::Rough, Medium::Drifting, 2, 6}));
}

TEST_P(Solvers, TheDefaultChoosesAsOnTheHost) {
  expectAsOnHost({GetParam(), byDefault(), Source::Smooth, Medium::Drifting});
}

TEST(Device, EveryMethodGuessesAsOnTheHost) {
  for (const char* method :
       {"Precise WING", "WING", "Fischer 1", "Fischer 2", "POD", "Rolling QR", "Extrapolation"}) {
    SCOPED_TRACE(method);
    expectAsOnHost({Iteration::Cg, ordered(method, "Never").set("Window Size", 4)});
  }
}

TEST(Device, EveryKindOfMatrixIsDeflatedAsOnTheHost) {
  for (const Medium medium :
       {Medium::Singular, Medium::Walled, Medium::UnevenRows, Medium::Blocks, Medium::MatrixFree}) {
    SCOPED_TRACE(static_cast<int>(medium));
    const SolveReport last = expectAsOnHost({Iteration::Cg, deflated(), Source::Rough, medium});
    EXPECT_EQ(last.deflation, Deflation::Used);
    EXPECT_EQ(last.coarseSize > 16, medium != Medium::MatrixFree);
  }
}

TEST(Device, BuildsAreSavedAsOnTheHost) {
  Scenario scenario{Iteration::Cg, byDefault(), Source::Smooth, Medium::Drifting};
  scenario.leavesBuilds = true;
  expectAsOnHost(scenario);
  int builds = 0;
  for (const SolveRecord& record : runOnDevice(scenario)) builds += record.report.builds;
  EXPECT_GT(builds, 0);
  EXPECT_LT(builds, scenario.solves);
}

TEST(Device, RowsThatHoldAValueAreFoundAsOnTheHost) {
  for (const Medium medium : {Medium::Walled, Medium::ZeroRows}) {
    expectAsOnHost({Iteration::Cg, ordered("Precise WING", "Never"), Source::Smooth, medium});
  }
}

TEST(Device, ARecordingIsTheHosts) {
  if (Tpetra::getDefaultComm()->getSize() > 1) GTEST_SKIP() << "its folder is one rank's";
  const std::filesystem::path folder =
      testing::TempDir() + "wing-device-" + std::to_string(getpid());
  const auto recorded = [&](const auto& run) {
    run({Iteration::Cg, guessed().set("Record Directory", folder.string()), Source::Smooth,
         Medium::Drifting, 2, 2});
    std::ostringstream text;
    for (const char* name : {"A_1.mtx", "b_1.mtx"}) text << std::ifstream(folder / name).rdbuf();
    std::filesystem::remove_all(folder);
    return text.str();
  };
  const std::string onHost = recorded(runOnHost);
  EXPECT_GT(onHost.size(), 10000U);
  EXPECT_TRUE(recorded(runOnDevice) == onHost);
}

TEST(Device, AMatchedHistoryGoesThroughACheckpoint) {
  if (Tpetra::getDefaultComm()->getSize() > 1) GTEST_SKIP() << "its file is one rank's";
  Scenario scenario{Iteration::Cg, deflated(), Source::Rough, Medium::UnevenRows};
  const double unbroken = iterationsOf(runOnDevice(scenario));
  scenario.guess.set("Match History", true);
  scenario.checkpoint = testing::TempDir() + "wing-checkpoint-" + std::to_string(getpid());
  EXPECT_EQ(iterationsOf(runOnDevice(scenario)), unbroken);
  EXPECT_TRUE(std::filesystem::remove(scenario.checkpoint));
}

#ifdef WING_SIMULATED_DEVICE
TEST(DeviceDeathTest, AReadFromTheHostFaults) {
  if (Tpetra::getDefaultComm()->getSize() > 1) GTEST_SKIP() << "a forked rank cannot communicate";
  const Scenario faulty{Iteration::Cg, guessed(), Source::Smooth, Medium::ReadsFromHost};
  iterationsOf(runOnHost(faulty));
  EXPECT_EXIT(runOnDevice(faulty), testing::KilledBySignal(SIGSEGV), "");
}
#endif

}  // namespace
}  // namespace Wing::Tests
