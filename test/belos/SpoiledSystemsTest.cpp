// A property test: systems spoiled as real codes spoil them, bare and wrapped.
// WING_TEST_SEEDS sets the number of draws.
#include <random>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

constexpr Id spoiledSide = 12;
constexpr int spoiledSteps = 30;
constexpr double spoiledTolerance = 1e-8;

enum class Flaw { None, ScaledRows, ScaledField, Penalty, IdentityRows, NullSpace, Jump };
enum class Begin { Kept, Zeroed, Random };

bool isEdge(Id point) {
  return point % spoiledSide == 0;
}

bool isFirstField(Id point) {
  return point < spoiledSide * spoiledSide / 2;
}

struct Draw {
  explicit Draw(unsigned seed) : engine(seed) {}

  template <class T>
  T oneOf(const std::vector<T>& choices) {
    return choices[engine() % choices.size()];
  }

  bool needsSymmetry() const {
    return solver == "CG" || solver == "Block CG" || solver == "MINRES";
  }

  /// What GCRODR needs depends on the space that its earlier solves have left, so near the limit
  /// the two runs differ by chance.
  bool isLeftToChance(int bareIterations) const {
    return solver == "GCRODR" && 2 * bareIterations > limit;
  }

  std::string text() const {
    std::ostringstream out;
    out << "flaw " << static_cast<int>(flaw) << " of " << size << ", " << solver << ", "
        << toString(preconditioner) << (isLeft ? " left" : " right") << ", scaling \"" << scaling
        << "\", start " << static_cast<int>(begin) << ", limit " << limit << ", " << method
        << (deflates ? ", deflated" : "");
    return out.str();
  }

  std::mt19937 engine;
  Flaw flaw = static_cast<Flaw>(engine() % 7);
  double size = oneOf<double>({1e2, 1e4, 1e8, 1e12});
  std::string solver = oneOf<std::string>({"CG", "CG", "Block CG", "MINRES", "GMRES", "GMRES",
                                           "Block GMRES", "Flexible GMRES", "GCRODR", "BiCGStab"});
  Preconditioner preconditioner = static_cast<Preconditioner>(engine() % 3);
  bool isLeft = solver == "MINRES" || (engine() % 2 == 0 && solver != "Flexible GMRES");
  std::string scaling = solver == "MINRES" ? "" : oneOf<std::string>({"", "", "Norm of RHS"});
  Begin begin = static_cast<Begin>(engine() % 3);
  int limit = solver == "GCRODR" ? 1000 : oneOf<int>({1000, 1000, 60, 25});
  std::string method = engine() % 2 == 0 ? "Automatic" : oneOf(methodNames());
  bool deflates = method == "Automatic" && engine() % 2 == 0;
};

RCP<Matrix> spoiledMatrix(const Draw& draw, const Grid& grid, int step) {
  Stencil stencil;
  if (draw.flaw == Flaw::NullSpace) stencil.boundary = Boundary::Neumann;
  if (draw.flaw == Flaw::Jump && step >= spoiledSteps / 2) {
    stencil.conductivity = [&](Id point, Id neighbour) {
      return isFirstField(point) && isFirstField(neighbour) ? std::sqrt(draw.size) : 1;
    };
  }
  return changed(*grid.matrix(stencil), [&](Id row, Id column, double value) {
    switch (draw.flaw) {
      case Flaw::ScaledRows:
        return value *
               std::pow(draw.size,
                        (noise(row, 0) + noise(draw.needsSymmetry() ? column : row, 0)) / 4);
      case Flaw::ScaledField:
        if (isFirstField(row) != isFirstField(column)) return 0.0;
        return isFirstField(row) ? value * draw.size : value;
      case Flaw::Penalty: return isEdge(row) && row == column ? draw.size * draw.size : value;
      case Flaw::IdentityRows: return !isEdge(row) ? value : row == column ? 1.0 : 0.0;
      default: return value;
    }
  });
}

class SpoiledRun {
 public:
  SpoiledRun(const Draw& draw, const GuessChoice& guess) : rig(guess, draw.solver, listOf(draw)) {}

  static RCP<ParameterList> listOf(const Draw& draw) {
    auto list = belosList(spoiledTolerance, draw.scaling);
    list->set("Maximum Iterations", draw.limit);
    if (!draw.scaling.empty() &&
        (draw.solver.find("GMRES") != std::string::npos || draw.solver == "GCRODR")) {
      list->set("Explicit Residual Scaling", draw.scaling);
    }
    return list;
  }

