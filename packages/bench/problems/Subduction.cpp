// A slab that creeps into a Maxwell viscoelastic mantle. Lengths are in units of the box's depth,
// stresses of the shear modulus, and times of the relaxation time. A leaning box with two faults
// stands in for the paper's real geometry.
#include "bench/fem/Saddle.hpp"
#include "bench/problems/Problems.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Bench {
namespace {

constexpr double bulkModulus = 5.0 / 3;
constexpr double boxLength = 3;

/// A plane of nodes that is split from the surface down to `depth`.
struct Fault {
  double position;  // along the unit box
  double depth;
  std::function<Point(const Point& inBox, double time)> slip;
};

/// The box's axes run across the trench, along it, and down.
struct Geology {
  Counts cells;
  double lean;  // the cotangent of the dip
  std::vector<Fault> faults;
  std::function<bool(const Point& inBox)> isViscous;
  bool hasFreeSurface;
  double timeStep;
};

/// Two nodes whose displacements differ by the slip.
struct Contact {
  std::size_t minus;
  std::size_t plus;
  const Fault* fault;
};

struct Crust {
  explicit Crust(Geology setup)
      : geology(std::move(setup)),
        mesh({Cell::Hex8, 2}, {geology.cells,
                               [this](const Point& p) {
                                 return Point{boxLength * p[0] + geology.lean * p[2], p[1], -p[2]};
                               }}),
        contacts(split()),
        displacements(mesh.size(), 3),
        tractions(contacts.size(), 3, displacements.end()) {
    fixBoundaries();
    assemble();
  }

  std::vector<Contact> split() {
    std::vector<Contact> pairs;
    for (const Fault& fault : geology.faults) {
      std::map<std::size_t, std::size_t> twins;
      for (auto& cell : mesh.cells) {
        if (centreOf(cell)[0] < fault.position) continue;
        for (std::size_t& node : cell) {
          const Point place = mesh.inBox[node];
          if (std::abs(place[0] - fault.position) > 1e-9 || place[2] > fault.depth - 1e-9) continue;
          if (twins.count(node) == 0)
            pairs.push_back({node, twins[node] = mesh.duplicate(node), &fault});
          node = twins[node];
        }
      }
    }
    return pairs;
  }

  Point centreOf(const std::vector<std::size_t>& cell) const {
    Point centre{};
    for (std::size_t k = 0; k < 3 * cell.size(); ++k)
      centre[k % 3] += mesh.inBox[cell[k / 3]][k % 3] / 8;
    return centre;
  }

  /// The ends are clamped; the sides and the bottom are rollers.
  void fixBoundaries() {
    for (std::size_t i = 0; i < displacements.fixed.size(); ++i) {
      const Point& p = mesh.inBox[i / 3];
      const bool atEnd = p[0] == 0 || p[0] == 1;
      const bool onRoller =
          p[i % 3] == 1 || (p[i % 3] == 0 && (i % 3 == 1 || !geology.hasFreeSurface));
      displacements.fixed[i] = atEnd || onRoller;
    }
  }

  void assemble() {
    Assembler stiffness(displacements, displacements);
    for (const Sample& s : mesh.samples) {
      relaxation.push_back(geology.isViscous(centreOf(s.nodes)) ? geology.timeStep : 0);
      const double shear = 1 / (1 + relaxation.back());
      stiffness.addElasticity(s, 3, shear, bulkModulus - 2 * shear / 3);
    }
    saddle.k = stiffness.finish();

    // Each contact ties two unknowns, so C diag(K)^-1 C^T is diagonal. Where a roller has fixed
    // both, the row of C is empty and its multiplier stays zero.
    const Field diagonal = wholeDiagonal();
    Assembler ties(tractions, displacements);
    Assembler schur(tractions, tractions);
    for (std::size_t i = 0; i < tractions.fixed.size(); ++i) {
      const std::size_t plus = 3 * contacts[i / 3].plus + i % 3;
      const std::size_t minus = 3 * contacts[i / 3].minus + i % 3;
      tractions.fixed[i] = displacements.fixed[plus];
      ties.add(i, plus, 1);
      ties.add(i, minus, -1);
      schur.add(i, i, 1 / diagonal[plus] + 1 / diagonal[minus]);
    }
    saddle.c = ties.finish();
    matrix = saddle.whole();
    preconditioner =
        saddle.preconditioner(Saddle::Triangle::Lower, directInverse(saddle.k),
                              makePreconditioner(Preconditioner::Jacobi, schur.finish()));
  }

  Field wholeDiagonal() const {
    Tpetra::Vector<double> diagonal(displacements.map);
    saddle.k->getLocalDiagCopy(diagonal);
    return gather(diagonal);
  }

  std::vector<bool> fixed() const {
    std::vector<bool> all = displacements.fixed;
    all.insert(all.end(), tractions.fixed.begin(), tractions.fixed.end());
    return all;
  }

