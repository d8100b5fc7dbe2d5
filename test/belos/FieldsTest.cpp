// Two fields in unlike units, which share one 2-norm.
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

struct TwoFields {
  double factor;  ///< on the rows of the first
  bool isInterleaved = false;
  double coupling = 0;
  bool isMatrixFree = false;

  static constexpr Id side = 16;
  static constexpr Id points = side * side;

  Id field(Id row) const { return isInterleaved ? row % 2 : row / points; }
  Id point(Id row) const { return isInterleaved ? row / 2 : row % points; }
  Id row(Id ofField, Id at) const {
    return isInterleaved ? 2 * at + ofField : ofField * points + at;
  }

  RCP<Matrix> matrix() const {
    RCP<Matrix> a = rcp(new Matrix(evenMap(2 * points), 6));
    for (const Id i : ownIds(*a->getRowMap())) {
      const Id p = point(i);
      const auto put = [&](Id column, double value) {
        value *= field(i) == 0 ? factor : 1;
        a->insertGlobalValues(i, 1, &value, &column);
      };
      put(i, 4 + coupling);
      put(row(1 - field(i), p), -coupling);
      for (const Id q : {p - side, p - 1, p + 1, p + side}) {
        if (q >= 0 && q < points && (q / side == p / side || q % side == p % side)) {
          put(row(field(i), q), -1);
        }
      }
    }
    a->fillComplete();
    return a;
  }
};

struct FieldRun {
  int iterations = 0;
  long long guessed = 0;
  double errors[2] = {};  ///< the largest
};

/// From zero, to 1e-8. Each field follows a source of its own.
FieldRun runFields(const TwoFields& fields, const std::string& solver, const GuessChoice& guess) {
  const Grid grid(TwoFields::side);
  Rig rig(guess, solver, belosList(1e-8));
  rig.a = fields.matrix();
  rig.x = rcp(new MV(rig.a->getRowMap(), 1));
  rig.b = rcp(new MV(rig.a->getRowMap(), 1));
  RCP<const Operator> jacobi = makePreconditioner(Preconditioner::Jacobi, rig.a);
  rig.problem = rcp(new Problem(rig.a, rig.x, rig.b));
  if (fields.isMatrixFree) {
    rig.problem->setOperator(rcp(new CountingOperator(rig.a)));
    jacobi = rcp(new CountingOperator(jacobi));
  }
  if (solver == "CG") {
    rig.problem->setLeftPrec(jacobi);
  } else {
    rig.problem->setRightPrec(jacobi);
  }
  rig.use(rig.solver);
  FieldRun run;
  MV exact(rig.a->getRowMap(), 1);
  for (int step = 1; step <= 24; ++step) {
    fill(exact, [&](Id i, std::size_t) {
      const bool isFirst = fields.field(i) == 0;
      return grid.source(fields.point(i), isFirst ? 0.003 * step : 0.4 - 0.004 * step,
                         isFirst ? 0.2 : 0.15);
    });
    rig.a->apply(exact, *rig.b);
    rig.x->putScalar(0);
    const Solved solved = rig.solve();
    EXPECT_TRUE(solved.converged);
    run.iterations += guess.method == "Automatic" ? solved.iterations : rig.iterationsOfSolve();
    for (const Id field : {0, 1}) {
      const double error =
          fieldError(*rig.x, exact, [&](Id i) { return fields.field(i) == field; });
      run.errors[field] = std::max(run.errors[field], error);
    }
  }
  if (!guess.isBare()) run.guessed = rig.wing().getReport().totals.accepted;
  return run;
}

WING_FOR_EACH_KIND_OF_METHOD(Fields);

TEST_P(Fields, EachIsSolvedAsWellAsBare) {
  // The default runs every case, and the others a few.
  const bool runsAll = is("Automatic") || std::getenv("WING_TEST_THOROUGH") != nullptr;
  const std::vector<double> factors =
      runsAll ? std::vector{1.0, 10.0, 30.0, 1e2, 1e4, 1e8, 1e12} : std::vector{1e4, 1e8};
  for (const double factor : factors) {
    std::vector<std::pair<TwoFields, std::string>> cases{{{factor}, "CG"},
                                                         {{factor, true, 0.01, true}, "GMRES"}};
    if (runsAll) {
      cases.insert(
          cases.end(),
          {{{factor, true, 0, true}, "CG"}, {{factor}, "GMRES"}, {{factor, false, 0.5}, "GMRES"}});
    }
    for (const auto& [fields, solver] : cases) {
      SCOPED_TRACE(solver + ", factor " + testing::PrintToString(factor) + ", coupling " +
                   testing::PrintToString(fields.coupling));
      const FieldRun bare = runFields(fields, solver, {});
      const FieldRun wrapped = runFields(fields, solver, method(0));
      for (const int field : {0, 1}) {
        EXPECT_LE(wrapped.errors[field], std::max(10 * bare.errors[field], 1e-6)) << field;
      }
      // No guess is better than the solutions that it comes from. Under a weak coupling GMRES
      // itself neglects the small field, and there is less to save.
      // Deflation that is forced on such rows pays for the solves that must be repeated.
      const bool savesLess = (fields.coupling == 0.01 && factor >= 100) || is("Deflated");
      const double share =
          storesCorrections() ? (savesLess ? 0.8 : 2.0 / 3) : (savesLess ? 1 : 0.9);
      EXPECT_GE(wrapped.guessed, 12);
      EXPECT_LE(wrapped.iterations, share * bare.iterations);
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
