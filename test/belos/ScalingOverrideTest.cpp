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

/// Wing takes it for its base, and not for a manager that it does not know.
template <class Base>
class CountsParameters : public Base, public Details::TransparentSubclass {
 public:
  const std::type_info& enterWrapper() override { return typeid(Base); }
  void setParameters(const RCP<ParameterList>& list) override {
    ++calls;
    Base::setParameters(list);
  }

  int calls = 0;
};

TEST(ScalingOverride, ASteadySequenceNeedsNoSetParameters) {
  enum class Setup { Plain, Left, Flexible };
  const auto check = [](const auto& inner, Setup setup) {
    SCOPED_TRACE(static_cast<int>(setup));
    Rig rig({});
    const auto list = belosList();
    const auto jacobi = makePreconditioner(Preconditioner::Jacobi, rig.a);
    if (setup == Setup::Left) rig.problem->setLeftPrec(jacobi);
    if (setup == Setup::Flexible) {
      rig.problem->setRightPrec(jacobi);
      list->set("Flexible Gmres", true);
    }
    rig.use(wrap(inner));
    rig.solver->setParameters(list);
    rig.run(1);
    const ParameterList before = *inner->getCurrentParameters();
    rig.run(3);
    inner->calls = 0;
    expectSaving(rig);
    EXPECT_NE(rig.wing().getReport().last.deflation, Deflation::Unsupported);
    EXPECT_EQ(inner->calls, 0);
    EXPECT_TRUE(Teuchos::haveSameValues(*rig.solver->getCurrentParameters(), before));

    // A second wrapper of the same manager knows the caller's scale, and the last gives it back.
    const auto first = rig.solver;
    rig.use(wrap(inner));
    expectSaving(rig, 12);
    rig.solver = Teuchos::null;
    EXPECT_TRUE(Teuchos::haveSameValues(*inner->getCurrentParameters(), before));
  };
  for (const Setup setup : {Setup::Plain, Setup::Left, Setup::Flexible}) {
    check(rcp(new CountsParameters<Belos::BlockGmresSolMgr<double, MV, Operator>>()), setup);
  }

  // Other managers keep the key only while the wrapper alone holds them.
  auto* const cg = new CountsParameters<Belos::PseudoBlockCGSolMgr<double, MV, Operator>>();
  Rig rig({});
  rig.use(wrap(rcp(cg)));
  rig.solver->setParameters(belosList());
  rig.run(4);
  cg->calls = 0;
  expectSaving(rig);
  EXPECT_EQ(cg->calls, 0);
}

TEST(ScalingOverride, AManagerThatOthersHoldHasItsOwnSettingsBetweenSolves) {
  Rig rig({});
  const RCP<Manager> inner = rig.solver;
  rig.run(1);
  const ParameterList before = *inner->getCurrentParameters();
  rig.use(wrap(inner));
  expectSaving(rig, 12);
  EXPECT_TRUE(Teuchos::haveSameValues(*inner->getCurrentParameters(), before));
}

}  // namespace
}  // namespace Wing::Tests
