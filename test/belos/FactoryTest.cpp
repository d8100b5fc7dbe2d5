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

// test/auto/check runs it under libwing_auto.so too.
TEST_F(ByName, IsWrappedOnce) {
  for (const RCP<Manager>& solver : {factory_.create("WING CG", belosList()),
                                     RCP<Manager>(wrap(createManager("CG", belosList())))}) {
    Rig rig({});
    rig.use(solver);
    rig.run(6);
    EXPECT_GT(rig.wing().getReport().totals.accepted, 0);
    EXPECT_EQ(solver->description().rfind("Wing::SolverManager"), 0U);
  }
}

TEST_F(ByName, TheValidListSurvivesXmlAndYaml) {
  ParameterList list = *factory_.create("WING CG", Teuchos::null)->getValidParameters();
  list.remove("Output Stream");  // a pointer, which no file can hold
  list.set("Convergence Tolerance", defaultTolerance);
  ParameterList& options = list.sublist("Initial Guess");
  EXPECT_EQ(options.numParams(), 11);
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

TEST_F(ByName, DefaultsFromTheValidListFollowTheMethod) {
  const auto valid = factory_.create("WING CG", Teuchos::null)->getValidParameters();
  for (const std::string& method : methodNames()) {
    const auto chosen = belosList();
    chosen->sublist("Initial Guess").set("Method", method);
    const std::string expected = factory_.create("WING CG", chosen)->description();

    const auto copied = Teuchos::parameterList(*valid);
    copied->sublist("Initial Guess").set("Method", method);
    EXPECT_EQ(factory_.create("WING CG", copied)->description(), expected);
    chosen->validateParametersAndSetDefaults(*valid);
    EXPECT_EQ(factory_.create("WING CG", chosen)->description(), expected);
  }
  const auto list = Teuchos::parameterList(*valid);
  list->sublist("Initial Guess").set("Method", "WING").set("Window Size", 16);
  EXPECT_TRUE(mentions(factory_.create("WING CG", list)->description(),
                       {"Window Size: 16", "Refresh: \"Never\""}));
}

TEST_F(ByName, WrapTakesTheSublistOfTheSolversList) {
  const auto list = belosList();
  list->sublist("Initial Guess").set("Method", "POD");
  EXPECT_TRUE(mentions(wrap(factory_.create("CG", list), list)->description(), {"POD"}));
  list->set("Window Size", 3);
  EXPECT_TRUE(mentions(errorOf([&] { wrap(factory_.create("CG", belosList()), list); }),
                       {"Window Size", "beside", "Initial Guess"}));
}

TEST_F(ByName, AHistoryOutlivesItsCommunicator) {
  const auto solveOn = [&](const RCP<const Teuchos::Comm<int>>& comm, int step) {
    Rig rig({}, "WING CG", listWithHistory("pressure"));
    rig.remesh(Grid(12, rcp(new Map(144, 0, comm))));
    rig.time = rig.speed * step;
    rig.zeroesX = true;
    return rig.run(1);
  };
  std::vector<int> usual;
  usual.reserve(12);
  for (int step = 0; step < 12; ++step) usual.push_back(solveOn(Tpetra::getDefaultComm(), step));
  releaseHistory("pressure");
  for (int step = 0; step < 12; ++step) {
#ifdef HAVE_TEUCHOS_MPI
    // The handle is freed in place, so a use of it fails whatever has taken its memory.
    struct Handle : Teuchos::OpaqueWrapper<MPI_Comm> {
      Handle() : OpaqueWrapper(MPI_COMM_NULL) { MPI_Comm_dup(MPI_COMM_WORLD, &opaque_); }
      void free() { MPI_Comm_free(&opaque_); }
    };
    const auto own = rcp(new Handle());
    EXPECT_EQ(solveOn(rcp(new Teuchos::MpiComm<int>(own)), step),
              usual[static_cast<std::size_t>(step)]);
    own->free();
#else
    EXPECT_EQ(solveOn(Tpetra::getDefaultComm()->duplicate(), step),
              usual[static_cast<std::size_t>(step)]);
#endif
  }
}

TEST_F(ByName, AHistoryGoesOnAfterOneRankHasUsedItAlone) {
  const auto world = Tpetra::getDefaultComm();
  if (world->getSize() == 1) GTEST_SKIP() << "needs a rank that sits out";
  const auto self = world->split(world->getRank(), 0);
  for (const int loner : {0, world->getSize() - 1}) {
    for (const bool saves : {false, true}) {
      const ScratchFolder folder;
      const auto list = listWithHistory("pressure");
      if (saves)
        list->sublist("Initial Guess")
            .set("Checkpoint Directory", folder / "restart")
            .set("Checkpoint Interval", 2);
      Rig undisturbed({}, "WING CG", listWithHistory("other"));
      Rig together({}, "WING CG", list);
      Rig alone({}, "WING CG", list);
      alone.remesh(Grid(12, rcp(new Map(144, 0, self))));
      for (int step = 0; step < 8; ++step) {
        if (world->getRank() == loner) alone.run(1);
        EXPECT_EQ(together.run(1), undisturbed.run(1));
      }
      if (world->getRank() == loner) {
        EXPECT_EQ(alone.column().outcome, Outcome::Accepted);
        alone.run(1);
      }
      together.wing().getInitialGuess()->reset();
      together.run(1);
      EXPECT_EQ(together.pairs(), 1);
      releaseHistory("pressure");
      releaseHistory("other");
    }
  }
}

TEST_F(ByName, AHistoryStartsAfreshWhereAMapWasFreedWhileOneRankSolvedAlone) {
  const auto world = Tpetra::getDefaultComm();
  if (world->getSize() == 1) GTEST_SKIP() << "needs a rank that sits out";
  const auto solveTogether = [&] {
    Rig rig({}, "WING CG", listWithHistory("pressure"));
    rig.run(3);
    return rig.pairs();
  };
  Rig alone({}, "WING CG", listWithHistory("pressure"));
  alone.remesh(Grid(12, rcp(new Map(144, 0, world->split(world->getRank(), 0)))));
  EXPECT_EQ(solveTogether(), 3);
  if (world->getRank() == 0) alone.run(3);
  EXPECT_EQ(solveTogether(), 3);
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
