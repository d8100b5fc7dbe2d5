// The precision of a whole guess, across ranks. Also built with -ffast-math -march=native.
#include "details/trilinos/Wing_Collectives.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

/// With A = I, the relative error of the guess for the next of a smooth sequence.
double guessError(const std::string& method) {
  const Grid grid(30);
  const auto guess = createInitialGuess<MV>(GuessChoice{method, 10}.toList());
  const auto b = grid.vector();
  const auto x = grid.vector();
  for (int step = 0; step < 25; ++step) {
    fill(*b, [&](Id i, std::size_t) { return grid.source(i, 0.001 * step); });
    guess->form(*b, *x);
    guess->update(*b);
  }
  return distance(*x, *b) / norms(*b)[0];
}

TEST(Precision, PreciseWingGoesFarBelowThePapersFloor) {
  EXPECT_GT(guessError("WING"), 1e-9);
  EXPECT_LT(guessError("Precise WING"), 2e-13);
}

TEST(Precision, TheReductionKeepsTheLowWords) {
  const auto comm = Tpetra::getDefaultComm();
  const double sign = comm->getRank() == 0 ? 1.0 - comm->getSize() : 1.0;
  std::vector<Details::Products> sums{{{{sign * 0x1p70, 1}, {0x1p70, 2}}}};
  Details::sumOverRanks(*comm, sums);
  EXPECT_EQ(sums[0][0].real.hi + sums[0][0].real.lo, comm->getSize());
  EXPECT_EQ(sums[0][0].imag.hi, 0x1p70 * comm->getSize());
  EXPECT_EQ(sums[0][0].imag.lo, 2 * comm->getSize());
}

TEST(Precision, NotANumberIsNeverStored) {
  const auto map = evenMap(20);
  const auto guess = createInitialGuess<MV>();
  MV bad(map, 1);
  bad.putScalar(std::stod("nan"));
  guess->add(bad, *randomVector(map, 1));
  guess->add(*randomVector(map, 1), bad);
  EXPECT_EQ(guess->getNumPairs(), 0);
}

}  // namespace
}  // namespace Wing::Tests
