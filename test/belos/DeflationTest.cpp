// The coarse space in the preconditioner: where it serves, what it saves, and what it leaves.
#include "support/Counters.hpp"
#include "support/RoughRig.hpp"

namespace Wing::Tests {
namespace {

TEST(Deflation, SavesWhereNoGuessCan) {
  const std::pair<const char*, Hand> setups[] = {
      {"CG", Hand::None},          {"CG", Hand::Left},           {"CG", Hand::Right},
      {"Block CG", Hand::Left},    {"GMRES", Hand::None},        {"GMRES", Hand::Right},
      {"Block GMRES", Hand::None}, {"Block GMRES", Hand::Right}, {"Flexible GMRES", Hand::Right},
      {"GMRES", Hand::Left},       {"Block GMRES", Hand::Left},  {"BiCGStab", Hand::None},
      {"BiCGStab", Hand::Right}};
  for (const auto& [name, hand] : setups) {
    for (const std::size_t columns :
         {std::size_t{1}, std::size_t{name == std::string("BiCGStab") ? 2U : 3U}}) {
      SCOPED_TRACE(name + (", " + std::to_string(static_cast<int>(hand) + 10 * columns)));
      RoughRig rig(alwaysDeflated(), name, hand, columns);
      rig.runRough(6);
      EXPECT_LE(rig.runRough(4), 0.6 * RoughRig({}, name, hand, columns).runRough(4));
      EXPECT_EQ(rig.deflated(), 9);
      EXPECT_EQ(
          (hand == Hand::Left ? rig.problem->getLeftPrec() : rig.problem->getRightPrec()).get(),
          rig.m.get());
      EXPECT_EQ(rig.problem->isLeftPrec(), hand == Hand::Left);
    }
  }
}

TEST(Deflation, StaysOffWhereItWouldChangeTheSolver) {
  const auto blocks = belosList();
  blocks->set("Block Size", 2);
  RoughRig rigs[] = {{alwaysDeflated(), "GCRODR", Hand::Right},
                     {alwaysDeflated(), "MINRES", Hand::None},
                     {alwaysDeflated(), "TFQMR", Hand::None},
                     {alwaysDeflated(), "Block CG", Hand::Left, 2, blocks},
                     {{"WING", 8, ParameterList().set("Deflation", "Always")}}};
  for (RoughRig& rig : rigs) {
    rig.runRough(5);
    EXPECT_EQ(rig.state(), Deflation::Unsupported) << rig.solver->description();
    EXPECT_EQ(rig.deflated(), 0);
  }
  for (const GuessChoice& guess : {neverDeflated, {"Galerkin"}}) {
    RoughRig rig(guess);
    rig.runRough(12);
    EXPECT_EQ(rig.state(), Deflation::Disabled);
  }
}

TEST(Deflation, TheDefaultUsesItForLongSolvesAlone) {
  RoughRig rig({"Automatic", 0});
  EXPECT_LE(rig.runRough(40), 0.85 * RoughRig(neverDeflated).runRough(40));
  std::ostringstream text;
  text << rig.wing().getReport();
  EXPECT_TRUE(mentions(text.str(), {"Deflation: Used", std::to_string(rig.deflated()) + " solves",
                                    "Coarse space of " + std::to_string(rig.coarseSize())}));

  RoughRig multigrid({"Automatic", 0});
  multigrid.problem->setLeftPrec(makePreconditioner(Preconditioner::MueLu, multigrid.a));
  multigrid.runRough(20);
  EXPECT_EQ(multigrid.deflated(), 0);

  RoughRig quick({"Automatic", 0}, "CG", Hand::None);
  quick.setMatrix(quick.grid.matrix({25 * 25 * 25}));
  quick.runRough(20);
  EXPECT_EQ(quick.deflated(), 0);
}

TEST(Deflation, TheCallersPreconditionerIsBackAfterAnException) {
  for (const auto& [name, hand] : {std::pair{"CG", Hand::Left}, {"GMRES", Hand::Right}}) {
    const auto list = belosList();
    list->set("Output Stream", RCP<std::ostream>(rcp(new std::ostringstream())));
    RoughRig rig(alwaysDeflated(), name, hand, 1, list);
    rig.runRough(6);
    rig.b->assign(*randomVector(rig.grid.map(), 99));
    const MV before = copyOf(*rig.x);
    rig.m->calls = 0;
    rig.m->onApply = [&] {
      if (rig.m->calls == 5) throw std::runtime_error("out of luck");
    };
    EXPECT_TRUE(mentions(errorOf([&] { rig.solve(); }), {"out of luck"}));
    EXPECT_EQ((hand == Hand::Left ? rig.problem->getLeftPrec() : rig.problem->getRightPrec()).get(),
              rig.m.get());
    EXPECT_EQ(distance(*rig.x, before), 0);
    rig.runRough(1);
    EXPECT_EQ(rig.state(), Deflation::Used);
  }
}

/// Gives NaN or noise from each update of the coarse space on, until x is zero again.
class SpoilsDeflation : public CountingOperator {
 public:
  SpoilsDeflation(const RoughRig& rig, double noise)
      : CountingOperator(rig.m), rig_(rig), noise_(noise) {}

