// Systems spoiled as real codes spoil them, drawn from a seed.
#ifndef WING_TEST_SPOILEDSYSTEMS_HPP
#define WING_TEST_SPOILEDSYSTEMS_HPP

#include <random>

#include "support/Rig.hpp"

namespace Wing::Tests::Spoiled {

inline constexpr Id side = 12;
inline constexpr int steps = 30;
inline constexpr double tolerance = 1e-8;

enum class Flaw {
  None,
  ScaledRows,
  ScaledField,
  Penalty,
  IdentityRows,
  NullSpace,
  Jump,
  Level,     ///< a constant null vector, of which b holds a little
  Gauge,     ///< the same with one that varies
  ZeroRows,  ///< and columns, for the middle third of the steps
  NewWalls   ///< rows of the identity for that time, whose columns stay
};
enum class Begin { Kept, Zeroed, Random };

/// `Scales` draws the flaws up to Jump, for one column. `Changes` draws those from Jump on, a
/// second column that starts late, and Block CG's norm.
enum class Kind { Scales, Changes };

inline bool isEdge(Id point) {
  return point % side == 0;
}

inline bool isFirstField(Id point) {
  return point < side * side / 2;
}

struct Draw {
  Draw(Kind drawn, unsigned seed) : kind(drawn), engine(seed) {}

  template <class T>
  T oneOf(const std::vector<T>& choices) {
    return choices[engine() % choices.size()];
  }

  bool needsSymmetry() const {
    return solver == "CG" || solver == "Block CG" || solver == "MINRES";
  }
  bool isInconsistent() const { return flaw == Flaw::Level || flaw == Flaw::Gauge; }
  bool isSingular() const { return flaw == Flaw::NullSpace || isInconsistent(); }
  /// An entry of the null vector.
  double null(Id point) const {
    return flaw == Flaw::Gauge ? 1 + 0.5 * std::sin(0.1 * static_cast<double>(point)) : 1;
  }
  bool isCutOff(Id point, int step) const {
    return (flaw == Flaw::ZeroRows || flaw == Flaw::NewWalls) && 3 * step / steps == 1 &&
           point % side / 4 == 1 && point / side / 4 == 1;
  }

  std::string text() const {
    std::ostringstream out;
    out << "flaw " << static_cast<int>(flaw) << " of " << size << ", " << solver << ", "
        << toString(preconditioner) << (isLeft ? " left" : " right") << ", scaling \"" << scaling
        << "\", start " << static_cast<int>(begin) << ", limit " << limit << ", " << method
        << (deflates ? ", deflated" : "") << ", columns " << columns << ", " << norm;
    return out.str();
  }

  Kind kind;
  std::mt19937 engine;
  Flaw flaw = static_cast<Flaw>(kind == Kind::Scales ? engine() % 7 : 6 + engine() % 5);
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
  std::size_t columns = kind == Kind::Changes ? oneOf<std::size_t>({1, 1, 2}) : 1;
  std::string norm = kind == Kind::Changes && solver == "Block CG"
                         ? oneOf<std::string>({"OneNorm", "TwoNorm", "InfNorm"})
                         : "TwoNorm";
};

/// With `forFactors` its rows of zeros get a diagonal, as they must for a preconditioner.
inline RCP<Matrix> matrixOf(const Draw& draw, const Grid& grid, int step, bool forFactors = false) {
  Stencil stencil;
  if (draw.isSingular()) stencil.boundary = Boundary::Neumann;
  if (draw.flaw == Flaw::Jump && step >= steps / 2) {
    stencil.conductivity = [&](Id point, Id neighbour) {
      return isFirstField(point) && isFirstField(neighbour) ? std::sqrt(draw.size) : 1;
    };
  }
  return changed(*grid.matrix(stencil), [&](Id row, Id column, double value) {
    const double identity = row == column ? 1 : 0;
    switch (draw.flaw) {
      case Flaw::ScaledRows:
        return value *
               std::pow(draw.size,
                        (noise(row, 0) + noise(draw.needsSymmetry() ? column : row, 0)) / 4);
      case Flaw::ScaledField:
        if (isFirstField(row) != isFirstField(column)) return 0.0;
        return isFirstField(row) ? value * draw.size : value;
      case Flaw::Penalty: return isEdge(row) && row == column ? draw.size * draw.size : value;
      case Flaw::IdentityRows: return isEdge(row) ? identity : value;
      case Flaw::Gauge: return value / (draw.null(row) * draw.null(column));
      case Flaw::ZeroRows:
        if (!draw.isCutOff(row, step) && !draw.isCutOff(column, step)) return value;
        return forFactors ? identity : 0;
      case Flaw::NewWalls: return draw.isCutOff(row, step) ? identity : value;
      default: return value;
    }
  });
}

inline void fillWithSolution(MV& exact, const Draw& draw, const Grid& grid, int step) {
  const bool holdsEdge = draw.flaw == Flaw::Penalty || draw.flaw == Flaw::IdentityRows;
  fill(exact, [&](Id i, std::size_t j) {
    if (draw.isCutOff(i, step) || (j > 0 && step < steps / 2)) return 0.0;
    if (holdsEdge && isEdge(i)) return 1.0;
    const double time = isFirstField(i) ? 0.7 + 0.003 * step : 0.3 - 0.005 * step;
    return grid.source(i, time + 0.1 * static_cast<double>(j), 0.2);
  });
}

inline RCP<ParameterList> listOf(const Draw& draw) {
  auto list = belosList(tolerance, draw.scaling);
  list->set("Maximum Iterations", draw.limit);
  if (!draw.scaling.empty() &&
      (draw.solver.find("GMRES") != std::string::npos || draw.solver == "GCRODR")) {
    list->set("Explicit Residual Scaling", draw.scaling);
  }
  if (draw.norm != "TwoNorm") list->set("Residual Norm", draw.norm);
  return list;
}

}  // namespace Wing::Tests::Spoiled

#endif