  Geology geology;
  Mesh mesh;
  std::vector<Contact> contacts;
  Unknowns displacements;
  Unknowns tractions;
  std::vector<double> relaxation;  // the time step over the relaxation time, for each sample
  Saddle saddle;
  RCP<const Operator> matrix;
  RCP<const Operator> preconditioner;
};

constexpr double crustTolerance = 1e-12;

class CrustRun {
 public:
  CrustRun(const Crust& crust, const GuessChoice& guess)
      : solver({"GMRES", crustTolerance}, guess, crust.matrix, crust.preconditioner, crust.fixed()),
        crust_(crust),
        creep_(crust.mesh.samples.size()) {}

  /// Backward Euler: the deviatoric stress is 2 (e - creep) / (1 + dt).
  void advance() {
    time_ += crust_.geology.timeStep;
    const std::vector<Sample>& samples = crust_.mesh.samples;
    Field load(crust_.tractions.end());
    for (std::size_t q = 0; q < samples.size(); ++q) {
      Tensor stress = creep_[q];
      for (std::size_t k = 0; k < 9; ++k) stress[k / 3][k % 3] *= 2 / (1 + crust_.relaxation[q]);
      samples[q].testGradient<3>(stress, load);
    }
    std::size_t row = crust_.tractions.first;
    for (const Contact& contact : crust_.contacts) {
      for (const double slip : contact.fault->slip(crust_.mesh.inBox[contact.plus], time_))
        load[row++] = slip;
    }
    solution = solver.solve(load);
    for (std::size_t q = 0; q < samples.size(); ++q) {
      const Tensor g = samples[q].gradient<3>(solution);
      const double share = crust_.relaxation[q] / (1 + crust_.relaxation[q]);
      for (std::size_t k = 0; k < 9; ++k) {
        const std::size_t i = k / 3;
        const std::size_t j = k % 3;
        const double strain =
            (g[i][j] + g[j][i]) / 2 - (i == j ? (g[0][0] + g[1][1] + g[2][2]) / 3 : 0);
        creep_[q][i][j] += share * (strain - creep_[q][i][j]);
      }
    }
  }

  FieldSolver solver;
  Field solution;

 private:
  const Crust& crust_;
  std::vector<Tensor> creep_;
  double time_ = 0;
};

/// The slab lies between two faults. The lower one creeps; the upper one is locked near the
/// surface, to a depth that varies along the trench.
Geology subductionZone(Size size) {
  constexpr double lean = 1;
  constexpr double slabDepth = 2.0 / 3;
  const auto creeping = [](double sign, double lockedTo) {
    return [=](const Point& p, double time) {
      const double rate = p[2] < lockedTo * (1 + p[1]) ? 0 : sign * time / std::hypot(lean, 1);
      return Point{lean * rate, 0, -rate};
    };
  };
  const auto isViscous = [](const Point& p) {
    const bool inSlab = p[0] > 1.0 / 3 && p[0] < 0.5;
    return p[2] > (inSlab ? 0.5 : 1.0 / 6);
  };
  return {bySize(size, Counts{6, 1, 3}, Counts{12, 2, 6}, Counts{18, 4, 6}),
          lean,
          {{1.0 / 3, slabDepth, creeping(1, 0)}, {0.5, slabDepth, creeping(-1, 0.2)}},
          isViscous,
          /*hasFreeSurface=*/true,
          /*timeStep=*/0.25};
}

}  // namespace

Simulated simulateSubduction(Size size, const std::vector<GuessChoice>& guesses) {
  const Crust crust(subductionZone(size));
  std::vector<CrustRun> runs;
  runs.reserve(guesses.size());
  for (const GuessChoice& guess : guesses) runs.emplace_back(crust, guess);
  takeTurns("subduction", bySize(size, 6, 40, 40), runs.size(), nullptr,
            [&](std::size_t k) { runs[k].advance(); });

  Simulated result{{{"displacement", crustTolerance, {}}}, {}};
  for (const CrustRun& run : runs) result.systems[0].tallies.push_back(run.solver.total());
  for (const Sample& s : crust.mesh.samples) {
    const Point place = s.value<3>(crust.mesh.positions);
    result.picture.push_back({place[0], place[2], s.value<3>(runs.back().solution)[2]});
  }
  return result;
}

std::vector<Check> checkSubduction() {
  // A fault right through a confined bar opens by 1. The force across it relaxes from
  // (K + 4 / 3) / length to K / length, like exp(-t).
  const Fault opening{0.5, 2, [](const Point&, double) { return Point{1, 0, 0}; }};
  const Crust bar({{4, 2, 2}, 0, {opening}, [](const Point&) { return true; }, false, 0.01});
  CrustRun run(bar, {});
  for (int step = 0; step < 100; ++step) run.advance();
  double force = 0;
  for (std::size_t i = bar.tractions.first; i < bar.tractions.end(); i += 3)
    force -= run.solution[i];
  const double exact = (bulkModulus + 4 * std::exp(-1.0) / 3) / boxLength;
  return {{"stress relaxation of a bar", std::abs(force / exact - 1), 0.002}};
}

}  // namespace Wing::Bench
