// Thyra's product vectors, with a block preconditioner that Teko builds from XML.
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teko_StratimikosFactory.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultDiagonalLinearOp.hpp>
#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_PreconditionerFactoryHelpers.hpp>
#include <Wing_StratimikosFactory.hpp>

#include "bench/recorded/Recorded.hpp"
#include "support/Counters.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using Access = Details::ThyraAccess<MV>;
using ThyraOperator = Thyra::LinearOpBase<double>;

/// A matrix cut in two at a row, with each rank's rows where they are.
class Blocked {
 public:
  Blocked(const Matrix& a, Id cut) {
    std::vector<Id> ids[2];
    for (const Id i : ownIds(*a.getRowMap())) ids[i < cut ? 0 : 1].push_back(i < cut ? i : i - cut);
    RCP<const Map> maps[2];
    for (const int k : {0, 1}) {
      maps[k] = rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), ids[k], 0,
                            a.getComm()));
    }
    const auto block = [&](int row, int column) {
      const auto part = rcp(new Matrix(maps[row], a.getGlobalMaxNumRowEntries() + 1));
      Matrix::nonconst_global_inds_host_view_type at("ids", a.getGlobalMaxNumRowEntries());
      Matrix::nonconst_values_host_view_type values("values", at.size());
      for (const Id i : ids[row]) {
        std::size_t count = 0;
        a.getGlobalRowCopy(i + row * cut, at, values, count);
        if (row == column) part->insertGlobalValues(i, Teuchos::tuple(i), Teuchos::tuple(0.0));
        for (std::size_t k = 0; k < count; ++k) {
          const Id j = at(k) - column * cut;
          if ((at(k) < cut) == (column == 0)) part->insertGlobalValues(i, 1, &values(k), &j);
        }
      }
      part->fillComplete(maps[column], maps[row]);
      return Thyra::createConstLinearOp<double, LocalId, Id, MV::node_type>(part);
    };
    op = Thyra::block2x2<double>(block(0, 0), block(0, 1), block(1, 0), block(1, 1));
  }

  RCP<const ThyraOperator> op;
};

/// An operator on blocks, applied to whole vectors.
class Unblocked : public Operator {
 public:
  Unblocked(RCP<const ThyraOperator> op, RCP<const Map> map)
      : op_(std::move(op)), map_(std::move(map)) {}

  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    const auto in = Thyra::createMembers(op_->domain(), static_cast<int>(x.getNumVectors()));
    const auto out = in->clone_mv();
    Access::copyBack(x, *in);
    Access::copyBack(y, *out);
    op_->apply(Thyra::NOTRANS, *in, out.ptr(), alpha, beta);
    Access::copyAgain(*out, y);
  }

 private:
  RCP<const ThyraOperator> op_;
  RCP<const Map> map_;
};

RCP<Thyra::LinearOpWithSolveFactoryBase<double>> strategyOf(const ParameterList& options,
                                                            const char* preconditioner = "Teko") {
  Stratimikos::DefaultLinearSolverBuilder builder;
  if (!builder.getValidParameters()->sublist("Preconditioner Types").isSublist("Ifpack2")) {
    builder.setPreconditioningStrategyFactory(
        Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>,
                                    Thyra::Ifpack2PreconditionerFactory<Matrix>>(),
        "Ifpack2");
  }
  Teko::addTekoToStratimikosBuilder(builder);
  enableStratimikos(builder);
  const auto list = Teuchos::getParametersFromXmlFile(WING_TEKO_XML);
  list->set("Preconditioner Type", preconditioner);
  list->sublist("Linear Solver Types").sublist("WING").set("Initial Guess", options);
  builder.setParameterList(list);
  return builder.createLinearSolveStrategy("");
}

/// The iterations for each b in turn, in blocks. `a` judges the solutions.
int iterationsInBlocks(const Thyra::LinearOpWithSolveBase<double>& solver, const Matrix& a,
                       const std::vector<RCP<const MV>>& sequence) {
  const auto columns = static_cast<int>(sequence[0]->getNumVectors());
  const auto x = Thyra::createMembers(solver.domain(), columns);
  const auto b = Thyra::createMembers(solver.range(), columns);
  MV whole(a.getDomainMap(), sequence[0]->getNumVectors());
  Access::copyBack(whole, *x);
  int iterations = 0;
  for (const RCP<const MV>& next : sequence) {
    Access::copyBack(*next, *b);
    iterations +=
        solver.solve(Thyra::NOTRANS, *b, x.ptr()).extraParameters->get<int>("Iteration Count");
    Access::copyAgain(*x, whole);
    for (std::size_t j = 0; j < whole.getNumVectors(); ++j) {
      EXPECT_LE(residualNorms(a, whole, *next)[j], 1.01e-6 * norms(*next)[j]);
    }
  }
  return iterations;
}

