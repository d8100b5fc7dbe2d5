// An elastic ball of 27-node hexahedra, carried by a lid-driven cavity flow. Unlike the paper's,
// the flow does not feel the ball's force.
#include "bench/problems/Cavity.hpp"
#include "bench/problems/Problems.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Bench {
namespace {

constexpr double ballRadius = 0.2;
constexpr Point ballCentre{0.6, 0.5, 0.5};
constexpr double ballModulus = 0.2;

/// Smooth, and takes the faces of the cube to the sphere.
Point cubeToBall(const Point& place) {
  const Point s{2 * place[0] - 1, 2 * place[1] - 1, 2 * place[2] - 1};
  Point point{};
  for (std::size_t d = 0; d < 3; ++d) {
    const double a = s[(d + 1) % 3] * s[(d + 1) % 3];
    const double b = s[(d + 2) % 3] * s[(d + 2) % 3];
    point[d] = ballCentre[d] + ballRadius * s[d] * std::sqrt(1 - a / 2 - b / 2 + a * b / 3);
  }
  return point;
}

struct Ball {
  explicit Ball(std::size_t cells) : mesh({Cell::Hex27, 3}, {{cells, cells, cells}, cubeToBall}) {
    const Unknowns unknowns(mesh.size(), 3);
    Assembler assembler(unknowns, unknowns);
    for (const Sample& sample : mesh.samples) assembler.addMassAndDiffusion(sample, 3, 1, 0);
    mass = assembler.finish();
    jacobi = makePreconditioner(Preconditioner::Jacobi, mass);
  }

  Mesh mesh;
  RCP<const Matrix> mass;
  RCP<const Operator> jacobi;
};

class BallRun {
 public:
  BallRun(const Ball& ball, double tolerance, const GuessChoice& guess)
      : positions(ball.mesh.positions),
        velocitySolver({"CG", tolerance}, guess, ball.mass, ball.jacobi),
        forceSolver({"CG", tolerance}, guess, ball.mass, ball.jacobi),
        mesh_(ball.mesh) {}

  /// The L2 projection of the flow, sampled where the ball is.
  Field velocityAt(const Field& places, const Flow& flow) {
    Field load(places.size());
    for (const Sample& s : mesh_.samples) s.test<3>(flow.interpolate(s.value<3>(places)), load);
    return velocitySolver.solve(load);
  }

  /// The L2 projection of the weak divergence of the neo-Hookean stress mu (F - F^-T).
  Field forceAt(const Field& places) {
    Field load(places.size());
    for (const Sample& s : mesh_.samples) {
      const Tensor f = s.gradient<3>(places);
      Tensor stress = cofactors(f);
      const double volume = dot(f[0], stress[0]);
      for (std::size_t k = 0; k < 9; ++k) {
        stress[k / 3][k % 3] = -ballModulus * (f[k / 3][k % 3] - stress[k / 3][k % 3] / volume);
      }
      s.testGradient<3>(stress, load);
    }
    return forceSolver.solve(load);
  }

  /// The midpoint rule.
  void advance(const Flow& start, const Flow& middle, double timeStep) {
    Field half = velocityAt(positions, start);
    for (std::size_t i = 0; i < half.size(); ++i) half[i] = positions[i] + timeStep / 2 * half[i];
    forceAt(half);
    velocity = velocityAt(half, middle);
    for (std::size_t i = 0; i < half.size(); ++i) positions[i] += timeStep * velocity[i];
  }

  Field positions;
  Field velocity;
  FieldSolver velocitySolver;
  FieldSolver forceSolver;

 private:
  const Mesh& mesh_;
};

}  // namespace

Simulated simulateIfed(Size size, double tolerance, const std::vector<GuessChoice>& guesses) {
  constexpr double viscosity = 0.01;
  const Ball ball(bySize<std::size_t>(size, 1, 2, 4));
  Flow flow(bySize(size, 8, 16, 32));
  const double timeStep = 0.1 / flow.cells();
  std::vector<BallRun> runs;
  runs.reserve(guesses.size());
  for (const GuessChoice& guess : guesses) runs.emplace_back(ball, tolerance, guess);
  Flow start = flow;
  Flow middle = flow;
  const auto moveFluid = [&] {
    start = flow;
    flow.advance(timeStep, viscosity);
    middle = start.midway(flow);
  };
  takeTurns("ifed", bySize(size, 12, 250, 500), runs.size(), moveFluid,
            [&](std::size_t k) { runs[k].advance(start, middle, timeStep); });

  Simulated result{{{"velocity", tolerance, {}}, {"force", tolerance, {}}}, {}};
  for (const BallRun& run : runs) {
    result.systems[0].tallies.push_back(run.velocitySolver.total());
    result.systems[1].tallies.push_back(run.forceSolver.total());
  }
  for (const Sample& s : ball.mesh.samples) {
    const Point place = s.value<3>(runs.back().positions);
    result.picture.push_back({place[0], place[2], s.value<3>(runs.back().velocity)[0]});
  }
  return result;
}

std::vector<Check> checkIfed() {
  const Ball ball(3);
  BallRun run(ball, 1e-12, {});
  const auto linear = [](const Point& p) { return Point{p[1] - p[2], 2 * p[0], 1 - p[2]}; };
  Flow flow(12);
  flow.set(linear);
  const double projection =
      largestGap(run.velocityAt(run.positions, flow), ball.mesh.interpolate<3>(linear));

  // Under a uniform stretch s, the integral of force . X is -3 mu (s - 1 / s) times the volume.
  const Field force = run.forceAt(ball.mesh.interpolate<3>([](const Point& p) {
    return Point{2 * p[0], 2 * p[1], 2 * p[2]};
  }));
  double virial = 0;
  for (const Sample& s : ball.mesh.samples) {
    virial += s.weight * dot(s.value<3>(force), s.value<3>(ball.mesh.positions));
  }
  const double pi = std::acos(-1.0);
  const double exact = -3 * ballModulus * 1.5 * 4 / 3 * pi * std::pow(ballRadius, 3);

  // A Taylor-Green vortex decays at the rate 2 pi^2 nu. The first step sees its ghosts, no walls.
  const auto vortex = [&](const Point& p) {
    return Point{std::sin(pi * p[0]) * std::cos(pi * p[1]),
                 -std::cos(pi * p[0]) * std::sin(pi * p[1]), 0};
  };
  Flow decaying(24);
  decaying.set(vortex);
  const Flow::Index probe{8, 7, 12};
  const double before = decaying.at(0, probe);
  decaying.advance(1e-4, 0.1);
  const double rate = (1 - decaying.at(0, probe) / before) / 1e-4;
  return {{"L2 projection of a linear flow", projection, 1e-9},
          {"force of a uniform stretch", std::abs(virial / exact - 1), 0.01},
          {"decay of a Taylor-Green vortex", std::abs(rate / (2 * pi * pi * 0.1) - 1), 0.01}};
}

}  // namespace Wing::Bench
