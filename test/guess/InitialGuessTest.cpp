// InitialGuess without a solver.
#include <Teuchos_DefaultSerialComm.hpp>
#include <Teuchos_LAPACK.hpp>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

/// Exact pairs of a symmetric positive definite matrix, with random solutions.
struct Pairs {
  explicit Pairs(const Grid& on = Grid(9), std::size_t width = 1)
      : grid(on), a(on.matrix(unevenMedium())), columns(width) {}

  MV x(std::size_t k) const { return *randomVector(grid.map(), k, columns); }
  MV image(const MV& v) const {
    MV result(grid.map(), v.getNumVectors());
    a->apply(v, result);
    return result;
  }
  RCP<InitialGuess<MV>> history(const GuessChoice& choice, std::size_t count) const {
    auto guess = createInitialGuess<MV>(choice.toList());
    for (std::size_t k = 0; k < count; ++k) guess->add(x(k), image(x(k)));
    return guess;
  }
  static MV formed(InitialGuess<MV>& guess, const MV& b) {
    MV result(b.getMap(), b.getNumVectors());
    guess.form(b, result);
    return result;
  }

  Grid grid;
  RCP<Matrix> a;
  std::size_t columns;
};

WING_FOR_EVERY_METHOD(Guess);

TEST_P(Guess, AnEmptyHistoryLeavesXAlone) {
  const Pairs pairs;
  const auto guess = pairs.history(method(), 3);
  guess->reset();
  MV x = pairs.x(7);
  guess->form(pairs.x(8), x);
  EXPECT_EQ(distance(x, pairs.x(7)), 0);
  EXPECT_EQ(guess->getNumPairs(), 0);
}

TEST_P(Guess, AResetLeavesNoStateBehind) {
  const Pairs pairs;
  const auto used = pairs.history(method(3), 11);
  used->reset();
  for (std::size_t k = 0; k < 2; ++k) used->add(pairs.x(k), pairs.image(pairs.x(k)));
  const MV b = pairs.x(20);
  EXPECT_EQ(distance(pairs.formed(*used, b), pairs.formed(*pairs.history(method(3), 2), b)), 0);
}

TEST_P(Guess, ABInTheSpanGivesBackItsX) {
  if (is("Extrapolation")) GTEST_SKIP() << "it never reads b";
  for (const int window : {1, 2, 5, 64}) {
    const Pairs pairs(Grid(11), 3);
    const auto size = static_cast<std::size_t>(window);
    const auto guess = pairs.history(method(window), 3 * size);
    MV x(pairs.grid.map(), 3);
    for (std::size_t k = 2 * size; k < 3 * size; ++k) x.update(noise(1, k), pairs.x(k), 1);
    EXPECT_LE(distance(pairs.formed(*guess, pairs.image(x)), x), 1e-11 * norms(x)[0]) << window;
  }
}

TEST_P(Guess, TheFitIsNeverWorseThanZero) {
  if (is("Extrapolation")) GTEST_SKIP() << "it never reads b";
  const Pairs pairs;
  for (std::size_t count = 1; count < 20; ++count) {
    const MV exact = pairs.x(100 + count);
    const MV b = pairs.image(exact);
    MV x = pairs.formed(*pairs.history(method(), count), b);
    if (is("Fischer 2") || is("POD")) {  // these minimise the error in the energy norm
      x.update(-1, exact, 1);
      EXPECT_LE(x.getVector(0)->dot(*pairs.image(x).getVector(0)),
                exact.getVector(0)->dot(*b.getVector(0)));
    } else {
      EXPECT_LE(residualNorms(*pairs.a, x, b)[0], norms(b)[0]);
    }
  }
}

TEST_P(Guess, ScalingBScalesTheGuess) {
  if (is("Extrapolation")) GTEST_SKIP() << "it never reads b";
  const Pairs pairs;
  const auto guess = pairs.history(method(), 5);
  const MV plain = pairs.formed(*guess, pairs.x(50));
  for (const double factor : {-3.0, 1e-140, 1e140}) {
    MV b = pairs.x(50);
    b.scale(factor);
    MV scaled = pairs.formed(*guess, b);
    scaled.scale(1 / factor);
    EXPECT_LE(distance(scaled, plain), 1e-13 * norms(plain)[0]) << factor;
  }
}

