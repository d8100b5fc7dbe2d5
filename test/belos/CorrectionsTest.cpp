// What the bare solver leaves alone stays, and a useless start does no harm.
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

class Corrections : public EveryMethod {
 protected:
  static GuessChoice byDefault() { return method(0); }
};
INSTANTIATE_TEST_SUITE_P(Method, Corrections, testing::Values("Automatic", "Galerkin", "Deflated"),
                         identifier);

/// Forty steps. `prepare` follows each new b, and `check` each solve. Returns the iterations, but
/// for those of an audit.
int runWith(Rig& rig, const std::function<void(int step)>& prepare,
            const std::function<void()>& check = nullptr) {
  int iterations = 0;
  for (int step = 0; step < 40; ++step) {
    rig.advance();
    prepare(step);
    const Solved solved = rig.solve();
    EXPECT_TRUE(solved.converged) << step;
    EXPECT_LE(solved.after[0], 1.01e-8 * solved.before[0]) << step;
    if (check) check();
    iterations += rig.iterationsOfSolve();
  }
  return iterations;
}

void setWalls(MV& v, const std::function<double(Id)>& value) {
  for (const Id i : ownIds(*v.getMap())) {
    if (isWall(i)) v.replaceGlobalValue(i, 0, value(i));
  }
}

TEST_P(Corrections, TheLevelOfASingularSystemStays) {
  for (const double shift : {0.0, 0.25}) {
    const auto iterationsOf = [&](const GuessChoice& guess) {
      Rig rig = laplaceRig(guess);
      rig.setMatrix(rig.grid.matrix({0, 0, Boundary::Neumann}));
      MV ones(rig.grid.map(), 1);
      ones.putScalar(1);
      rig.x->putScalar(1);
      double level = 1;
      return runWith(
          rig,
          [&](int step) {
            rig.b->update(-rig.b->getVector(0)->meanValue(), ones, 1);
            rig.x->update(shift * (step % 3), ones, 1);
            level += shift * (step % 3);
          },
          [&] { EXPECT_NEAR(rig.x->getVector(0)->meanValue(), level, 1e-6); });
    };
    EXPECT_LE(2 * iterationsOf(byDefault()), iterationsOf({})) << shift;
  }
}

TEST_P(Corrections, PresetWallValuesStay) {
  // With the factor of a fine grid and no interior, the start's residual is far above b.
  for (const auto& [factor, zeroesX] : {std::pair{1.0, false}, {1089.0, false}, {1089.0, true}}) {
    const auto iterationsOf = [&, factor = factor, zeroesX = zeroesX](const GuessChoice& guess) {
      Rig rig = laplaceRig(guess);
      rig.zeroesX = zeroesX;
      rig.setMatrix(changed(*rig.a, [&](Id row, Id column, double value) {
        return !isWall(row) ? factor * value : row == column ? 1 : 0;
      }));
      rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, rig.a));
      const auto wall = [&](Id i) { return std::cos(rig.time + rig.grid.x(i)); };
      return runWith(
          rig,
          [&](int /*step*/) {
            setWalls(*rig.b, wall);
            setWalls(*rig.x, wall);
          },
          [&] {
            MV expected = copyOf(*rig.x);
            setWalls(expected, wall);
            EXPECT_EQ(distance(expected, *rig.x), 0);
          });
    };
    EXPECT_LT(2 * iterationsOf(byDefault()), iterationsOf({})) << factor << ' ' << zeroesX;
  }
}

TEST_P(Corrections, WallsHeldByAPenaltyDoNotHideTheRest) {
  const auto iterationsOf = [&](const GuessChoice& guess) {
    Rig rig = laplaceRig(guess);
    rig.setMatrix(changed(*rig.a, [](Id row, Id column, double value) {
      return isWall(row) && row == column ? 1e20 : value;
    }));
    rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, rig.a));
    return runWith(rig, [&](int /*step*/) { setWalls(*rig.b, [](Id) { return 1e20; }); });
  };
  EXPECT_LT(2 * iterationsOf(byDefault()), iterationsOf({}));
}

