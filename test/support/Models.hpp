// Small matrices of real kinds, and a sequence of solves with them.
#ifndef WING_TEST_MODELS_HPP
#define WING_TEST_MODELS_HPP

#include "support/Rig.hpp"

namespace Wing::Tests {

using Field = std::function<double(double x, double y)>;

/// A matrix, with the place in the unit square that each row belongs to.
struct Model {
  RCP<Matrix> a;
  std::function<std::array<double, 2>(Id row)> place;
  RCP<MV> nullSpace{};  ///< orthonormal; null where it is not known
};

Model onGrid(Id side, const Stencil& stencil);
/// Bilinear elements in plane stress, on side x side nodes. Unless `isClamped`, it is free.
Model elasticSquare(Id side, double mass = 0, bool isClamped = false, const Field& modulus = {});
/// A staggered grid with walls all round, which leave the level of the pressure open.
Model enclosedStokes(Id cells);
/// Edge elements for curl curl + sigma. Inside a disc sigma is 1, and outside it `inAir`.
Model curlCurl(Id cells, double inAir);
/// Central differences for a wind along the diagonal.
Model convection(Id side, double meshPeclet);

/// b = A u, for a spot u that moves a little at each step.
struct MovingSpot {
  std::function<Model(int step)> model;
  int steps;
  Preconditioner preconditioner = Preconditioner::None;
  bool zeroesX = false;
  bool changes = false;       ///< the model is made anew for each step
  double roughness = 0;       ///< of u, as noise that is new at each step
  double inconsistency = 0;   ///< of b along the null space, over the target
  double tolerance = 1e-8;    ///< relative to b
  std::string solver = "CG";  ///< GMRES restarts after 50 iterations
};

struct SpotRun {
  int iterations(int first = 0, int end = INT_MAX) const;

  std::vector<int> counts;
  std::vector<double> errors;  ///< of x, over the norm of u
  double nullPart = 0;         ///< the largest, over the norm of u
  double largestEntry = 0;
};

/// Expects each solve to meet its tolerance.
SpotRun follow(const MovingSpot& spot, const GuessChoice& guess);

}  // namespace Wing::Tests

#endif
