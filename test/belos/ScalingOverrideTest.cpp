// The manager keeps the caller's tolerance, and its log the caller's scale.
#include <BelosBlockGmresSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <regex>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

WING_FOR_EACH_KIND_OF_METHOD(ScalingOverrides);

TEST_P(ScalingOverrides, TheLogIsOnTheCallersScale) {
  for (const char* name : {"CG", "BiCGStab", "GMRES", "Block GMRES", "GCRODR", "TFQMR"}) {
    for (const bool left : {false, true}) {
      if (left && name == std::string("BiCGStab")) continue;  // Belos refuses it
      SCOPED_TRACE(name + std::string(left ? ", left" : ""));
      const auto log = rcp(new std::ostringstream());
      const auto list = belosList();
      list->set("Verbosity", int{Belos::FinalSummary}).set("Output Stream", RCP<std::ostream>(log));
      Rig rig(method(), name, list);
      if (left) rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, rig.a));
      for (int step = 0; step < 3; ++step) {
        log->str("");
        rig.advance();
        rig.solve();
      }
      ASSERT_EQ(rig.column().outcome, Outcome::Accepted);
      if (!isRoot()) continue;
      const std::string text = log->str();
      const std::regex line(R"(residual \[ 0 \] = (\S+) < (\S+))");
      std::smatch last;
      for (std::sregex_iterator match(text.begin(), text.end(), line), end; match != end; ++match) {
        last = *match;
        EXPECT_DOUBLE_EQ(std::stod(last[2]), defaultTolerance);
      }
      ASSERT_FALSE(last.empty()) << text;
      EXPECT_NEAR(std::stod(last[1]) / rig.solver->achievedTol(), 1, 1e-4);
    }
  }
}

TEST(ScalingOverride, TheManagerHasItsOwnSettingsBetweenSolves) {
  enum class Setup { Plain, Left, Flexible };
  for (const auto& [name, setup] : {std::pair("CG", Setup::Plain),
                                    {"Block GMRES", Setup::Plain},
                                    {"Block GMRES", Setup::Left},
                                    {"Flexible GMRES", Setup::Flexible}}) {
    SCOPED_TRACE(name);
    Rig rig({}, name);
    const auto jacobi = makePreconditioner(Preconditioner::Jacobi, rig.a);
    if (setup == Setup::Left) rig.problem->setLeftPrec(jacobi);
    if (setup == Setup::Flexible) rig.problem->setRightPrec(jacobi);
    const RCP<Manager> inner = rig.solver;
    rig.run(1);
    const ParameterList before = *inner->getCurrentParameters();
    for (int wrapper = 0; wrapper < 2; ++wrapper) {
      rig.use(wrap(inner));
      expectSaving(rig, 12);
      EXPECT_NE(rig.wing().getReport().last.deflation, Deflation::Unsupported);
      EXPECT_TRUE(Teuchos::haveSameValues(*inner->getCurrentParameters(), before));
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
