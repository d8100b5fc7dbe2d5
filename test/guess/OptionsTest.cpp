#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

template <class T>
std::string errorFor(const char* key, const T& value) {
  const auto list = Teuchos::parameterList();
  list->set(key, value);
  return errorOf([&] { createInitialGuess<MV>(list); });
}

TEST(Options, AWrongEntryNamesTheKeyTheValueAndWhatIsAllowed) {
  EXPECT_TRUE(
      mentions(errorFor("Window", 3), {"\"Window\"", "3", "\"Window Size\"", "\"Method\""}));
  EXPECT_TRUE(mentions(errorFor("Method", "Wong"), {"Method", "Wong", "Precise WING", "None"}));
  EXPECT_TRUE(mentions(errorFor("Method", 2), {"Method", "int", "Rolling QR"}));
  EXPECT_TRUE(mentions(errorFor("Window Size", 0), {"Window Size", "\"0\"", "1 to 64"}));
  EXPECT_TRUE(mentions(errorFor("Window Size", 65), {"65", "1 to 64"}));
  EXPECT_TRUE(mentions(errorFor("Window Size", 2.5), {"2.5", "double", "an int"}));
  EXPECT_TRUE(mentions(errorFor("Pseudoinverse Tolerance", -1.0), {"-1", "at least 0"}));
  EXPECT_TRUE(mentions(errorFor("Pseudoinverse Tolerance", notANumber), {"nan", "below 1"}));
  EXPECT_TRUE(mentions(errorFor("Refresh", true), {"Refresh", "Automatic", "Never"}));
  EXPECT_TRUE(mentions(errorFor("History", ParameterList()), {"History", "sublist", "a string"}));
}

TEST(Options, DefaultsAndLetterCase) {
  EXPECT_TRUE(mentions(createInitialGuess<MV>()->description(),
                       {"Method: \"Automatic\"", "Window Size: 16", "Refresh: \"Automatic\""}));
  EXPECT_TRUE(
      mentions(createInitialGuess<MV>(ParameterList().set("Method", "Precise WING"))->description(),
               {"\"Precise WING\"", "Window Size: 8", "Refresh: \"Automatic\""}));
  const auto list = GuessChoice{"wing", 64}.toList();
  const ParameterList before = *list;
  EXPECT_TRUE(mentions(createInitialGuess<MV>(list)->description(),
                       {"\"WING\"", "Window Size: 64", "\"Never\""}));
  EXPECT_EQ(*list, before);
}

TEST(Options, TheTestsCoverEveryMethod) {
  const std::vector<std::string> tested{"Automatic", "Galerkin",   "Precise WING",
                                        "WING",      "Fischer 1",  "Fischer 2",
                                        "POD",       "Rolling QR", "Extrapolation"};
  EXPECT_EQ(methodNames(), tested);
}

TEST(Options, ARefusedListChangesNothing) {
  Rig rig({"WING"});
  rig.run(3);
  const auto list = belosList(1e-2);
  list->sublist("Initial Guess").set("Window Size", 99);
  EXPECT_TRUE(mentions(errorOf([&] { rig.solver->setParameters(list); }), {"99"}));
  list->remove("Initial Guess");
  list->set("Initial Guess", "WING");
  EXPECT_TRUE(mentions(errorOf([&] { rig.solver->setParameters(list); }), {"must be a sublist"}));
  EXPECT_EQ(rig.pairs(), 3);
  rig.run(1);
}

}  // namespace
}  // namespace Wing::Tests
