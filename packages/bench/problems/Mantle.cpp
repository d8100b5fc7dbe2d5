// Boussinesq convection in an annulus, at infinite Prandtl number, in units of its thickness and
// diffusion time. Unlike the paper's, it has no slip on both walls, no stabilisation and a fixed
// step.
#include "bench/fem/Saddle.hpp"
#include "bench/problems/Problems.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Bench {
namespace {

constexpr double innerRadius = 1.22;
constexpr double outerRadius = 2.22;
constexpr double rayleigh = 2e4;
constexpr double stokesTolerance = 1e-8;
constexpr double heatTolerance = 1e-12;

Box annulus(std::size_t layers) {
  const auto map = [](const Point& p) {
    const double angle = 2 * std::acos(-1.0) * p[0];
    return Point{(innerRadius + p[1]) * std::cos(angle), (innerRadius + p[1]) * std::sin(angle), 0};
  };
  return {{8 * layers, layers, 1}, map, /*closesOnItself=*/true};
}

double radius(const Point& p) {
  return std::hypot(p[0], p[1]);
}

/// 1 inside, 0 outside and harmonic between.
double conduction(const Point& p) {
  return std::log(radius(p) / outerRadius) / std::log(innerRadius / outerRadius);
}

/// 1 midway between the walls, and 0 on them.
double bulge(const Point& p) {
  return 4 * (radius(p) - innerRadius) * (outerRadius - radius(p));
}

Unknowns heldAtWalls(const Mesh& mesh, std::size_t width) {
  Unknowns unknowns(mesh.size(), width);
  for (std::size_t i = 0; i < unknowns.fixed.size(); ++i) {
    unknowns.fixed[i] = mesh.inBox[i / width][1] == 0 || mesh.inBox[i / width][1] == 1;
  }
  return unknowns;
}

/// Taylor-Hood Stokes, and a quadratic temperature.
struct Shell {
  Shell(std::size_t layers, double step, double diffusivity)
      : mesh({Cell::Quad9, 3}, annulus(layers)),
        corners({Cell::Quad4, 3}, annulus(layers)),
        velocities(heldAtWalls(mesh, 2)),
        pressures(corners.size(), 1, velocities.end()),
        temperatures(heldAtWalls(mesh, 1)),
        timeStep(step) {
    Assembler viscous(velocities, velocities);
    Assembler divergence(pressures, velocities);
    Assembler pressureMass(pressures, pressures);
    Assembler heat(temperatures, temperatures);
    for (std::size_t q = 0; q < mesh.samples.size(); ++q) {
      const Sample& s = mesh.samples[q];
      const Sample& p = corners.samples[q];
      viscous.addElasticity(s, 2, 1, 0);
      pressureMass.addMassAndDiffusion(p, 1, 1, 0);
      heat.addMassAndDiffusion(s, 1, 1.5, timeStep * diffusivity);
      for (std::size_t a = 0; a < p.nodes.size(); ++a) {
        for (std::size_t k = 0; k < 2 * s.nodes.size(); ++k) {
          divergence.add(p.nodes[a], 2 * s.nodes[k / 2] + k % 2,
                         -s.weight * p.values[a] * s.gradients[k / 2][k % 2]);
        }
      }
    }
    const Saddle saddle{viscous.finish(), divergence.finish()};
    stokes = saddle.whole();
    schur = saddle.preconditioner(Saddle::Triangle::Upper,
                                  makePreconditioner(Preconditioner::MueLu, saddle.k, 2),
                                  iterativeInverse(pressureMass.finish(), 1e-2));
    diffusion = heat.finish();
    jacobi = makePreconditioner(Preconditioner::Jacobi, diffusion);
  }

  Mesh mesh;
  Mesh corners;
  Unknowns velocities;
  Unknowns pressures;
  Unknowns temperatures;
  double timeStep;
  RCP<const Operator> stokes;
  RCP<const Operator> schur;
  RCP<const Matrix> diffusion;
  RCP<const Operator> jacobi;
};

/// The unknown temperature is the excess over conduction(), which is zero on the walls.
class ShellRun {
 public:
  ShellRun(const Shell& shell, const GuessChoice& guess,
           const std::function<double(const Point&)>& start)
      : stokesSolver({"Flexible GMRES", stokesTolerance}, guess, shell.stokes, shell.schur,
                     shell.velocities.fixed),
        heatSolver({"CG", heatTolerance}, guess, shell.diffusion, shell.jacobi,
                   shell.temperatures.fixed),
        excess(shell.mesh.interpolate<1>([&](const Point& p) { return Point{start(p)}; })),
        shell_(shell),
        base_(shell.mesh.interpolate<1>([](const Point& p) { return Point{conduction(p)}; })),
        lastExcess_(excess) {}

  Field flowUnder(const std::function<Point(const Sample&)>& force) {
    Field load(shell_.pressures.end());
    for (const Sample& s : shell_.mesh.samples) s.test<2>(force(s), load);
    return stokesSolver.solve(load);
  }

