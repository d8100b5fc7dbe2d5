// What no residual shows: null spaces, modes that are nearly null, and finite differences. And the
// gain that a false alarm must not cost.
#include <numeric>

#include "support/Models.hpp"

namespace Wing::Tests {
namespace {

const GuessChoice byDefault{"Automatic", 0};
const GuessChoice byOrder{"Automatic", 0, ParameterList().set("Deflation", "Always")};

/// Expects the promise on null spaces, and at most this share of the bare iterations.
void expectNullPartHeld(const MovingSpot& spot, double share) {
  const SpotRun bare = follow(spot, {});
  const SpotRun wrapped = follow(spot, byDefault);
  EXPECT_LE(wrapped.nullPart, 2 * bare.nullPart + 0.01);
  EXPECT_LE(wrapped.iterations(), share * bare.iterations());
}

TEST(SelfTest, DeflationAddsNoRigidMotionToAFreeBody) {
  for (const auto preconditioner : {Preconditioner::None, Preconditioner::Jacobi}) {
    expectNullPartHeld(
        {[](int) { return elasticSquare(24); }, 12, preconditioner, true, false, 0.1}, 1.1);
  }
}

TEST(SelfTest, NorToABodyThatComesFree) {
  for (const int release : {4, 20}) {
    const auto model = [release](int step) { return elasticSquare(12, 0, step < release); };
    expectNullPartHeld({model, 30, Preconditioner::None, true, true, 0.1}, 1.1);
  }
}

TEST(SelfTest, NorGradientsToAMagneticField) {
  const MovingSpot spot{[](int) { return curlCurl(16, 0); }, 100, Preconditioner::Jacobi};
  const SpotRun bare = follow(spot, {});
  const SpotRun wrapped = follow(spot, byDefault);
  EXPECT_LE(wrapped.largestEntry, 1.01 * bare.largestEntry);
  EXPECT_NEAR(wrapped.errors.back(), bare.errors.back(), 0.01);
  EXPECT_LE(wrapped.iterations(), 0.4 * bare.iterations());
}

/// Returns the share of the bare iterations.
double expectTheBareErrors(const MovingSpot& spot) {
  const SpotRun bare = follow(spot, {});
  const SpotRun wrapped = follow(spot, byDefault);
  for (std::size_t k = 0; k < bare.errors.size(); ++k) {
    EXPECT_LE(wrapped.errors[k], std::max(10 * bare.errors[k], 1e-6)) << k;
  }
  return wrapped.iterations() / static_cast<double>(bare.iterations());
}

TEST(SelfTest, ModesThatAreNearlyNullAreSolvedAsBare) {
  expectTheBareErrors({[](int) { return elasticSquare(16, 1e-6); }, 10, Preconditioner::Ilu, true});
  EXPECT_LE(
      expectTheBareErrors({[](int) { return curlCurl(32, 1e-6); }, 10, Preconditioner::Jacobi}),
      1.1);
}

TEST(Audit, AnInconsistentBMovesNoNullVectorFurtherThanBare) {
  for (const auto& [tolerance, share] : {std::pair{1e-6, 0.1}, {1e-8, 0.1}, {1e-8, 0.003}}) {
    for (const bool zeroesX : {false, true}) {
      SCOPED_TRACE(testing::PrintToString(std::tuple{tolerance, share, zeroesX}));
      expectNullPartHeld({[](int) { return elasticSquare(10); }, 150, Preconditioner::None, zeroesX,
                          false, 0, share, tolerance},
                         0.5);
      expectNullPartHeld({[](int) { return enclosedStokes(6); }, 150, Preconditioner::None, zeroesX,
                          false, 0, share, tolerance, zeroesX ? "MINRES" : "GMRES"},
                         0.5);
    }
  }
}

TEST(Audit, ALevelStaysWhereGuessesGainLittle) {
  const auto model = [](int) {
    Model neumann = onGrid(16, {0, 0, Boundary::Neumann});
    neumann.nullSpace = rcp(new MV(neumann.a->getRowMap(), 1));
    neumann.nullSpace->putScalar(1.0 / 16);
    return neumann;
  };
  const MovingSpot spot{model, 100, Preconditioner::Ilu, false, false, 0.1};
  EXPECT_LE(follow(spot, {"Galerkin", 0}).nullPart, 2 * follow(spot, {}).nullPart + 0.01);
}

TEST(FalseAlarms, AProblemThatGrowsHarderKeepsItsGain) {
  const auto model = [](int step) {
    return onGrid(40, {41 * 41 * 0.3 / std::pow(1.2, std::min(step, 30))});
  };
  const MovingSpot spot{model, 80, Preconditioner::Jacobi, false, true, 0.001};
  const int iterations = follow(spot, byDefault).iterations();
  EXPECT_LE(iterations, 1.15 * follow(spot, byOrder).iterations());
  EXPECT_LE(iterations, 0.45 * follow(spot, {}).iterations());
}

TEST(FalseAlarms, NorDoesADesignThatGrowsSofterLoseIt) {
  const auto model = [](int step) {
    return elasticSquare(16, 0, true, [step](double x, double y) {
      return std::sin(9 * x) * std::sin(9 * y) > 0.1 ? std::pow(0.9, step) : 1;
    });
  };
  const MovingSpot spot{model, 75, Preconditioner::Jacobi, false, true};
  const SpotRun bare = follow(spot, {});
  const SpotRun wrapped = follow(spot, byDefault);
  EXPECT_LE(wrapped.iterations(38) * bare.iterations(0, 38),
            1.15 * wrapped.iterations(0, 38) * bare.iterations(38));
  EXPECT_LE(wrapped.iterations(), 0.3 * bare.iterations());
}

TEST(FalseAlarms, NorLensesOfHighContrast) {
  const auto model = [](int) {
    const Grid grid(48);
    const auto isInLens = [grid](Id i) {
      return i >= 0 && std::abs(std::fmod(3 * grid.x(i), 1.0) - 0.5) < 0.3 &&
             std::abs(std::fmod(4 * grid.y(i), 1.0) - 0.5) < 0.2;
    };
    Stencil stencil;
    stencil.conductivity = [=](Id i, Id j) { return isInLens(i) && isInLens(j) ? 1e8 : 1; };
    return onGrid(48, stencil);
  };
  for (const double tolerance : {1e-8, 1e-11}) {
    const MovingSpot spot{model, 20, Preconditioner::Ilu, true, false, 0, 0, tolerance};
    EXPECT_LE(follow(spot, byDefault).iterations(), 0.38 * follow(spot, {}).iterations());
  }
}

TEST(SelfTest, DeflationThatCrawlsCostsLittle) {
  const MovingSpot spot{[](int) { return convection(40, 100); },
                        8,
                        Preconditioner::Jacobi,
                        true,
                        false,
                        0.1,
                        0,
                        1e-8,
                        "GMRES"};
  EXPECT_LE(follow(spot, byDefault).iterations(), 1.1 * follow(spot, {}).iterations());
}

enum class Perturbed { B, Matrix };

/// The largest error of three derivatives at each of five steps, with each solve from zero.
double errorOfDerivatives(const char* solver, Perturbed part, double h, double tolerance) {
  Rig rig({"Automatic", 0}, solver, belosList(tolerance));
  Rig exact({}, "CG", belosList(1e-12));
  for (Rig* each : {&rig, &exact}) each->remesh(Grid(16));
  exact.setMatrix(exact.grid.matrix({}));
  rig.speed = 0.01;
  rig.zeroesX = true;
  double worst = 0;
  for (int step = 0; step < 5; ++step) {
    rig.setMatrix(exact.a);
    rig.run(1, tolerance);
    const MV x = copyOf(*rig.x);
    const MV b = copyOf(*rig.b);
    for (const double direction : {0.2, 0.5, 0.8}) {
      if (part == Perturbed::Matrix) {
        rig.setMatrix(rig.grid.matrix({50 * h * direction}));
        exact.b->update(-50 * direction * std::pow(rig.grid.spacing(), 2), x, 0);
      } else {
        fill(*exact.b, [&](Id i, std::size_t) { return rig.grid.source(i, direction); });
        rig.b->update(1, b, h, *exact.b, 0);
      }
      for (Rig* each : {&rig, &exact}) each->x->putScalar(0);
      exact.solve();
      const Solved solved = rig.solve();
      EXPECT_TRUE(solved.converged);
      EXPECT_LE(solved.after[0], 1.01 * tolerance * solved.before[0]);
      EXPECT_NEAR(rig.solver->achievedTol(), solved.after[0] / solved.before[0], tolerance / 100);
      rig.x->update(-1 / h, x, 1 / h);
      worst = std::max(worst, distance(*rig.x, *exact.x) / norms(*exact.x)[0]);
    }
  }
  return worst;
}

TEST(FiniteDifferences, AreResolvedBelowTheTolerance) {
  for (const char* solver : {"CG", "Block CG", "GMRES", "MINRES"}) {
    for (const Perturbed part : {Perturbed::B, Perturbed::Matrix}) {
      for (const auto& [h, tolerance] : {std::pair{1e-7, 1e-6}, {1e-8, 1e-8}, {1e-5, 1e-6}}) {
        EXPECT_LE(errorOfDerivatives(solver, part, h, tolerance), 0.01)
            << solver << ", " << static_cast<int>(part) << ", " << h;
      }
    }
  }
}

TEST(FiniteDifferences, ASequenceThatNearsASteadyStateKeepsItsGain) {
  for (const double rate : {0.0, 0.1, 0.8}) {
    Rig rig = laplaceRig(byDefault, "CG", belosList());
    std::vector<int> counts;
    for (int step = 0; step < 100; ++step) {
      fill(*rig.b,
           [&](Id i, std::size_t) { return rig.grid.source(i, 0.1 * std::pow(rate, step)); });
      rig.x->putScalar(0);
      const Solved solved = rig.solve();
      EXPECT_LE(solved.after[0], 1.01 * defaultTolerance * solved.before[0]);
      counts.push_back(solved.iterations);
    }
    EXPECT_LE(std::accumulate(counts.begin() + 60, counts.end(), 0), counts[0] / 4) << rate;
  }
}

}  // namespace
}  // namespace Wing::Tests
