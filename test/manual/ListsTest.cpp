// The parameter lists that the manual shows are taken as they stand.
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Wing_Stratimikos.hpp>
#include <fstream>

#include "replay/Replay.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

std::string blockOfManual(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(WING_MANUAL "/" + name).rdbuf();
  return text.str();
}

TEST(Manual, TheListForASolverByName) {
  const auto solver = Wing::wrap(createManager("CG", Teuchos::parameterList()));
  solver->setParameters(Teuchos::getParametersFromXmlString(blockOfManual("by-name-1.xml")));
  EXPECT_NE(solver->description().find("Window Size: 12"), std::string::npos);
  EXPECT_TRUE(releaseHistory("pressure"));
}

TEST(Manual, TheListForStratimikos) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  enableStratimikos(builder);
  builder.setParameterList(Teuchos::getParametersFromXmlString(
      "<ParameterList>" + blockOfManual("stratimikos-1.xml") + "</ParameterList>"));
  EXPECT_EQ(builder.createLinearSolveStrategy("")->description().rfind("Wing around", 0), 0U);
}

TEST(Manual, TheListForReplay) {
  EXPECT_EQ(Replay::readSettings({WING_FORMAT_1, "--parameters=" WING_MANUAL "/replay-2.yaml"})
                .value()
                .solver.tolerance,
            1e-10);
}

}  // namespace
}  // namespace Wing::Tests
