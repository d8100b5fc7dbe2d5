// What it costs to find out that a short sequence has no pattern.
#include "bench/Comparison.hpp"
#include "bench/Lattice.hpp"
#include "bench/recorded/Setups.hpp"
#include "common/Grid.hpp"

namespace Wing::Bench {
namespace {

enum class Matrices { One, NewValues, NewPattern };

struct Unrelated {
  Lattice lattice;
  Matrices matrices;
  std::size_t count;
  double shift = 0;  ///< of the diagonal
};

/// With the shift, and with so many stored zeros in its first row.
RCP<const Matrix> altered(const Matrix& a, double shift, Id zeros) {
  RCP<Matrix> wider = rcp(new Matrix(a.getRowMap(), 16));
  wider->doImport(a, Tpetra::Import<>(a.getRowMap(), a.getRowMap()), Tpetra::INSERT);
  for (const Id row : ownIds(*a.getRowMap())) {
    wider->sumIntoGlobalValues(row, 1, &shift, &row);
    for (Id k = 1; k <= zeros && row == 0; ++k) {
      const Id column = static_cast<Id>(a.getGlobalNumRows()) - k;
      wider->insertGlobalValues(row, Teuchos::tuple(column), Teuchos::tuple(0.0));
    }
  }
  wider->fillComplete();
  return wider;
}

/// Random right-hand sides, and conductivities that are random from point to point.
std::vector<RecordedSystem> systemsOf(const Unrelated& kind) {
  std::vector<RecordedSystem> systems;
  RCP<const Matrix> a;
  for (std::size_t k = 0; k < kind.count; ++k) {
    const auto conductivity = [&](Id point) { return std::exp(noise(point, kind.count + k)); };
    if (k == 0 || kind.matrices != Matrices::One) {
      const auto zeros = static_cast<Id>(kind.matrices == Matrices::NewPattern ? k % 7 : 0);
      a = altered(*diffusionOn(kind.lattice, conductivity), kind.shift, zeros);
    }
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
  const auto run = [&](const std::string& label, const Unrelated& kind, Preconditioner m) {
    const Setup setup{{"CG", 1e-6}, m, StartFrom::Zero};
    SystemResult result{"unrelated " + label + ' ' + setup.label(), setup.solver.tolerance, {}};
    if (!plan.wants(result.name)) return;
    for (const Replayed& each : replay(systemsOf(kind), variantsOf(setup, guesses)))
      result.tallies.push_back(each.tally);
    table.add(result, guesses);
  };
  const auto few = bySize<std::size_t>(plan.size, 2, 24, 24);
  for (const Lattice& lattice : {Lattice{2, bySize<Id>(plan.size, 6, 64, 160)},
                                 Lattice{3, bySize<Id>(plan.size, 3, 16, 32)}}) {
    for (const Matrices matrices : {Matrices::NewValues, Matrices::One}) {
      for (const Preconditioner m : {Preconditioner::Ilu, Preconditioner::MueLu}) {
        run(std::to_string(lattice.dimensions) + (matrices == Matrices::One ? "D b" : "D A and b"),
            {lattice, matrices, few}, m);
      }
    }
  }
  const auto many = bySize<std::size_t>(plan.size, 2, 50, 200);
  const Lattice middle{2, bySize<Id>(plan.size, 6, 64, 64)};
  run("new pattern", {middle, Matrices::NewPattern, many, 0.05}, Preconditioner::Ilu);
  run("900 rows", {{2, 30}, Matrices::NewValues, many, 0.1}, Preconditioner::Jacobi);
  run("900 rows", {{2, 30}, Matrices::One, many, 1}, Preconditioner::Ilu);
  run("short solves", {middle, Matrices::One, many, 50}, Preconditioner::Jacobi);
  run("short solves", {middle, Matrices::One, many, 4}, Preconditioner::Ilu);
  table.print("unrelated: short sequences without a pattern");
  return table.isAccurate();
}

}  // namespace Wing::Bench
