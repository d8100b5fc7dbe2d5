#include "support/Models.hpp"

#include <numeric>

namespace Wing::Tests {
namespace {

/// Every rank goes through all entries, and keeps those of its rows.
class Assembly {
 public:
  explicit Assembly(Id rows) : map_(evenMap(rows)) {}

  void add(Id row, Id column, double value) {
    if (row >= 0 && column >= 0 && map_->isNodeGlobalElement(row)) rows_[row][column] += value;
  }

  /// weight v v^T, for a v with these entries. A negative row stands for a boundary value.
  void addSquare(const std::map<Id, double>& v, double weight) {
    for (const auto& [i, left] : v) {
      for (const auto& [j, right] : v) add(i, j, weight * left * right);
    }
  }

  RCP<Matrix> matrix() const {
    RCP<Matrix> a = rcp(new Matrix(map_, 18));
    for (const auto& [row, entries] : rows_) {
      for (const auto& [column, value] : entries) a->insertGlobalValues(row, 1, &value, &column);
    }
    a->fillComplete();
    return a;
  }

 private:
  RCP<const Map> map_;
  std::map<Id, std::map<Id, double>> rows_;
};

double fraction(Id part, Id whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

/// The columns must be orthogonal.
RCP<MV> unitColumns(const Matrix& a, std::size_t count,
                    const std::function<double(Id, std::size_t)>& entry) {
  RCP<MV> v = rcp(new MV(a.getRowMap(), count));
  fill(*v, entry);
  for (std::size_t j = 0; j < count; ++j) v->getVectorNonConst(j)->scale(1 / norms(*v)[j]);
  return v;
}

/// The inner edges of a square of cells: first those that cross the x axis, then the others.
struct Edges {
  Id count() const { return 2 * cells * (cells - 1); }
  /// The edge on the low side of the cell (i, j) along `axis`; -1 on the walls.
  Id at(Id axis, Id i, Id j) const {
    const Id along = axis == 0 ? i : j;
    const Id across = axis == 0 ? j : i;
    if (along <= 0 || along >= cells || across < 0 || across >= cells) return -1;
    return (axis * cells + across) * (cells - 1) + along - 1;
  }
  std::array<double, 2> place(Id edge) const {
    const double along = fraction(edge % (cells - 1) + 1, cells);
    const double across = fraction(2 * (edge / (cells - 1) % cells) + 1, 2 * cells);
    return 2 * edge < count() ? std::array{along, across} : std::array{across, along};
  }
  /// The sum of what leaves the cell.
  std::map<Id, double> outflow(Id i, Id j) const {
    return {{at(0, i + 1, j), 1}, {at(0, i, j), -1}, {at(1, i, j + 1), 1}, {at(1, i, j), -1}};
  }

  Id cells;
};

double spotAt(const std::array<double, 2>& place, int step) {
  const double angle = 0.02 * step;
  return std::exp(-50 * (std::pow(place[0] - 0.5 - 0.25 * std::cos(angle), 2) +
                         std::pow(place[1] - 0.5 - 0.25 * std::sin(angle), 2)));
}

}  // namespace

Model onGrid(Id side, const Stencil& stencil) {
  const Grid grid(side);
  return {grid.matrix(stencil), [grid](Id i) { return std::array{grid.x(i), grid.y(i)}; }};
}

Model elasticSquare(Id side, double mass, bool isClamped, const Field& modulus) {
  constexpr double poisson = 0.3;
  const auto place = [side](Id row) {
    return std::array{fraction(row / 2 % side, side - 1), fraction(row / 2 / side, side - 1)};
  };
  Assembly assembly(2 * side * side);
  for (Id node = 0; node < side * side; ++node) {
    const bool isHeld = isClamped && node % side == 0;
    for (const Id row : {2 * node, 2 * node + 1}) assembly.add(row, row, isHeld ? 1 : mass);
    if (node % side == side - 1 || node / side == side - 1) continue;
    const double stiffness = modulus ? modulus(place(2 * node)[0], place(2 * node)[1]) : 1;
    for (const int point : {0, 1, 2, 3}) {
      const double s = 0.5 + (point % 2 == 0 ? -1 : 1) / std::sqrt(12.0);
      const double t = 0.5 + (point < 2 ? -1 : 1) / std::sqrt(12.0);
      std::map<Id, double> dilation;
      std::map<Id, double> distortion;
      std::map<Id, double> shear;
      for (const Id corner : {0, 1, 2, 3}) {
        const Id u = 2 * (node + corner % 2 + corner / 2 * side);
        if (isClamped && u / 2 % side == 0) continue;
        const double dx = (corner % 2 == 0 ? -1 : 1) * (corner < 2 ? 1 - t : t);
        const double dy = (corner < 2 ? -1 : 1) * (corner % 2 == 0 ? 1 - s : s);
        dilation.insert({{u, dx}, {u + 1, dy}});
        distortion.insert({{u, dx}, {u + 1, -dy}});
        shear.insert({{u, dy}, {u + 1, dx}});
      }
      assembly.addSquare(dilation, stiffness / (8 * (1 - poisson)));
      assembly.addSquare(distortion, stiffness / (8 * (1 + poisson)));
      assembly.addSquare(shear, stiffness / (8 * (1 + poisson)));
    }
  }
  Model model{assembly.matrix(), place};
  if (mass > 0 || isClamped) return model;
  model.nullSpace = unitColumns(*model.a, 3, [&](Id row, std::size_t mode) {
    if (mode < 2) return static_cast<std::size_t>(row % 2) == mode ? 1.0 : 0.0;
    return row % 2 == 0 ? 0.5 - place(row)[1] : place(row)[0] - 0.5;
  });
  return model;
}

Model enclosedStokes(Id cells) {
  const Edges edges{cells};
  Assembly assembly(edges.count() + cells * cells);
  for (Id j = 0; j < cells; ++j) {
    for (Id i = 0; i < cells; ++i) {
      const Id pressure = edges.count() + j * cells + i;
      for (const auto& [edge, sign] : edges.outflow(i, j)) {
        assembly.add(pressure, edge, sign);
        assembly.add(edge, pressure, sign);
      }
      for (const Id axis : {0, 1}) {
        const Id edge = edges.at(axis, i, j);
        assembly.add(edge, edge, 4);
        for (const Id d : {-1, 1}) {
          assembly.add(edge, edges.at(axis, i + d, j), -1);
          assembly.add(edge, edges.at(axis, i, j + d), -1);
        }
      }
    }
  }
  Model model{assembly.matrix(), [edges](Id row) {
                const Id cell = row - edges.count();
                return cell < 0 ? edges.place(row)
                                : std::array{fraction(cell % edges.cells, edges.cells),
                                             fraction(cell / edges.cells, edges.cells)};
              }};
  model.nullSpace =
      unitColumns(*model.a, 1, [&](Id row, std::size_t) { return row < edges.count() ? 0 : 1; });
  return model;
}

// In two dimensions the curl of a field is the divergence of that field turned by a right angle.
Model curlCurl(Id cells, double inAir) {
  const Edges edges{cells};
  Assembly assembly(edges.count());
  for (Id cell = 0; cell < cells * cells; ++cell) {
    assembly.addSquare(edges.outflow(cell % cells, cell / cells), 1);
  }
  for (Id edge = 0; edge < edges.count(); ++edge) {
    const auto [x, y] = edges.place(edge);
    assembly.add(edge, edge, std::hypot(x - 0.5, y - 0.5) < 0.2 ? 1 : inAir);
  }
  return {assembly.matrix(), [edges](Id edge) { return edges.place(edge); }};
}

Model convection(Id side, double meshPeclet) {
  Model model = onGrid(side, {});
  model.a = changed(*model.a, [&](Id i, Id j, double value) {
    return value + (i == j ? 0 : j > i ? meshPeclet / 2 : -meshPeclet / 2);
  });
  return model;
}

int SpotRun::iterations(int first, int end) const {
  return std::accumulate(counts.begin() + first,
                         counts.begin() + std::min(end, static_cast<int>(counts.size())), 0);
}

SpotRun follow(const MovingSpot& spot, const GuessChoice& guess) {
  const auto list = belosList(spot.tolerance, spot.solver == "MINRES" ? "" : "Norm of RHS");
  list->set("Maximum Iterations", 5000);
  if (spot.solver == "GMRES") list->set("Num Blocks", 50).set("Maximum Restarts", 100);
  Rig rig(guess, spot.solver, list);
  SpotRun run;
  Model model;
  for (int step = 0; step < spot.steps; ++step) {
    if (step == 0 || spot.changes) {
      model = spot.model(step);
      rig.a = model.a;
      const auto map = rig.a->getRowMap();
      if (step == 0) rig.x = rcp(new MV(map, 1));
      rig.b = rcp(new MV(map, 1));
      rig.problem = rcp(new Problem(rig.a, rig.x, rig.b));
      rig.problem->setRightPrec(makePreconditioner(spot.preconditioner, rig.a));
      rig.use(rig.solver);
    }
    MV u(rig.x->getMap(), 1);
    fill(u, [&](Id i, std::size_t) {
      return spotAt(model.place(i), step) +
             spot.roughness * noise(i, static_cast<std::size_t>(step));
    });
    rig.a->apply(u, *rig.b);
    const double target = spot.tolerance * norms(*rig.b)[0];
    if (spot.inconsistency > 0)
      rig.b->update(spot.inconsistency * target, *model.nullSpace->getVector(0), 1);
    if (spot.zeroesX) rig.x->putScalar(0);
    const Solved solved = rig.solve();
    EXPECT_TRUE(solved.converged) << step;
    EXPECT_LE(solved.after[0], 1.01 * std::max(target, spot.tolerance * solved.before[0])) << step;

    const auto x = rig.x->getVector(0);
    double square = 0;
    for (std::size_t j = 0; !model.nullSpace.is_null() && j < model.nullSpace->getNumVectors(); ++j)
      square += std::pow(model.nullSpace->getVector(j)->dot(*x), 2);
    run.nullPart = std::max(run.nullPart, std::sqrt(square) / norms(u)[0]);
    run.largestEntry = std::max(run.largestEntry, x->normInf());
    run.errors.push_back(distance(*x, u) / norms(u)[0]);
    run.counts.push_back(solved.iterations);
  }
  return run;
}

}  // namespace Wing::Tests