  void apply(const MV& x, MV& y, Teuchos::ETransp mode, double alpha, double beta) const override {
    CountingOperator::apply(x, y, mode, alpha, beta);
    const int updates = Teuchos::TimeMonitor::lookupCounter("Wing: Coarse space")->numCalls();
    const bool isUpdated = std::exchange(updates_, updates) != updates;
    spoils_ = (spoils_ || isUpdated) && norms(*rig_.x)[0] != 0;
    if (!spoils_) return;
    y.update(noise_ * norms(y)[0], *randomVector(y.getMap(), static_cast<std::size_t>(calls)), 1);
  }

 private:
  const RoughRig& rig_;
  double noise_;
  mutable int updates_ = 0;
  mutable bool spoils_ = false;
};

TEST(Deflation, ASolveThatGoesWrongEndsAsAnUndeflatedOne) {
  for (const auto& [name, hand] : {std::pair{"CG", Hand::Left}, {"GMRES", Hand::Right}}) {
    for (const double noise : {notANumber, 1.0, hand == Hand::Left ? 0.2 : 1e-4}) {
      SCOPED_TRACE(name + (", " + std::to_string(noise)));
      const auto list = belosList();
      list->set("Output Stream", RCP<std::ostream>(rcp(new std::ostringstream())));
      RoughRig rig(alwaysDeflated(), name, hand, 1, list);
      const auto m = rcp(new SpoilsDeflation(rig, noise));
      hand == Hand::Left ? rig.problem->setLeftPrec(m) : rig.problem->setRightPrec(m);
      RoughRig bare({}, name, hand);
      rig.zeroesX = bare.zeroesX = true;
      int iterations = rig.runRough(2);
      EXPECT_EQ(rig.state(), Deflation::Failed);
      for (int step = 2; step < 30; ++step) {
        iterations += rig.runRough(1);
        EXPECT_NE(rig.wing().getReport().last.pause, Pause::FailedSolves) << step;
      }
      EXPECT_LE(iterations, 1.12 * bare.runRough(30));
      EXPECT_EQ(rig.deflated(), 0);
    }
  }
}

TEST(Deflation, AMovingJumpIsFollowed) {
  const std::vector<Tally> tallies = runSequence(
      {Sequence::Bubble, Preconditioner::Ilu, 1e-8, 32, 45}, {{}, neverDeflated, {"Automatic", 0}});
  EXPECT_EQ(tallies[2].unconverged, 0);
  EXPECT_LE(tallies[2].worstResidual, 1.01e-8);
  EXPECT_LE(tallies[2].iterations, 0.85 * static_cast<double>(tallies[0].iterations));
  EXPECT_LE(tallies[2].iterations, 0.85 * static_cast<double>(tallies[1].iterations));
}

TEST(Deflation, LeftGmresStopsWhereTheBareOneDoes) {
  for (const char* scaling : {"Norm of Preconditioned Initial Residual", "Norm of RHS"}) {
    RoughRig rig(alwaysDeflated(), "GMRES", Hand::Left, 1, belosList(defaultTolerance, scaling));
    rig.zeroesX = true;
    rig.runRough(6);
    EXPECT_EQ(rig.state(), Deflation::Used) << scaling;
    // Its first test is on M r, and the solve goes no further than the stricter of the two needs.
    MV r = copyOf(*rig.b);
    MV z = copyOf(r);
    rig.m->apply(r, z, Teuchos::NO_TRANS, 1, 0);
    const double scale = norms(scaling == std::string("Norm of RHS") ? r : z)[0];
    rig.a->apply(*rig.x, r, Teuchos::NO_TRANS, -1, 1);
    rig.m->apply(r, z, Teuchos::NO_TRANS, 1, 0);
    EXPECT_LE(norms(z)[0], 1.01 * defaultTolerance * scale) << scaling;
    EXPECT_GE(std::max(norms(z)[0] / scale, norms(r)[0] / norms(*rig.b)[0]), defaultTolerance / 20);
  }
}

TEST(Deflation, AnIterationTakesOneMoreReductionAndNoAllocation) {
  for (const auto& [name, hand] : {std::pair{"CG", Hand::Left}, {"Flexible GMRES", Hand::Right}}) {
    // From the third application of the preconditioner to the fourth.
    const auto costOf = [name = name, hand = hand](const GuessChoice& guess) {
      RoughRig rig(guess, name, hand);
      rig.runRough(6);
      const KokkosWatch watch;
      std::vector<std::pair<long, long>> marks;
      rig.m->onApply = [&] { marks.emplace_back(reductionCount(), watch.allocations); };
      rig.runRough(1);
      return std::pair{marks[4].first - marks[3].first, marks[4].second - marks[3].second};
    };
    const auto bare = costOf({});
    const auto deflated = costOf(alwaysDeflated());
    EXPECT_EQ(deflated.first - bare.first, Tpetra::getDefaultComm()->getSize() > 1 ? 1 : 0) << name;
    EXPECT_EQ(deflated.second, bare.second) << name;
  }
}

TEST(Deflation, MostSolvesAddWhatTheManualSays) {
  // The medians of the applications and reductions outside the iterations of CG.
  const auto costOf = [](const GuessChoice& guess, bool hidesEntries) {
    RoughRig rig(guess);
    const auto a = rcp(new CountingOperator(rig.a));
    if (hidesEntries) rig.problem->setOperator(a);
    rig.runRough(20);
    std::vector<long> applications;
    std::vector<long> reductions;
    for (int step = 0; step < 9; ++step) {
      rig.b->assign(*randomVector(rig.b->getMap(), ++rig.count));
      rig.problem->setProblem();
      std::vector<long> marks;
      rig.m->onApply = [&] { marks.push_back(reductionCount()); };
      a->calls = 0;
      const long before = reductionCount();
      EXPECT_EQ(rig.solver->solve(), Belos::Converged);
      rig.m->onApply = [] {};
      const long iterations = rig.solver->getNumIters();
      applications.push_back(a->calls - iterations);
      reductions.push_back(reductionCount() - before - iterations * (marks.at(4) - marks.at(3)));
    }
    if (!guess.isBare()) EXPECT_EQ(rig.state(), Deflation::Used);
    std::sort(applications.begin(), applications.end());
    std::sort(reductions.begin(), reductions.end());
    return std::pair{applications[4], reductions[4]};
  };
  const auto bare = costOf({}, true);
  const auto hidden = costOf(alwaysDeflated(), true);
  // The terms are for the Galerkin fit, for deflation, and for an operator without entries.
  EXPECT_EQ(hidden.first - bare.first, 2 + 1 + 2);
  if (Tpetra::getDefaultComm()->getSize() == 1) return;
  EXPECT_EQ(hidden.second - bare.second, 3 + 3 + 1);
  EXPECT_EQ(costOf(alwaysDeflated(), false).second - bare.second, 3 + 3);
}

}  // namespace
}  // namespace Wing::Tests
