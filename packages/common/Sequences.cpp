#include "common/Sequences.hpp"

namespace Wing::Tools {
namespace {

/// The heat equation's diffusivity times its time step.
constexpr double diffusion = 0.002;

class SequenceRun {
 public:
  SequenceRun(const SequenceSetup& setup, const Grid& grid, const GuessChoice& guess)
      : setup_(setup),
        grid_(grid),
        solver_({setup.kind == Sequence::Newton ? "GMRES" : "CG", setup.tolerance}, guess),
        x_(grid.vector()),
        last_(grid.vector()),
        b_(grid.vector()) {}

  MeteredSolver& solver() { return solver_; }

  void step(double time, std::size_t number) {
    const double area = grid_.spacing() * grid_.spacing();
    fill(*b_, [&](Id i, std::size_t) {
      return setup_.kind == Sequence::Unrelated ? noise(i, number) : area * grid_.source(i, time);
    });
    if (setup_.kind == Sequence::Newton) return newtonStep();
    if (setup_.kind == Sequence::Heat) {
      const double inertia = area / (2 * diffusion);
      b_->update(4 * inertia, *x_, -inertia, *last_, 1);
      last_->assign(*x_);
    }
    solver_.solve(b_, x_);
  }

 private:
  /// Backward Euler for du/dt - laplace(u) + 10 du/dx + 100 u^3 = 200 f.
  void newtonStep() {
    constexpr double cubic = 100;
    const double area = grid_.spacing() * grid_.spacing();
    const Stencil linear{1 / setup_.timeStep, 10};
    const auto linearPart = grid_.matrix(linear);
    last_->update(200, *b_, area / setup_.timeStep, *x_, 0);
    const auto increment = grid_.vector();
    for (int k = 0; k < 3; ++k) {
      std::vector<double> u(x_->getLocalLength());
      x_->get1dCopy(Teuchos::arrayViewFromVector(u), u.size());
      const auto at = [&](Id i) {
        return u[static_cast<std::size_t>(grid_.map()->getLocalElement(i))];
      };
      fill(*b_, [&](Id i, std::size_t) { return -area * cubic * std::pow(at(i), 3); });
      b_->update(1, *last_, 1);
      linearPart->apply(*x_, *b_, Teuchos::NO_TRANS, -1, 1);
      Stencil tangent = linear;
      tangent.reaction = [&](Id i) { return 3 * cubic * at(i) * at(i); };
      const auto jacobian = grid_.matrix(tangent);
      solver_.setOperator(jacobian, makePreconditioner(setup_.preconditioner, jacobian));
      if (setup_.observer) setup_.observer(jacobian, *b_);
      increment->putScalar(0);
      solver_.solve(b_, increment);
      x_->update(1, *increment, 1);
    }
  }

  const SequenceSetup& setup_;
  const Grid& grid_;
  MeteredSolver solver_;
  RCP<MV> x_;
  RCP<MV> last_;
  RCP<MV> b_;
};

Stencil stencilOf(Sequence kind, const Grid& grid, double time) {
  Stencil stencil;
  if (kind == Sequence::Heat) stencil.shift = 1.5 / diffusion;
  if (kind == Sequence::Mass) stencil.shift = 4 / (grid.spacing() * grid.spacing());
  if (kind == Sequence::Drift) {
    stencil.conductivity = [&grid, time](Id point, Id neighbour) {
      return 1 + grid.source(point, time, 0.2) +
             grid.source(neighbour < 0 ? point : neighbour, time, 0.2);
    };
  }
  if (kind == Sequence::Bubble) {
    stencil.conductivity = [&grid, time](Id point, Id neighbour) {
      const auto density = [&](Id i) { return grid.source(i, time, 0.15) > 0.5 ? 1e-3 : 1.0; };
      return 2 / (density(point) + density(neighbour < 0 ? point : neighbour));
    };
  }
  return stencil;
}

}  // namespace

const char* toString(Sequence kind) {
  constexpr const char* names[] = {"heat",   "poisson",   "mass",  "drift",
                                   "newton", "unrelated", "bubble"};
  return names[static_cast<int>(kind)];
}

std::vector<Tally> runSequence(const SequenceSetup& setup,
                               const std::vector<GuessChoice>& guesses) {
  const Grid grid(setup.side);
  std::vector<SequenceRun> runs;
  runs.reserve(guesses.size());
  for (const GuessChoice& guess : guesses) runs.emplace_back(setup, grid, guess);
  double time = 0;
  for (int step = 0; step < setup.steps; ++step) {
    time += setup.timeStep * (setup.kind == Sequence::Poisson ? 1 + noise(step, 0) / 2 : 1);
    if (step == 0 || setup.kind == Sequence::Drift ||
        (setup.kind == Sequence::Bubble && step % 3 == 0)) {
      const auto matrix = grid.matrix(stencilOf(setup.kind, grid, time));
      const auto preconditioner = makePreconditioner(setup.preconditioner, matrix);
      for (SequenceRun& run : runs) run.solver().setOperator(matrix, preconditioner);
    }
    // No run is always the one that finds the caches cold.
    const auto number = static_cast<std::size_t>(step);
    for (std::size_t k = 0; k < runs.size(); ++k)
      runs[(k + number) % runs.size()].step(time, number);
  }
  std::vector<Tally> tallies(runs.size());
  for (std::size_t k = 0; k < runs.size(); ++k) tallies[k] = runs[k].solver().total();
  return tallies;
}

}  // namespace Wing::Tools
