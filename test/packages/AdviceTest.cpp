// The words of wing-replay's comparison.
#include "replay/Advice.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

TEST(Advice, ALossAndASingleIterationAreSaidPlainly) {
  const auto words = [](long long bare, long long usual) {
    return outputOf(std::cout, [&] {
      Replay::printResults(
          {}, {{{"", 0}, {}, {1, bare, 0, 1}}, {{"Automatic", 16}, {}, {1, usual, 0, 2}}});
    });
  };
  EXPECT_TRUE(!isRoot() ||
              mentions(words(100, 110), {"1 system;", "1.10 times as many", "2.00 times as slow"}));
  EXPECT_TRUE(!isRoot() ||
              mentions(words(3, 1), {"takes 1 iteration against", "3.00 times fewer"}));
}

}  // namespace
}  // namespace Wing::Tests