TEST_P(Guess, TheDistributionChangesNothingBeyondRounding) {
  const auto guessOn = [&](const RCP<const Map>& map) {
    const Pairs pairs(Grid(9, map));
    return pairs.formed(*pairs.history(method(), 13), pairs.x(50));
  };
  const auto whole = guessOn(rcp(new Map(81, 0, rcp(new Teuchos::SerialComm<int>())))).getData(0);
  for (const auto& map : {evenMap(81), cyclicMap(81), mapWithEmptyRank(81)}) {
    MV expected(map, 1);
    fill(expected, [&](Id i, std::size_t) { return whole[i]; });
    EXPECT_LE(distance(guessOn(map), expected), 1e-12 * norms(expected)[0]);
  }
}

TEST_P(Guess, NonContiguousColumnViewsWork) {
  const Pairs pairs(Grid(9), 2);
  const auto guess = createInitialGuess<MV>(method().toList());
  const auto parent = randomVector(pairs.grid.map(), 99, 5);
  const MV middle = copyOf(*parent->getVector(2));
  const auto x = parent->subViewNonConst(Teuchos::tuple<std::size_t>(3, 0));
  const auto b = parent->subViewNonConst(Teuchos::tuple<std::size_t>(1, 4));
  for (std::size_t k = 0; k < 3; ++k) {
    x->assign(pairs.x(k));
    b->assign(pairs.image(pairs.x(k)));
    guess->add(*x, *b);
  }
  guess->form(*b, *x);
  MV got(pairs.grid.map(), 2);
  got.assign(*x);
  const MV expected = pairs.formed(*pairs.history(method(), 3), pairs.image(pairs.x(2)));
  EXPECT_LE(distance(got, expected), 1e-13);
  EXPECT_EQ(distance(*parent->getVector(2), middle), 0);
}

TEST_P(Guess, UpdateStoresTheBThatFormSaw) {
  const Pairs pairs;
  const auto guess = createInitialGuess<MV>(method().toList());
  MV b = pairs.image(pairs.x(0));
  pairs.formed(*guess, b);
  b.putScalar(7);
  guess->update(pairs.x(0));
  EXPECT_LE(distance(pairs.formed(*guess, pairs.image(pairs.x(0))), pairs.x(0)), 1e-9);
}

TEST_P(Guess, OnlyTruePairsAreStoredColumnByColumn) {
  const Pairs pairs(Grid(9), 4);
  MV x = pairs.x(0);
  MV b = pairs.image(x);
  b.getVectorNonConst(0)->putScalar(0);
  if (isRoot()) x.replaceLocalValue(0, 1, notANumber);
  if (isRoot()) b.replaceLocalValue(0, 2, std::numeric_limits<double>::infinity());
  const auto guess = createInitialGuess<MV>(method().toList());
  guess->add(x, b);
  for (std::size_t j = 0; j < 4; ++j) EXPECT_EQ(guess->getNumPairs(j), j == 3 ? 1 : 0);
}

TEST_P(Guess, MisuseThrowsAndLosesNothing) {
  const Pairs pairs;
  const auto guess = pairs.history(method(), 3);
  MV x = pairs.x(9);
  MV wide(pairs.grid.map(), 2);
  MV longer(evenMap(82), 1);
  EXPECT_TRUE(mentions(errorOf([&] { guess->update(x); }), {"update", "form"}));
  EXPECT_TRUE(mentions(errorOf([&] { guess->form(wide, x); }), {"81 x 1", "81 x 2"}));
  EXPECT_TRUE(mentions(errorOf([&] { guess->add(x, longer); }), {"81 x 1", "82 x 1"}));
  EXPECT_TRUE(mentions(errorOf([&] { guess->add(x, x, -1.0); }), {"residual", "negative"}));
  EXPECT_EQ(distance(x, pairs.x(9)), 0);
  pairs.formed(*guess, pairs.image(x));
  EXPECT_TRUE(mentions(errorOf([&] { guess->update(longer); }), {"82 x 1", "last form"}));
  guess->update(x);
  EXPECT_TRUE(mentions(errorOf([&] { guess->update(x); }), {"once for each"}));
  EXPECT_EQ(guess->getNumPairs(), 4);
}

