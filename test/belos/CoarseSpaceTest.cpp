// The coarse space on all kinds of matrices and maps, and as they change.
#include "details/window/Wing_Operators.hpp"
#include "support/Counters.hpp"
#include "support/RoughRig.hpp"

namespace Wing::Tests {
namespace {

/// CG without a preconditioner, from zero.
struct MatrixRig : RoughRig {
  MatrixRig(const GuessChoice& guess, const RCP<Matrix>& matrix, const std::string& name = "CG",
            const RCP<const Operator>& applied = Teuchos::null)
      : RoughRig(guess, name, Hand::None) {
    zeroesX = true;
    change(matrix, applied);
  }

  /// `applied` is the same matrix in another form.
  void change(const RCP<Matrix>& matrix, const RCP<const Operator>& applied = Teuchos::null) {
    a = matrix;
    solveWith(applied.is_null() ? RCP<const Operator>(matrix) : applied);
  }

  /// The iterations, but for those of checks.
  int runWithoutChecks(int steps) {
    int iterations = 0;
    for (int step = 0; step < steps; ++step) {
      runRough(1);
      iterations += iterationsOfSolve();
    }
    return iterations;
  }

  /// The iterations of the next solve, over those of a bare one.
  double share() {
    MatrixRig bare({}, a);
    bare.count = count;
    runRough(1);
    EXPECT_EQ(state(), Deflation::Used);
    return iterationsOfSolve() / static_cast<double>(bare.runRough(1));
  }
  double shareAfter(int steps) {
    runRough(steps);
    return share();
  }
};

RCP<Matrix> scaledBy(const Matrix& a, double factor) {
  return changed(a, [factor](Id, Id, double value) { return factor * value; });
}

/// The entries for which `keeps` holds.
RCP<Matrix> thinned(const Matrix& a, const std::function<bool(Id, Id)>& keeps) {
  RCP<Matrix> result = rcp(new Matrix(a.getRowMap(), 5));
  const auto local = a.getLocalMatrixHost();
  for (LocalId i = 0; i < local.numRows(); ++i) {
    const Id row = a.getRowMap()->getGlobalElement(i);
    for (LocalId k = 0; k < local.rowConst(i).length; ++k) {
      const Id column = a.getColMap()->getGlobalElement(local.rowConst(i).colidx(k));
      if (keeps(row, column))
        result->insertGlobalValues(row, 1, &local.rowConst(i).value(k), &column);
    }
  }
  result->fillComplete();
  return result;
}

TEST(CoarseSpace, ServesEveryMap) {
  for (const auto& map : {evenMap(1600), mapWithEmptyRank(1600), cyclicMap(1600)}) {
    MatrixRig rig(alwaysDeflated(), Grid(40, map).matrix({}));
    // Dealt to three ranks, no row has a neighbour on its own.
    EXPECT_LE(rig.shareAfter(6), map->isContiguous() ? 0.45 : 0.7);
    EXPECT_GE(rig.coarseSize(), 40);
  }
}

TEST(CoarseSpace, NeitherTheSignNorTheUnitsOfTheMatrixMatter) {
  const RCP<Matrix> a = Grid(24).matrix(unevenMedium(0));
  const int plain = MatrixRig(alwaysDeflated(), a, "GMRES").runWithoutChecks(6);
  for (const double factor : {-1.0, 1e100, -1e-100}) {
    MatrixRig rig(alwaysDeflated(), scaledBy(*a, factor), "GMRES");
    EXPECT_NEAR(rig.runWithoutChecks(6), plain, 3) << factor;
    EXPECT_EQ(rig.deflated(), 5) << factor;
  }
}

TEST(CoarseSpace, ReadsABlockMatrixAsItsPoints) {
  // Two fields on a grid, of which the first drives the second more than the other way round.
  const RCP<Matrix> nodes = Grid(18).matrix({});
  const auto blocks = rcp(new Tpetra::BlockCrsMatrix<double>(*nodes->getCrsGraph(), 2));
  const RCP<Matrix> points = rcp(new Matrix(rcp(new Map(*blocks->getRangeMap())), 10));
  const Details::MatrixBlocks shape = Details::blocksOf(*blocks);
  const double mixing[2][2] = {{1, 0.1}, {0.5, 2}};
  const auto local = nodes->getLocalMatrixHost();
  for (LocalId i = 0; i < local.numRows(); ++i) {
    const auto row = local.rowConst(i);
    for (LocalId k = 0; k < row.length; ++k) {
      double block[4];
      for (const std::size_t at : {0U, 1U, 2U, 3U}) {
        double& value = block[shape.offset(at / 2, at % 2)];
        value = mixing[at / 2][at % 2] * row.value(k);
        const Id column = 2 * nodes->getColMap()->getGlobalElement(row.colidx(k)) + Id(at % 2);
        points->insertGlobalValues(2 * nodes->getRowMap()->getGlobalElement(i) + Id(at / 2), 1,
                                   &value, &column);
      }
      blocks->replaceLocalValues(i, &row.colidx(k), block, 1);
    }
  }
  points->fillComplete();
  MatrixRig rig(alwaysDeflated(), points, "GMRES", blocks);
  MatrixRig plain(alwaysDeflated(), points, "GMRES");
  EXPECT_NEAR(rig.runRough(6), plain.runRough(6), 2);
  EXPECT_EQ(rig.coarseSize(), plain.coarseSize());
  EXPECT_GT(rig.coarseSize(), 12);
}

TEST(CoarseSpace, AnOperatorWithoutEntriesGetsTwelveModesAndMayChange) {
  const Grid grid(24);
  const RCP<Matrix> a = grid.matrix({});
  MatrixRig rig(alwaysDeflated(), a, "CG", rcp(new CountingOperator(a)));
  EXPECT_LE(rig.shareAfter(20), 0.65);
  EXPECT_EQ(rig.coarseSize(), 12);
  grid.refill(*a, {10});
  EXPECT_LE(rig.share(), 0.7);
  rig.change(a);
  EXPECT_LE(rig.share(), 0.5);
}

TEST(CoarseSpace, FollowsValuesAndPatternAndSweepsOnlyForThem) {
  const Grid grid(32);
  MatrixRig rig(alwaysDeflated(), grid.matrix({}));
  rig.runRough(14);  // the modes are next learnt after 19
  const auto sweeps = [&] {
    const KokkosWatch watch;
    EXPECT_LE(rig.share(), 0.5);
    return watch.kernels.count("Wing::MatrixSweeps::images");
  };
  rig.change(grid.matrix({}));
  EXPECT_EQ(sweeps(), 0U);
  // In one row, and so on one rank.
  grid.refill(*rig.a,
              {0, 0, Boundary::Dirichlet, nullptr, [](Id i) { return i == 500 ? 1e4 : 0; }});
  EXPECT_EQ(sweeps(), 1U);
  const auto isCut = [](Id i, Id j) { return i + j == 2 * 700 + 1; };
  rig.change(thinned(*rig.a, [&](Id i, Id j) { return !isCut(i, j); }));
  EXPECT_EQ(sweeps(), 1U);
  // A row loses its neighbours, and gets them back.
  rig.change(thinned(*grid.matrix({}), [](Id i, Id j) { return i == j || (i != 77 && j != 77); }));
  EXPECT_EQ(sweeps(), 1U);
  rig.change(grid.matrix({}));
  EXPECT_EQ(sweeps(), 1U);
}

TEST(CoarseSpace, IsCutAnewForARenumberedMesh) {
  const Id rows = 1024;
  MatrixRig rig(alwaysDeflated(), Grid(32).matrix({}));
  rig.runRough(4);
  const RCP<Matrix> renumbered = rcp(new Matrix(rig.a->getRowMap(), 5));
  for (const Id i : ownIds(*rig.a->getRowMap())) {
    const Id point = 77 * i % rows;  // 133 is its inverse
    for (const Id other : {point - 32, point - 1, point, point + 1, point + 32}) {
      if (other < 0 || other >= rows || (other / 32 != point / 32 && other % 32 != point % 32))
        continue;
      renumbered->insertGlobalValues(i, std::vector{133 * other % rows},
                                     std::vector{other == point ? 4.0 : -1.0});
    }
  }
  renumbered->fillComplete();
  rig.change(renumbered);
  EXPECT_LE(rig.shareAfter(8), 1.25 * MatrixRig(alwaysDeflated(), renumbered).shareAfter(8));
}

TEST(CoarseSpace, StaysOffWhileTheMatrixIsIndefinite) {
  const Grid grid(24);
  const RCP<Matrix> saddle = changed(
      *grid.matrix({}), [](Id i, Id j, double value) { return i == j && i < 24 ? 0 : value; });
  for (const RCP<Matrix>& indefinite : {grid.matrix({-200}), saddle}) {
    MatrixRig rig(alwaysDeflated(), grid.matrix({}), "GMRES");
    rig.runRough(3);
    rig.change(indefinite);
    EXPECT_LE(rig.runWithoutChecks(3), 1.05 * MatrixRig({}, indefinite, "GMRES").runRough(3));
    EXPECT_EQ(rig.deflated(), 2);
    EXPECT_EQ(rig.coarseSize(), 0);
    rig.change(grid.matrix({}));
    rig.runRough(30);
    EXPECT_EQ(rig.state(), Deflation::Used);
  }
}

TEST(CoarseSpace, ASingularMatrixSavesAsMuchAndKeepsItsLevel) {
  const RCP<Matrix> a = Grid(32).matrix({0, 0, Boundary::Neumann});
  MatrixRig rigs[] = {{{}, a}, {alwaysDeflated(), a}};
  int iterations[2] = {};
  for (std::size_t step = 0; step < 12; ++step) {
    for (const int k : {0, 1}) {
      MatrixRig& rig = rigs[k];
      rig.x->putScalar(3);
      rig.b->assign(*randomVector(a->getRowMap(), step));
      // The mean of b is a tenth of the tolerance, which no x can meet.
      const double mean = defaultTolerance / 10 * norms(*rig.b)[0] / 32;
      rig.b->update((mean - rig.b->getVector(0)->meanValue()) / 3, *rig.x, 1);
      const Solved solved = rig.solve();
      EXPECT_LE(solved.after[0], 1.01 * defaultTolerance * solved.before[0]);
      EXPECT_NEAR(rig.x->getVector(0)->meanValue(), 3, 1e-3);
      iterations[k] += step > 0 ? solved.iterations : 0;
    }
  }
  EXPECT_LE(iterations[1], 0.4 * iterations[0]);
}

TEST(CoarseSpace, WithoutMemoryOnOneRankTheSolvesGoOn) {
  MatrixRig rig(alwaysDeflated(), Grid(16).matrix({}));
  {
    KokkosWatch watch;
    if (isRoot()) watch.refuses = "Wing::CoarseBasis::images";
    rig.runRough(3);
  }
  EXPECT_EQ(rig.state(), Deflation::NoBasis);
  EXPECT_LT(rig.share(), 1);
}

TEST(CoarseSpace, PenaltyRowsNeedNoEntries) {
  for (const double penalty : {1e30, 1e100}) {
    const RCP<Matrix> a = changed(*Grid(24).matrix({}), [penalty](Id i, Id j, double value) {
      return i == j && i < 24 ? penalty : value;
    });
    const auto lastSolve = [&](const GuessChoice& guess) {
      MatrixRig rig(guess, a, "CG", rcp(new CountingOperator(a)));
      rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, a));
      rig.runRough(14);
      return rig.runRough(1);
    };
    EXPECT_LE(lastSolve(alwaysDeflated()), 0.7 * lastSolve({})) << penalty;
  }
}

