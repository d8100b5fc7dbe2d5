// What it costs to find out that a short sequence has no pattern.
#include "bench/Comparison.hpp"
#include "bench/Lattice.hpp"
#include "bench/recorded/Setups.hpp"
#include "common/Grid.hpp"

namespace Wing::Bench {
namespace {

enum class Matrices { One, EachNew };

/// Random right-hand sides, and conductivities that are random from point to point.
std::vector<RecordedSystem> unrelatedSystems(const Lattice& lattice, Matrices matrices,
                                             std::size_t count) {
  std::vector<RecordedSystem> systems;
  RCP<const Matrix> a;
  for (std::size_t k = 0; k < count; ++k) {
    const auto conductivity = [&](Id point) { return std::exp(noise(point, count + k)); };
    if (k == 0 || matrices == Matrices::EachNew) a = diffusionOn(lattice, conductivity);
    const auto b = rcp(new MV(a->getRangeMap(), 1));
    fill(*b, [k](Id i, std::size_t) { return noise(i, k); });
    systems.push_back({a, b});
  }
  return systems;
}

}  // namespace

bool runUnrelated(const Plan& plan) {
  Comparison table(plan, "unrelated");
  const std::vector<GuessChoice> guesses = Comparison::contenders({}, 0);
  for (const Lattice& lattice : {Lattice{2, bySize<Id>(plan.size, 6, 64, 160)},
                                 Lattice{3, bySize<Id>(plan.size, 3, 16, 32)}}) {
    for (const Matrices matrices : {Matrices::EachNew, Matrices::One}) {
      const auto systems =
          unrelatedSystems(lattice, matrices, bySize<std::size_t>(plan.size, 2, 24, 24));
      for (const Preconditioner kind : {Preconditioner::Ilu, Preconditioner::MueLu}) {
        const Setup setup{{"CG", 1e-6}, kind, StartFrom::Zero};
        const std::string name = "unrelated " + std::to_string(lattice.dimensions) + "D " +
                                 (matrices == Matrices::One ? "b " : "A and b ") + setup.label();
        if (!plan.wants(name)) continue;
        SystemResult result{name, setup.solver.tolerance, {}};
        for (const Replayed& run : replay(systems, variantsOf(setup, guesses)))
          result.tallies.push_back(run.tally);
        table.add(result, guesses);
      }
    }
  }
  table.print("unrelated: short sequences without a pattern");
  return table.isAccurate();
}

}  // namespace Wing::Bench