TEST_P(Guess, AHandedOverOperatorLetsItFollowTheMatrix) {
  if (is("Extrapolation")) GTEST_SKIP() << "it never reads b";
  for (const std::string refresh : {"Always", "Automatic", "Never"}) {
    const Pairs pairs;
    GuessChoice choice = method(4);
    choice.otherOptions.set("Refresh", refresh);
    const auto guess = pairs.history(choice, 7);
    guess->setOperator(pairs.a);
    pairs.grid.refill(*pairs.a, unevenMedium(900));
    const double error = distance(pairs.formed(*guess, pairs.image(pairs.x(5))), pairs.x(5));
    EXPECT_EQ(error < 1e-11, refresh != "Never") << refresh << ' ' << error;
  }
}

TEST(Methods, NoneStoresAndGuessesNothing) {
  const Pairs pairs;
  const auto guess = pairs.history({"None"}, 3);
  EXPECT_EQ(norms(pairs.formed(*guess, pairs.image(pairs.x(2))))[0], 0);
  guess->update(pairs.x(2));
  EXPECT_EQ(guess->getNumPairs(), 0);
}

TEST(Methods, WindowedFitsEqualADenseLeastSquaresSolve) {
  constexpr int rows = 81;
  constexpr int window = 5;
  const Pairs pairs(Grid(9, rcp(new Map(rows, 0, rcp(new Teuchos::SerialComm<int>())))));
  std::vector<double> images;
  for (std::size_t k = 18; k < 18 + window; ++k) {
    const auto column = pairs.image(pairs.x(k)).getData(0);
    images.insert(images.end(), column.begin(), column.end());
  }
  const auto b = pairs.x(50).getData(0);
  std::vector<double> weights(b.begin(), b.end());
  std::vector<double> work(1000);
  int info = 0;
  Teuchos::LAPACK<int, double>().GELS('N', rows, window, 1, images.data(), rows, weights.data(),
                                      rows, work.data(), 1000, &info);
  ASSERT_EQ(info, 0);
  MV expected(pairs.grid.map(), 1);
  for (std::size_t k = 0; k < window; ++k) expected.update(weights[k], pairs.x(18 + k), 1);
  for (const char* name : {"Rolling QR", "WING", "Precise WING"}) {
    const MV got = pairs.formed(*pairs.history({name, window}, 18 + window), pairs.x(50));
    EXPECT_LE(distance(got, expected), 1e-13 * norms(expected)[0]) << name;
  }
}

TEST(Methods, FischerStartsOverWhenFull) {
  for (const char* name : {"Fischer 1", "Fischer 2"}) {
    EXPECT_EQ(Pairs().history({name, 4}, 4)->getNumPairs(), 4);
    EXPECT_EQ(Pairs().history({name, 4}, 5)->getNumPairs(), 1);
  }
}

TEST(Methods, Fischer2LeavesOutAPairWithoutPositiveEnergy) {
  const Pairs pairs;
  const auto guess = pairs.history({"Fischer 2"}, 2);
  MV b = pairs.image(pairs.x(3));
  b.scale(-1);
  guess->add(pairs.x(3), b);
  EXPECT_EQ(guess->getNumPairs(), 2);
  EXPECT_LE(distance(pairs.formed(*guess, pairs.image(pairs.x(1))), pairs.x(1)), 1e-13);
}

TEST(Methods, ExtrapolationContinuesACubic) {
  const Pairs pairs;
  const auto at = [&](double t) {
    MV x = pairs.x(0);
    x.update(t, pairs.x(1), t * t * t, pairs.x(2), 1);
    return x;
  };
  const auto guess = createInitialGuess<MV>(GuessChoice{"Extrapolation"}.toList());
  for (int k = 0; k < 11; ++k) guess->add(at(0.1 * k), pairs.x(9));
  EXPECT_LE(distance(pairs.formed(*guess, pairs.x(9)), at(1.1)),
            1e-4);  // its damping; the last x is 1.7 away
}

}  // namespace
}  // namespace Wing::Tests