TEST_P(Corrections, SixFieldsTakeTurns) {
  for (const bool sharesX : {true, false}) {
    const auto iterationsOf = [&](const GuessChoice& guess) {
      Rig rig = laplaceRig(guess);
      MV solutions(rig.grid.map(), 6);
      int iterations = 0;
      for (std::size_t solve = 0; solve < 240; ++solve) {
        const std::size_t step = solve / 6;
        const auto field = static_cast<double>(solve % 6);
        const auto own = solutions.getVectorNonConst(sharesX ? 0 : solve % 6);
        fill(*rig.b, [&](Id i, std::size_t) {
          return rig.grid.source(i, 0.003 * static_cast<double>(step) + field / 6,
                                 0.08 + field / 50);
        });
        rig.x->assign(*own);
        const Solved solved = rig.solve();
        own->assign(*rig.x);
        EXPECT_LE(solved.after[0], 1.01e-8 * solved.before[0]);
        iterations += solved.iterations;
      }
      return iterations;
    };
    EXPECT_LT(iterationsOf(byDefault()), 0.8 * iterationsOf({})) << sharesX;
  }
}

TEST_P(Corrections, AUselessStartSavesAsMuchAsAFitFromZero) {
  // A factor for the last solution, and the size of the noise.
  for (const auto& [factor, size] : {std::pair{0.0, 1.0}, {0.0, 1e-3}, {0.0, 1e4}, {300.0, 0.0}}) {
    const auto iterationsOf = [&, factor = factor, size = size](const GuessChoice& guess) {
      Rig rig = laplaceRig(guess);
      return runWith(rig, [&](int step) {
        rig.x->update(size, *randomVector(rig.grid.map(), static_cast<std::size_t>(step)), factor);
      });
    };
    EXPECT_LE(iterationsOf(byDefault()), iterationsOf({"Precise WING"})) << factor << ' ' << size;
  }
}

TEST_P(Corrections, TheGuessNeverRaisesTheErrorInTheEnergyNorm) {
  Rig rig(byDefault(), "CG", belosList(1e-9));
  const auto exact = rig.grid.vector();
  const auto energy = [&](const MV& x) {
    MV error = copyOf(x);
    error.update(-1, *exact, 1);
    MV image(rig.grid.map(), 1);
    rig.a->apply(error, image);
    return error.getVector(0)->dot(*image.getVector(0));
  };
  // Only the application that checks the guess sees another x before the solver starts.
  const auto spy = rcp(new CountingOperator(rig.a));
  rig.problem->setOperator(spy);
  int judged = 0;
  for (std::size_t step = 0; step < 30; ++step) {
    exact->update(1, *randomVector(rig.grid.map(), step % 5), 0.1,
                  *randomVector(rig.grid.map(), step + 9), 0);
    rig.a->apply(*exact, *rig.b);
    const double before = energy(*rig.x);
    double after = 0;
    const MV start = copyOf(*rig.x);
    spy->onApply = [&] {
      if (after == 0 && distance(*rig.x, start) > 0) after = energy(*rig.x);
    };
    rig.solve();
    spy->onApply = nullptr;
    if (rig.wing().getReport().last.projection == Projection::Galerkin) {
      EXPECT_LT(after, before) << step;
      ++judged;
    }
  }
  EXPECT_GE(judged, is("Automatic") ? 3 : 20);
}

TEST_P(Corrections, TheHistoryStillServesAFitFromZero) {
  Rig rig(byDefault());
  rig.run(30);
  const auto options = Teuchos::parameterList();
  options->sublist("Initial Guess").set("Method", "Precise WING");
  Rig other(byDefault());
  other.run(30);
  other.solver->setParameters(options);
  other.run(1);
  EXPECT_LT(other.column().residualAfter, 0.01 * other.column().residualBefore);

  const int pairs = rig.pairs();
  rig.advance();
  MV guess(rig.grid.map(), 1);
  rig.wing().getInitialGuess()->form(*rig.b, guess);
  EXPECT_LT(residualNorms(*rig.a, guess, *rig.b)[0],
            0.01 * residualNorms(*rig.a, *rig.x, *rig.b)[0]);
  EXPECT_LE(rig.pairs(), pairs);
  expectSaving(rig);
}

}  // namespace
}  // namespace Wing::Tests
