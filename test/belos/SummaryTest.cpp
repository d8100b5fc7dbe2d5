// What WING_REPORT makes of a sequence. The seconds are made up, so that no clock counts.
#include "details/environment/Wing_Diagnosis.hpp"
#include "report/Wing_Saving.hpp"
#include "support/RoughRig.hpp"

namespace Wing::Tests {
namespace {

SolveReport madeUpSolve(Outcome outcome, int iterations, double saved, const Seconds& seconds) {
  SolveReport solve{{{outcome}}, iterations};
  solve.iterationsSaved = saved;
  solve.seconds = seconds;
  return solve;
}

TEST(SecondsSaved, CountIterationsAndBuildsLessWingsOwnWork) {
  Details::SavingEstimate estimate;
  SolveReport first = madeUpSolve(Outcome::NoHistory, 99, 0, {100, 30, 2});
  first.builds = 1;
  EXPECT_DOUBLE_EQ(estimate.add(first, false), -2);
  SolveReport later = madeUpSolve(Outcome::Accepted, 9, 90, {10, 0, 5});
  later.buildsSaved = 1;
  EXPECT_DOUBLE_EQ(estimate.add(later, false), (100 + 30) - (10 + 5));
}

TEST(SecondsSaved, TakeTheDearIterationsOfALongGmres) {
  Details::SavingEstimate estimate;
  estimate.add(madeUpSolve(Outcome::NoHistory, 99, 0, {300, 0, 0}), true);
  EXPECT_DOUBLE_EQ(estimate.add(madeUpSolve(Outcome::Accepted, 9, 90, {10, 0, 5}), true), 300 - 15);
}

/// For so many solves of `rig`, if each has saved these seconds of one.
std::string diagnosisOf(Rig& rig, int solves, const std::function<void()>& solve,
                        double saved = 0) {
  Details::Diagnosis diagnosis;
  for (int k = 0; k < solves; ++k) {
    solve();
    diagnosis.add(rig.wing().getReport().last, {});
  }
  Totals totals = rig.wing().getReport().totals;
  totals.seconds = {1, 0, 0, saved};
  return diagnosis.text(totals);
}

TEST(Diagnosis, NamesTheCauseOfNoGain) {
  const auto smooth = [](const char* solver, int solves, double saved) {
    Rig rig({"Automatic", 0}, solver);
    return diagnosisOf(
        rig, solves, [&] { rig.advance(), rig.solve(); }, saved);
  };
  EXPECT_EQ(smooth("CG", 12, 0.5), "");
  EXPECT_TRUE(mentions(smooth("CG", 12, 0), {"worth less than Wing's work"}));
  EXPECT_TRUE(mentions(smooth("CG", 2, 0), {"only after a few solves"}));
  EXPECT_TRUE(mentions(smooth("STOCHASTIC CG", 2, 0), {"it ran bare"}));

  const auto rough = [](double shift) {
    RoughRig rig({"Automatic", 0, ParameterList().set("Deflation", "Never")}, "CG", Hand::None);
    rig.setMatrix(rig.grid.matrix({shift}));
    rig.zeroesX = true;
    return diagnosisOf(rig, 20, [&] { rig.runRough(1); });
  };
  EXPECT_TRUE(mentions(rough(1e6), {"too short"}));
  EXPECT_TRUE(mentions(rough(100), {"no pattern", "Window Size"}));
}

}  // namespace
}  // namespace Wing::Tests