  /// Nothing where the solver throws.
  std::optional<Solved> step(const Draw& draw, int number, const MV& exact) {
    if (number == 0 || (draw.flaw == Flaw::Jump && number == spoiledSteps / 2)) {
      rig.setMatrix(spoiledMatrix(draw, rig.grid, number));
      const auto m = makePreconditioner(draw.preconditioner, rig.a);
      draw.isLeft ? rig.problem->setLeftPrec(m) : rig.problem->setRightPrec(m);
    }
    rig.a->apply(exact, *rig.b);
    if (draw.begin == Begin::Zeroed) rig.x->putScalar(0);
    if (draw.begin == Begin::Random) {
      rig.x->assign(*randomVector(rig.grid.map(), static_cast<std::size_t>(number)));
    }
    for (const Id i : ownIds(*rig.grid.map())) {
      if (draw.flaw == Flaw::IdentityRows && isEdge(i)) rig.x->replaceGlobalValue(i, 0, 1);
    }
    std::optional<Solved> solved;
    errorOf([&] { solved = rig.solve(); });
    if (solved) iterations += solved->iterations;
    MV x = copyOf(*rig.x);
    if (draw.flaw == Flaw::NullSpace) {
      MV level(x.getMap(), 1);
      level.putScalar(exact.getVector(0)->meanValue() - x.getVector(0)->meanValue());
      x.update(1, level, 1);
    }
    for (const bool first : {true, false}) {
      double& error = errors[first ? 0 : 1];
      error = std::max(error, fieldError(x, exact, [&](Id i) { return isFirstField(i) == first; }));
    }
    return solved;
  }

  Rig rig;
  int iterations = 0;
  double errors[2] = {};  ///< the largest of each field
};

/// False where Belos alone cannot solve what was drawn.
bool compare(const Draw& draw) {
  SpoiledRun bare(draw, {});
  SpoiledRun wrapped(draw, draw.deflates ? alwaysDeflated() : GuessChoice{draw.method, 0});
  MV exact(bare.rig.grid.map(), 1);
  const bool holdsEdge = draw.flaw == Flaw::Penalty || draw.flaw == Flaw::IdentityRows;
  int misses = 0;
  bool isLeftToChance = false;
  for (int step = 0; step < spoiledSteps; ++step) {
    fill(exact, [&](Id i, std::size_t) {
      if (holdsEdge && isEdge(i)) return 1.0;
      return bare.rig.grid.source(i, isFirstField(i) ? 0.7 + 0.003 * step : 0.3 - 0.005 * step,
                                  0.2);
    });
    // Whether a solve meets its limit depends on its start, so both get the same.
    bare.rig.x->assign(*wrapped.rig.x);
    const std::optional<Solved> alone = bare.step(draw, step, exact);
    if (!alone) return false;
    const std::optional<Solved> guided = wrapped.step(draw, step, exact);
    EXPECT_TRUE(guided) << step;
    if (!guided) return true;
    misses += alone->converged ? 0 : 1;
    isLeftToChance = isLeftToChance || draw.isLeftToChance(alone->iterations);
    if (!alone->converged) continue;
    if (draw.isLeftToChance(alone->iterations) && !guided->converged) continue;
    EXPECT_TRUE(guided->converged) << step << ": bare took " << alone->iterations;
    const double scale = draw.scaling.empty() ? guided->before[0] : norms(*bare.rig.b)[0];
    const double rounding = 1e-14 * norms(*bare.rig.b)[0];
    EXPECT_LE(guided->after[0],
              std::max({1.1 * spoiledTolerance * scale, 2 * alone->after[0], rounding}))
        << step;
  }
  for (const int field : {0, 1}) {
    EXPECT_LE(wrapped.errors[field], std::max(10 * bare.errors[field], 100 * spoiledTolerance));
  }
  EXPECT_LE(wrapped.iterations, (isLeftToChance ? 1.25 : 1.1) * bare.iterations + 2);
  return misses < spoiledSteps;
}

TEST(SpoiledSystems, AWrappedSolverIsNeverWorseThanTheBareOne) {
  const char* const given = std::getenv("WING_TEST_SEEDS");
  const auto seeds = static_cast<unsigned>(given != nullptr ? std::stoi(given) : 40);
  unsigned compared = 0;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    const Draw draw(seed);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + draw.text());
    compared += compare(draw) ? 1 : 0;
  }
  EXPECT_GE(compared, seeds / 3);
}

}  // namespace
}  // namespace Wing::Tests
