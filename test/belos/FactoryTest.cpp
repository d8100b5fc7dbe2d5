// Solvers by name, and histories by name.
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Teuchos_YamlParameterListHelpers.hpp>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

class ByName : public testing::Test {
 protected:
  ByName() { registerSolvers<double, MV, Operator>(); }
  ~ByName() override {
    for (const char* name : {"pressure", "velocity"}) releaseHistory(name);
  }

  static RCP<ParameterList> listWithHistory(const std::string& name, int window = 8) {
    auto list = belosList();
    list->sublist("Initial Guess").set("History", name).set("Window Size", window);
    return list;
  }

  Belos::SolverFactory<double, MV, Operator> factory_;
};

TEST_F(ByName, EveryNameAndAliasOfBelosHasAWrappedTwin) {
  const int names = factory_.numSupportedSolvers();
  registerSolvers<double, MV, Operator>();
  EXPECT_EQ(factory_.numSupportedSolvers(), names);

  int twins = 0;
  for (const std::string& name : factory_.supportedSolverNames()) {
    RCP<Manager> bare;
    if (name.rfind("WING ", 0) == 0 ||
        !errorOf([&] { bare = factory_.create(name, Teuchos::null); }).empty()) {
      continue;
    }
    const RCP<Manager> twin = factory_.create("WING " + name, Teuchos::null);
    EXPECT_NE(dynamic_cast<Wrapped*>(twin.get()), nullptr) << name;
    EXPECT_TRUE(mentions(twin->description(), {bare->description()}));
    ++twins;
  }
  EXPECT_GE(twins, 20);
  EXPECT_FALSE(factory_.isSupported("WING Nonsense"));
  EXPECT_FALSE(factory_.isSupported("WING"));
  EXPECT_TRUE(
      mentions(errorOf([&] { factory_.create("WING Nonsense", belosList()); }), {"NONSENSE"}));
}

TEST_F(ByName, TheSublistReachesWingAndTheRestReachesBelos) {
  for (const std::string name : {"CG", "gmres", "Flexible GMRES"}) {
    const auto list = belosList();
    list->sublist("Initial Guess").set("Method", "rolling qr").set("Window Size", 5);
    const ParameterList before = *list;
    Rig rig({}, "Wing " + name, list);
    EXPECT_TRUE(haveSameValues(*list, before));
    rig.run(8);
    EXPECT_EQ(rig.pairs(), 5);
    EXPECT_TRUE(mentions(rig.solver->description(), {"Rolling QR"}));
    expectSaving(rig, 8, name);
  }
}

TEST_F(ByName, TheValidListSurvivesXmlAndYaml) {
  ParameterList list = *factory_.create("WING CG", Teuchos::null)->getValidParameters();
  list.remove("Output Stream");  // a pointer, which no file can hold
  list.set("Convergence Tolerance", defaultTolerance);
  ParameterList& options = list.sublist("Initial Guess");
  EXPECT_EQ(options.numParams(), 7);
  EXPECT_FALSE(options.getEntry("Method").docString().empty());
  options.set("Method", "WING").set("Window Size", 5).set("Pseudoinverse Tolerance", 1.5e-13);
  const std::string description =
      factory_.create("WING CG", Teuchos::parameterList(list))->description();

  std::ostringstream xml;
  std::ostringstream yaml;
  Teuchos::writeParameterListToXmlOStream(list, xml);
  Teuchos::writeParameterListToYamlOStream(list, yaml);
  for (const auto& read : {Teuchos::getParametersFromXmlString(xml.str()),
                           Teuchos::getParametersFromYamlString(yaml.str())}) {
    Rig rig({}, "WING CG", read);
    EXPECT_EQ(rig.solver->description(), description);
    rig.run(6);
    expectSaving(rig);
  }
}

TEST_F(ByName, ANewSolverForEachSolveSavesAsMuchAsOneSolver) {
  Rig kept({"Automatic"});
  Rig pressure({});
  Rig velocity({});
  velocity.remesh(Grid(7), 2);
  for (int step = 0; step < 12; ++step) {
    pressure.use(factory_.create("WING CG", listWithHistory("pressure")));
    velocity.use(factory_.create("WING CG", listWithHistory("velocity")));
    EXPECT_EQ(pressure.run(1), kept.run(1));
    velocity.run(1);
  }
  EXPECT_EQ(velocity.column(1).outcome, Outcome::Accepted);
}

TEST_F(ByName, OtherOptionsForANamedHistoryAreRefused) {
  Rig rig({}, "WING CG", listWithHistory("pressure"));
  rig.run(3);
  const auto other = listWithHistory("pressure", 4);
  const std::vector<std::string> words{"\"pressure\"", "Window Size: 8", "Window Size: 4"};
  EXPECT_TRUE(mentions(errorOf([&] { factory_.create("WING GMRES", other); }), words));
  EXPECT_TRUE(mentions(errorOf([&] { rig.solver->setParameters(other); }), words));
  EXPECT_EQ(rig.pairs(), 3);
}

TEST_F(ByName, ReleasingFreesTheNameAndSparesTheSolversThatHoldIt) {
  Rig rig({}, "WING CG", listWithHistory("pressure"));
  rig.run(3);
  EXPECT_TRUE(releaseHistory("pressure"));
  EXPECT_FALSE(releaseHistory("pressure"));
  EXPECT_EQ(Rig({}, "WING CG", listWithHistory("pressure", 4)).pairs(), 0);

  rig.solver->setParameters(listWithHistory("pressure"));
  expectSaving(rig);
  EXPECT_EQ(rig.pairs(), 8);
  const auto watched = rig.wing().getInitialGuess().create_weak();
  rig.solver = Teuchos::null;
  EXPECT_EQ(watched.strong_count(), 0);
}

}  // namespace
}  // namespace Wing::Tests