TEST(Blocks, TekoOnStokesSavesWhatTheWholeSystemSaves) {
  const std::string archive = testData("simulations/mantle-stokes.tar.xz");
  if (archive.empty()) GTEST_SKIP() << "WING_TEST_DATA has no simulations/mantle-stokes.tar.xz";
  const auto systems = Bench::readRecording(archive, 14);
  const RCP<const Matrix> a = systems[0].a;
  std::vector<RCP<const MV>> sequence;
  sequence.reserve(systems.size());
  for (const auto& system : systems) sequence.push_back(system.b);
  const Blocked blocked(*a, 8450);
  const auto inBlocks = [&](const char* method) {
    const auto strategy = strategyOf(ParameterList().set("Method", method));
    return iterationsInBlocks(*Thyra::linearOpWithSolve(*strategy, blocked.op), *a, sequence);
  };
  const int bare = inBlocks("None");
  const int wrapped = inBlocks("Automatic");

  const auto teko = Thyra::prec(*strategyOf({})->getPreconditionerFactory(), blocked.op);
  MeteredSolver whole({"GMRES", 1e-6}, {"Automatic", 0});
  whole.setOperator(a, rcp(new Unblocked(teko->getUnspecifiedPrecOp(), a->getRowMap())));
  const auto x = rcp(new MV(a->getDomainMap(), 1));
  for (const RCP<const MV>& b : sequence) whole.solve(b, x);
  if (isRoot())
    std::cout << bare << " bare, " << wrapped << " in blocks, " << whole.total().iterations
              << " whole\n";
  EXPECT_LE(wrapped, 0.85 * bare);
  EXPECT_NEAR(wrapped, static_cast<double>(whole.total().iterations), 0.05 * wrapped);
}

/// Without Wing too, GMRES on Thyra's blocks can diverge in 13.2 if some rank has no row of one.
RCP<const Map> mapWithRowsOfEachBlock(Id rows) {
  std::vector<Id> ids = ownIds(*cyclicMap(rows));
  std::sort(ids.begin(), ids.end());
  return rcp(new Map(static_cast<Tpetra::global_size_t>(rows), ids, 0, Tpetra::getDefaultComm()));
}

TEST(Blocks, SeveralColumnsAreGuessedAndDeflated) {
  const Grid grid(12, mapWithRowsOfEachBlock(144));
  const auto a = grid.matrix({});
  const Blocked blocked(*a, 100);
  std::vector<RCP<const MV>> sequence(30);
  for (std::size_t step = 0; step < sequence.size(); ++step)
    sequence[step] = randomVector(grid.map(), step, 2);
  const auto total = [&](const char* deflation) {
    const auto strategy =
        strategyOf(ParameterList().set("Deflation", deflation).set("Refresh", "Always"), "None");
    const auto solver = Thyra::linearOpWithSolve(*strategy, blocked.op);
    KokkosWatch watch;
    const int iterations = iterationsInBlocks(*solver, *a, sequence);
    const long copies = watch.allocated["Wing::Thyra::joined"];
    EXPECT_TRUE(copies >= 2 && copies <= 6) << copies;
    watch.refuses = "Wing::Thyra";
    iterationsInBlocks(*solver, *a, {randomVector(grid.map(), 30, 2)});
    return iterations;
  };
  EXPECT_LE(total("Always"), 0.9 * total("Never"));
}

