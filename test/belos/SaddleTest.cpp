// A singular and indefinite system, as in incompressible flow.
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

constexpr Id side = 4;
constexpr Id cells = side * side;

/// u + grad p = f and div u = 0 on a torus: two velocities for each cell, and then the pressures.
/// A constant pressure is in the null space.
RCP<Matrix> darcy(const RCP<const Map>& map) {
  RCP<Matrix> a = rcp(new Matrix(map, 4));
  const auto put = [&](Id row, Id column, double value) {
    if (map->isNodeGlobalElement(row)) a->insertGlobalValues(row, 1, &value, &column);
  };
  for (Id face = 0; face < 2 * cells; ++face) {
    const Id cell = face % cells;
    const Id next = face < cells ? cell - cell % side + (cell + 1) % side : (cell + side) % cells;
    put(face, face, 2 + noise(face, 0));
    for (const auto& [pressure, sign] :
         {std::pair{2 * cells + cell, -1.0}, {2 * cells + next, 1.0}}) {
      put(face, pressure, sign);
      put(pressure, face, sign);
    }
  }
  a->fillComplete();
  return a;
}

WING_FOR_EVERY_METHOD(Saddle);

TEST_P(Saddle, TheConstantInThePressureDoesNotGrow) {
  const auto map = evenMap(3 * cells);
  // Unlike the matrix, the preconditioner puts a constant into each correction of the pressure.
  const auto scaling = rcp(new Matrix(map, 1));
  for (const Id i : ownIds(*map)) {
    scaling->insertGlobalValues(i, Teuchos::tuple(i), Teuchos::tuple(1 + noise(i, 1) / 2));
  }
  scaling->fillComplete();

  MeteredSolver solver({"GMRES", 1e-8}, method());
  solver.setOperator(darcy(map), scaling);
  const auto x = rcp(new MV(map, 1));
  const auto b = rcp(new MV(map, 1));
  double largest = 0;
  for (int step = 0; step < 300; ++step) {
    fill(*b, [&](Id i, std::size_t) {
      const double drive = std::sin(0.02 * step * noise(i, 2) + 3 * noise(i, 3));
      return i < 2 * cells ? drive : 0;
    });
    solver.solve(b, x);
    largest = std::max(largest, norms(*x)[0] / norms(*b)[0]);
  }
  EXPECT_LE(solver.total().worstResidual, 1.01e-8);
  EXPECT_LE(largest, 2);
}

}  // namespace
}  // namespace Wing::Tests
