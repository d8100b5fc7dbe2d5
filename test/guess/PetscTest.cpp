// Parity with PETSc's KSPGuess, which holds the code of the paper's authors.
#include "bench/cost/PetscGuess.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using Bench::PetscGuess;

TEST(Petsc, OnWellConditionedPairsTheGuessesAgreeToRounding) {
  const auto map = evenMap(200);
  for (const int window : {1, 3, 8}) {
    PetscGuess theirs(PetscGuess::Kind::Wing, window, map, {});
    const auto ours = createInitialGuess<MV>(GuessChoice{"WING", window}.toList());
    MV theirX(map, 1);
    MV ourX(map, 1);
    for (std::size_t k = 0; k < 20; ++k) {
      const auto b = randomVector(map, 2 * k);
      theirs.form(*b, theirX);
      ours->form(*b, ourX);
      EXPECT_EQ(norms(ourX)[0] > 0, k > 0);
      EXPECT_LE(distance(ourX, theirX), 1e-12 * norms(ourX)[0]) << window << ", " << k;
      const auto x = randomVector(map, 2 * k + 1);
      theirs.update(*x);
      ours->update(*x);
    }
  }
}

/// Belos's iterations on a BDF2 heat equation: wrapped, or bare from PETSc's guess.
int heatIterations(const GuessChoice& guess, std::optional<PetscGuess::Kind> kind,
                   double tolerance) {
  constexpr double inertia = 250;
  Rig rig(guess, "CG", belosList(tolerance, "Norm of RHS"));
  rig.remesh(Grid(32));
  rig.setMatrix(rig.grid.matrix({3 * inertia}));
  std::optional<PetscGuess> petsc;
  if (kind) petsc.emplace(*kind, 8, rig.grid.map(), rig.a);
  MV last = copyOf(*rig.x);
  const double weight = inertia * std::pow(rig.grid.spacing(), 2);
  int iterations = 0;
  for (int step = 0; step < 80; ++step) {
    fill(*rig.b, [&](Id i, std::size_t) { return rig.grid.source(i, 0.003 * step); });
    rig.b->update(4 * weight, *rig.x, -weight, last, 1);
    last.assign(*rig.x);
    if (petsc) petsc->form(*rig.b, *rig.x);
    const Solved solved = rig.solve();
    if (petsc) petsc->update(*rig.x);
    EXPECT_LE(solved.after[0], 1.01 * tolerance * norms(*rig.b)[0]);
    iterations += solved.iterations;
  }
  return iterations;
}

TEST(Petsc, OurMethodsNeedNoMoreIterations) {
  using Kind = PetscGuess::Kind;
  for (const auto& [name, kind, allowed] : {std::tuple{"WING", Kind::Wing, 1.03},
                                            {"Fischer 1", Kind::Fischer1, 1.05},
                                            {"Fischer 2", Kind::Fischer2, 1.05},
                                            {"POD", Kind::Pod, 1.05}}) {
    for (const double tolerance : {1e-5, 1e-8}) {
      const int ours = heatIterations({name}, std::nullopt, tolerance);
      const int theirs = heatIterations({}, kind, tolerance);
      if (isRoot())
        std::cout << name << ", " << tolerance << ": " << ours << ", PETSc " << theirs << '\n';
      EXPECT_LE(ours, allowed * theirs) << name << ", " << tolerance;
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