TEST(Blocks, TheirEntriesAreCutIntoPieces) {
  // Each rank has rows of both blocks, and the matrix changes in one of them.
  std::vector<Id> ids;
  const auto comm = Tpetra::getDefaultComm();
  for (Id i = 0; i < 900; ++i) {
    if (i % 450 * comm->getSize() / 450 == comm->getRank()) ids.push_back(i);
  }
  const Grid grid(30, rcp(new Map(900, ids, 0, comm)));
  const auto strategy =
      strategyOf(ParameterList().set("Deflation", "Always").set("History", "pieces"), "None");
  MeteredSolver whole({"GMRES", 1e-6},
                      {"Automatic", 0, ParameterList().set("Deflation", "Always")});
  for (std::size_t step = 0; step < 5; ++step) {
    const double reaction = 30 * static_cast<double>(step);
    const auto a = grid.matrix(
        {0, 5, Boundary::Dirichlet, nullptr, [&](Id i) { return i < 450 ? 0 : reaction; }});
    const auto b = randomVector(grid.map(), step);
    const auto solver = Thyra::linearOpWithSolve(*strategy, Blocked(*a, 450).op);
    whole.setOperator(a, Teuchos::null);
    const Tally plain = whole.solve(b, grid.vector());
    EXPECT_EQ(plain.coarseSize > 12, step > 0);
    EXPECT_LE(iterationsInBlocks(*solver, *a, {b}), 1.15 * static_cast<double>(plain.iterations));
  }
}

TEST(Blocks, TheirCopiesAreAllocatedOnce) {
  const Grid grid(12, mapWithRowsOfEachBlock(144));
  const auto a = grid.matrix({});
  const auto strategy = strategyOf(ParameterList().set("Deflation", "Always"), "None");
  const auto solver = Thyra::linearOpWithSolve(*strategy, Blocked(*a, 100).op);
  KokkosWatch watch;
  long early = 0;
  for (std::size_t step = 0; step < 6; ++step) {
    if (step == 3) early = watch.allocated["Wing::Thyra::joined"];
    iterationsInBlocks(*solver, *a, {randomVector(grid.map(), step)});
  }
  EXPECT_GT(early, 0);
  EXPECT_EQ(watch.allocated["Wing::Thyra::joined"], early);
}

template <class OP, class Vectors>
void applyThroughFunction(const RCP<const OP>& op, const std::function<void(const OP&)>& use) {
  use(Details::FunctionOperator<OP>(op, [&](const Vectors& x, Vectors& y, Belos::ETrans mode) {
    Belos::OperatorTraits<double, Vectors, OP>::Apply(*op, x, y, mode);
  }));
}

// A caller's status test may ask the problem for its operators, and get forwarding ones.
TEST(Forwarding, AnOperatorScalesAddsAndTransposes) {
  const Grid grid(6);
  const RCP<const Operator> a = grid.matrix({0, 5});
  const RCP<MV> x = randomVector(grid.map(), 1);
  const RCP<MV> y[] = {randomVector(grid.map(), 2), randomVector(grid.map(), 2),
                       randomVector(grid.map(), 2)};
  a->apply(*x, *y[0], Teuchos::TRANS, 2, -3);
  applyThroughFunction<Operator, MV>(
      a, [&](const Operator& op) { op.apply(*x, *y[1], Teuchos::TRANS, 2, -3); });
  applyThroughFunction<ThyraOperator, Thyra::MultiVectorBase<double>>(
      Thyra::createConstLinearOp(a), [&](const ThyraOperator& op) {
        op.apply(Thyra::TRANS, *Thyra::createMultiVector(x), Thyra::createMultiVector(y[2]).ptr(),
                 2, -3);
      });
  for (const int k : {1, 2}) EXPECT_LE(distance(*y[k], *y[0]), 1e-14 * norms(*y[0])[0]) << k;
}

TEST(Blocks, OtherVectorsAreSolvedBareWithOneWarning) {
  const auto space = Thyra::defaultSpmdVectorSpace<double>(5);
  const auto b = Thyra::createMember<double>(space);
  Thyra::assign(b.ptr(), 2.0);
  const auto strategy = strategyOf({}, "None");
  const std::string said = outputOf(std::cerr, [&] {
    for (int run = 0; run < 2; ++run) {
      const auto x = b->clone_v();
      Thyra::linearOpWithSolve<double>(*strategy, Thyra::diagonal(b))
          ->solve(Thyra::NOTRANS, *b, x.ptr());
      EXPECT_NEAR(Thyra::get_ele(*x, 4), 1, 1e-12);
    }
  });
  EXPECT_EQ(std::count(said.begin(), said.end(), '\n'), isRoot() ? 1 : 0) << said;
  EXPECT_TRUE(!isRoot() || mentions(said, {"without a guess", "DefaultSpmdVector", "Tpetra"}))
      << said;
}

}  // namespace
}  // namespace Wing::Tests
