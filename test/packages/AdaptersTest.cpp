// Other types of vector and operator, with Tpetra underneath, save what Tpetra's own save.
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
                     const GuessChoice& guess) {
  Rig rig = laplaceRig({});
  const auto opaque = [&](const RCP<const Operator>& op) -> RCP<const OP> {
    return adaptOperator(RCP<Operator>(rcp(new CountingOperator(op))));
  };
  const auto problem =
      rcp(new Belos::LinearProblem<double, Vectors, OP>(opaque(rig.a), adapt(rig.x), adapt(rig.b)));
  problem->setLeftPrec(opaque(makePreconditioner(Preconditioner::Ilu, rig.a)));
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

}  // namespace
}  // namespace Wing::Tests