  /// BDF2, with the convection extrapolated. The state before the first is taken to equal it.
  void transport(const Field& flow) {
    if (lastFlow_.empty()) lastFlow_ = flow;
    Field ahead = base_;
    Field inertia(excess.size());
    for (std::size_t i = 0; i < excess.size(); ++i) {
      ahead[i] += 2 * excess[i] - lastExcess_[i];
      inertia[i] = 2 * excess[i] - lastExcess_[i] / 2;
    }
    for (std::size_t i = 0; i < flow.size(); ++i) lastFlow_[i] = 2 * flow[i] - lastFlow_[i];
    Field load(excess.size());
    for (const Sample& s : shell_.mesh.samples) {
      const double convection = dot(s.value<2>(lastFlow_), s.gradient<1>(ahead)[0]);
      s.test<1>({s.value<1>(inertia)[0] - shell_.timeStep * convection}, load);
    }
    lastFlow_ = flow;
    lastExcess_ = std::exchange(excess, heatSolver.solve(load));
  }

  double temperature(const Sample& s) const { return s.value<1>(base_)[0] + s.value<1>(excess)[0]; }

  void advance() {
    transport(flowUnder([&](const Sample& s) {
      const Point p = s.value<3>(shell_.mesh.positions);
      const double lift = rayleigh * temperature(s) / radius(p);
      return Point{lift * p[0], lift * p[1], 0};
    }));
  }

  FieldSolver stokesSolver;
  FieldSolver heatSolver;
  Field excess;

 private:
  const Shell& shell_;
  Field base_;
  Field lastExcess_;
  Field lastFlow_;
};

double angleOf(const Point& p) {
  return std::atan2(p[1], p[0]);
}

/// u = bulge along the circles, and p = x.
double stokesError() {
  const Shell shell(4, 1, 1);
  ShellRun run(shell, {}, bulge);
  const Field flow = run.flowUnder([&](const Sample& s) {
    const Point p = s.value<3>(shell.mesh.positions);
    const double r = radius(p);
    const double along = 8 - 4 * (innerRadius + outerRadius - 2 * r) / r + bulge(p) / (r * r);
    return Point{1 - along * p[1] / r, along * p[0] / r, 0};
  });
  return largestGap(flow, shell.mesh.interpolate<2>([](const Point& p) {
    return Point{-bulge(p) * p[1] / radius(p), bulge(p) * p[0] / radius(p), 0};
  }));
}

/// The annulus turns at unit rate, and carries an eigenfunction of the Laplacian that decays.
double transportError() {
  constexpr double diffusivity = 0.1;
  const auto radial = [](double k, double r) {
    return std::cyl_bessel_j(1, k * r) * std::cyl_neumann(1, k * innerRadius) -
           std::cyl_neumann(1, k * r) * std::cyl_bessel_j(1, k * innerRadius);
  };
  double k = 3.2;
  for (int newton = 0; newton < 8; ++newton) {
    k -= 1e-6 * radial(k, outerRadius) / (radial(k + 1e-6, outerRadius) - radial(k, outerRadius));
  }
  const auto exact = [&](const Point& p, double time) {
    return radial(k, radius(p)) / radial(k, innerRadius + 0.5) * std::sin(angleOf(p) - time) *
           std::exp(-diffusivity * k * k * time);
  };
  const Shell shell(4, 0.005, diffusivity);
  ShellRun run(shell, {}, [&](const Point& p) { return exact(p, 0); });
  const Field turning = shell.mesh.interpolate<2>([](const Point& p) {
    return Point{-p[1], p[0], 0};
  });
  for (int step = 0; step < 100; ++step) run.transport(turning);
  return largestGap(
      run.excess, shell.mesh.interpolate<1>([&](const Point& p) { return Point{exact(p, 0.5)}; }));
}

}  // namespace

Simulated simulateMantle(Size size, const std::vector<GuessChoice>& guesses) {
  const Shell shell(bySize<std::size_t>(size, 1, 3, 6), 2e-4, 1);
  const auto start = [](const Point& p) {
    return bulge(p) * (0.1 * std::sin(6 * angleOf(p)) + 0.03 * std::cos(5 * angleOf(p)));
  };
  std::vector<ShellRun> runs;
  runs.reserve(guesses.size());
  for (const GuessChoice& guess : guesses) runs.emplace_back(shell, guess, start);
  takeTurns("mantle", bySize(size, 6, 100, 200), runs.size(), nullptr,
            [&](std::size_t k) { runs[k].advance(); });

  Simulated result{{{"stokes", stokesTolerance, {}}, {"temperature", heatTolerance, {}}}, {}};
  for (const ShellRun& run : runs) {
    result.systems[0].tallies.push_back(run.stokesSolver.total());
    result.systems[1].tallies.push_back(run.heatSolver.total());
  }
  for (const Sample& s : shell.mesh.samples) {
    const Point place = s.value<3>(shell.mesh.positions);
    result.picture.push_back({place[0], place[1], runs.back().temperature(s)});
  }
  return result;
}

std::vector<Check> checkMantle() {
  return {{"Stokes flow along circles", stokesError(), 0.002},
          {"a turning and decaying temperature", transportError(), 0.005}};
}

}  // namespace Wing::Bench
