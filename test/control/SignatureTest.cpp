// When the systems of one history turn out to be of two kinds.
#include <gtest/gtest.h>

#include <cmath>

#include "details/control/Wing_Constants.hpp"
#include "details/control/Wing_Signature.hpp"

namespace Wing::Details {
namespace {

/// `kind` changes other rows than `drift` does.
Signature signatureOf(double kind, double drift) {
  return {1 + kind, 2 - kind, 3 + drift, -1 - drift};
}

/// The first solve that splits the history; -1 for none.
template <class Sequence>
int firstSplit(const Sequence& at) {
  Signatures recent{at(0)};
  for (int step = 1; step < 200; ++step) {
    if (splitByKind(recent, at(step))) return step;
    if (recent.size() == Constants::solvesToFindPattern) recent.erase(recent.begin());
    recent.push_back(at(step));
  }
  return -1;
}

TEST(Signatures, EachRowCountsAlike) {
  EXPECT_DOUBLE_EQ(distance({1, -3e20, 0}, Signature{2, -6e20, 0}), 1.0 / 3);
  EXPECT_NEAR(distance({1, 1, 1, 1}, Signature{1, 1, 1, 1e30}), 0.25, 1e-12);
  EXPECT_EQ(distance({0, 0}, Signature{0, 0}), 0);
}

TEST(Signatures, KindsInTurnPartAtTheFirstReturn) {
  for (const int kinds : {2, 3, 4}) {
    EXPECT_EQ(firstSplit([&](int k) { return signatureOf(0.1 * (k % kinds), 1e-4 * k); }), kinds);
  }
}

TEST(Signatures, OneKindStaysWhole) {
  EXPECT_EQ(firstSplit([](int) { return signatureOf(0, 0); }), -1);
  EXPECT_EQ(firstSplit([](int k) { return signatureOf(1e-9 * (k % 2), 0); }), -1);
  EXPECT_EQ(firstSplit([](int k) { return signatureOf(k < 30 ? 0 : 0.3, 1e-3 * k); }), -1);
  for (int period = 12; period < 100; ++period) {
    const auto swing = [&](int k) { return signatureOf(0, 0.3 * std::sin(2 * M_PI * k / period)); };
    EXPECT_EQ(firstSplit(swing), -1) << period;
  }
}

}  // namespace
}  // namespace Wing::Details
