// What Wing makes a GPU wait for beyond the bare solver, counted through Kokkos's tools. The
// budgets stand in the tests below.
#include <gtest/gtest.h>

#include <Tpetra_Core.hpp>
#include <algorithm>
#include <cstdio>

#include "device/Scenario.hpp"

namespace Wing::Tests {
namespace {

void print(const char* what, const KokkosCounts& counts) {
  std::printf("%-32s %4ld launches %4ld fences %3ld copies %3ld allocations\n", what,
              counts.launches, counts.fences, counts.copies, counts.allocations);
}

void expectWithin(const char* what, const KokkosCounts& extra, const KokkosCounts& budget) {
  print(what, extra);
  EXPECT_LE(extra.launches, budget.launches) << what;
  EXPECT_LE(extra.fences, budget.fences) << what;
  EXPECT_LE(extra.copies, budget.copies) << what;
  EXPECT_LE(extra.allocations, budget.allocations) << what;
}

class Waits : public testing::TestWithParam<Iteration> {
 protected:
  void SetUp() override {
    if (Tpetra::getDefaultComm()->getSize() > 1) GTEST_SKIP() << "imports would count too";
    // Belos allocates more while its solves grow longer.
    const Records bares = runOnDevice({GetParam(), {}, Source::Rough, Medium::Constant, 1, 4});
    const SolveRecord& bare = *std::min_element(bares.begin(), bares.end(),
                                                [](const SolveRecord& a, const SolveRecord& b) {
                                                  return a.total.allocations < b.total.allocations;
                                                });
    bareIteration_ = bare.ofIteration;
    bareSolve_ = bare.total.plus(-bare.report.iterations, bareIteration_);
    print("a bare iteration", bareIteration_);
    ASSERT_GT(bareIteration_.launches, 0);
  }

  /// The solves after the window of 16 has filled. Some probe the matrix, and some learn modes.
  static Records steady(const Teuchos::ParameterList& guess, Source source, Medium medium) {
    const Records all = runOnDevice({GetParam(), guess, source, medium, 1, 30});
    return {all.begin() + 19, all.end()};
  }

  /// Beyond a bare solve, without the iterations of either. The fewest launches come first.
  std::vector<KokkosCounts> extras(const Records& records, const KokkosCounts& iteration) const {
    std::vector<KokkosCounts> sorted;
    for (const SolveRecord& record : records) {
      sorted.push_back(
          record.total.plus(-record.report.iterations, iteration).plus(-1, bareSolve_));
      EXPECT_EQ(sorted.back().allocations, 0);
    }
    std::sort(sorted.begin(), sorted.end(),
              [](const KokkosCounts& a, const KokkosCounts& b) { return a.launches < b.launches; });
    return sorted;
  }

  KokkosCounts bareIteration_;
  KokkosCounts bareSolve_;
};
INSTANTIATE_TEST_SUITE_P(Device, Waits, testing::Values(Iteration::Cg, Iteration::GmresRight));

TEST_P(Waits, OfAGuess) {
  const auto solves = extras(steady(guessed(), Source::Smooth, Medium::Constant), bareIteration_);
  expectWithin("a guess adds", solves.front(), {20, 12, 0, 0});
  expectWithin("at most", solves.back(), {40, 16, 0, 0});
}

TEST_P(Waits, OfDeflation) {
  for (const Medium medium : {Medium::Constant, Medium::Drifting}) {
    const Records records = steady(deflated(), Source::Rough, medium);
    ASSERT_EQ(records.back().report.deflation, Deflation::Used);
    const KokkosCounts iteration = records.back().ofIteration;
    const long transfers = GetParam() == Iteration::Cg ? 2 : 3;
    expectWithin("a deflated iteration adds", iteration.plus(-1, bareIteration_),
                 {transfers, 1, transfers, 0});
    const auto solves = extras(records, iteration);
    expectWithin("a deflated solve adds", solves.front(), {44, 24, 6, 0});
    expectWithin("at most", solves.back(), {240, 128, 48, 0});
  }
}

TEST_P(Waits, TheDefaultAllocatesNothing) {
  for (const SolveRecord& record : steady(byDefault(), Source::Smooth, Medium::Drifting)) {
    EXPECT_LE(record.total.plus(-record.report.iterations, bareIteration_).allocations,
              bareSolve_.allocations);
  }
}

TEST_P(Waits, NorDoesTheSearchForDecoupledRows) {
  extras(steady(ordered("Precise WING", "Never"), Source::Smooth, Medium::ZeroRows),
         bareIteration_);
}

}  // namespace
}  // namespace Wing::Tests