TEST(CoarseSpace, TakesTwelveVectorsForAllColumnsAndLabelsItsKernels) {
  const RCP<Matrix> a = Grid(48).matrix({});
  for (const bool hasEntries : {true, false}) {
    const auto bytesOf = [&](const char* deflation) {
      const KokkosWatch watch;
      RoughRig rig({"Galerkin", 4, ParameterList().set("Deflation", deflation)}, "CG", Hand::None,
                   3);
      rig.a = a;
      rig.solveWith(hasEntries ? RCP<const Operator>(a)
                               : RCP<const Operator>(rcp(new CountingOperator(a))));
      rig.runRough(7);
      const auto scale = [&] {
        a->resumeFill();
        a->scale(1.5);
        a->fillComplete();
        rig.runRough(1);
      };
      scale();  // the first change takes a self-test
      const std::int64_t before = watch.wingBytes;
      scale();
      EXPECT_EQ(watch.wingBytes, before);
      for (const std::string& label : watch.kernels)
        EXPECT_FALSE(mentions(label, {"N4Wing"})) << label;
      return watch.liveBytes;
    };
    // Newer Belos keeps a pool of vectors until the program ends, which these two runs fill.
    for (const char* deflation : {"Always", "Never"}) bytesOf(deflation);
    const auto extra = static_cast<double>(bytesOf("Always") - bytesOf("Never"));
    const auto vector = static_cast<double>(sizeof(double) * Details::localSize(*a->getRowMap()));
    EXPECT_GE(extra, 6 * vector);
    // With entries, each rank of so small a problem may take what a single one would.
    EXPECT_LE(extra, 12 * (hasEntries ? sizeof(double) * 48 * 48.0 : vector) + 4096);
  }
}

}  // namespace
}  // namespace Wing::Tests
