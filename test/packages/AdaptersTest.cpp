// Other types of vector and operator, with Tpetra underneath, save what Tpetra's own save.
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraMultiVector.hpp>
#include <Xpetra_TpetraOperator.hpp>

// Belos's adapter counts on those.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosXpetraAdapter.hpp>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using XpetraVectors = Xpetra::MultiVector<double, LocalId, Id, MV::node_type>;

/// Thirty solves with ILU, half of them too rough for a guess. Returns the report.
template <class Vectors, class OP, class Adapt, class AdaptOperator>
Totals totalsThrough(const Adapt& adapt, const AdaptOperator& adaptOperator,
                     const GuessChoice& guess, bool showsEntries = false) {
  Rig rig = laplaceRig({});
  const auto opaque = [](const RCP<const Operator>& op) -> RCP<Operator> {
    return rcp(new CountingOperator(op));
  };
  const RCP<const OP> matrix = adaptOperator(showsEntries ? RCP<Operator>(rig.a) : opaque(rig.a));
  const auto problem =
      rcp(new Belos::LinearProblem<double, Vectors, OP>(matrix, adapt(rig.x), adapt(rig.b)));
  problem->setLeftPrec(adaptOperator(opaque(makePreconditioner(Preconditioner::Ilu, rig.a))));
  const auto solver =
      wrap(rcp(new Belos::PseudoBlockCGSolMgr<double, Vectors, OP>(problem, belosList())),
           guess.toList());
  for (std::size_t step = 0; step < 30; ++step) {
    rig.advance();
    if (step >= 15) rig.b->assign(*randomVector(rig.grid.map(), step));
    const double before = residualNorms(*rig.a, *rig.x, *rig.b)[0];
    problem->setProblem();
    EXPECT_EQ(solver->solve(), Belos::Converged);
    EXPECT_LE(residualNorms(*rig.a, *rig.x, *rig.b)[0], 1.01 * defaultTolerance * before);
  }
  return solver->getReport().totals;
}

TEST(Adapters, OperatorTAndXpetraSaveAsTpetraDoes) {
  const auto same = [](const auto& object) { return object; };
  const auto toXpetra = [](const RCP<MV>& v) -> RCP<XpetraVectors> { return Xpetra::toXpetra(v); };
  const auto toBelos = [](const RCP<Operator>& op) {
    return rcp(new Belos::XpetraOp<double, LocalId, Id, MV::node_type>(
        rcp(new Xpetra::TpetraOperator<double, LocalId, Id, MV::node_type>(op))));
  };
  const Totals bare = totalsThrough<MV, Operator>(same, same, {"None"});
  for (const GuessChoice& guess : {GuessChoice{"Automatic", 0}, alwaysDeflated()}) {
    const Totals plain = totalsThrough<MV, Operator>(same, same, guess);
    EXPECT_LE(plain.iterations, 0.75 * static_cast<double>(bare.iterations));
    for (const Totals& other : {totalsThrough<MV, Belos::OperatorT<MV>>(same, toBelos, guess),
                                totalsThrough<XpetraVectors, Belos::OperatorT<XpetraVectors>>(
                                    toXpetra, toBelos, guess)}) {
      EXPECT_EQ(other.iterations, plain.iterations);
      EXPECT_EQ(other.deflated, plain.deflated);
    }
  }
}

TEST(Adapters, TheEntriesOfAMatrixAreFoundBehindXpetra) {
  using Node = MV::node_type;
  using Wrap = Xpetra::CrsMatrixWrap<double, LocalId, Id, Node>;
  const auto same = [](const auto& object) { return object; };
  const auto toXpetra = [](const RCP<MV>& v) -> RCP<XpetraVectors> { return Xpetra::toXpetra(v); };
  const long long withEntries =
      totalsThrough<MV, Operator>(same, same, alwaysDeflated(), true).iterations;
  EXPECT_LE(withEntries,
            (0.75 * totalsThrough<MV, Operator>(same, same, alwaysDeflated()).iterations));
  for (const bool asMatrix : {false, true}) {
    const auto toBelos = [asMatrix](const RCP<Operator>& op) {
      RCP<Xpetra::Operator<double, LocalId, Id, Node>> inner =
          rcp(new Xpetra::TpetraOperator<double, LocalId, Id, Node>(op));
      if (const auto matrix = Teuchos::rcp_dynamic_cast<Matrix>(op);
          asMatrix && !matrix.is_null()) {
        inner = rcp(new Wrap(RCP<Xpetra::CrsMatrix<double, LocalId, Id, Node>>(
            rcp(new Xpetra::TpetraCrsMatrix<double, LocalId, Id, Node>(matrix)))));
      }
      return rcp(new Belos::XpetraOp<double, LocalId, Id, Node>(inner));
    };
    const Totals behind = totalsThrough<XpetraVectors, Belos::OperatorT<XpetraVectors>>(
        toXpetra, toBelos, alwaysDeflated(), true);
    EXPECT_EQ(behind.iterations, withEntries) << asMatrix;
  }
}

}  // namespace
}  // namespace Wing::Tests
