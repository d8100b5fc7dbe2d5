// Stokes flow in a box that a moving force stirs, in blocks and with a preconditioner of Teko's.
// It runs as the XML file says, and again without Wing:  04_teko 04_teko.xml
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teko_StratimikosFactory.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_ProductVectorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_VectorStdOps.hpp>
#include <Tpetra_Core.hpp>
#include <Wing_Stratimikos.hpp>
#include <cstdio>

namespace {

using Teuchos::RCP;
using Teuchos::rcp;
using Matrix = Tpetra::CrsMatrix<double>;
using Map = Matrix::map_type;
using Id = Map::global_ordinal_type;
using Operator = Thyra::LinearOpBase<double>;

// Each cell has a pressure, and the velocities on its right and its upper face. The right and the
// upper wall are open.
constexpr Id side = 16;
constexpr Id cells = side * side;

/// `entry(i, j)` is asked for every j, which is good enough for so small a grid.
template <class Entry>
RCP<const Operator> block(const RCP<const Map>& rows, const RCP<const Map>& columns,
                          const Entry& entry) {
  const auto a = rcp(new Matrix(rows, 5));
  for (Id i = rows->getMinGlobalIndex(); i <= rows->getMaxGlobalIndex(); ++i) {
    for (Id j = 0; j <= columns->getMaxAllGlobalIndex(); ++j) {
      const double value = entry(i, j);
      if (value != 0 || i == j) a->insertGlobalValues(i, 1, &value, &j);
    }
  }
  a->fillComplete(columns, rows);
  return Thyra::createConstLinearOp<double, Map::local_ordinal_type, Id, Map::node_type>(a);
}

RCP<const Operator> stokes() {
  const auto faces = rcp(new Map(2 * cells, 0, Tpetra::getDefaultComm()));
  const auto centres = rcp(new Map(cells, 0, Tpetra::getDefaultComm()));
  const auto viscosity = [](Id i, Id j) {
    const Id distance = std::abs(i % side - j % side) + std::abs(i / side - j / side);
    return i == j ? 4.0 : distance == 1 && i / cells == j / cells ? -1.0 : 0.0;
  };
  const auto divergence = [](Id cell, Id face) {
    if (face % cells == cell) return 1.0;
    return (cell % side > 0 && face == cell - 1) || (cell >= side && face == cells + cell - side)
               ? -1.0
               : 0.0;
  };
  return Thyra::block2x2<double>(
      block(faces, faces, viscosity),
      block(faces, centres, [&](Id face, Id cell) { return divergence(cell, face); }),
      block(centres, faces, divergence), block(centres, centres, [](Id, Id) { return 0.0; }));
}

/// Returns the iterations of forty steps.
int simulate(const Teuchos::ParameterList& input) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  if (!builder.getValidParameters()->sublist("Preconditioner Types").isSublist("Ifpack2")) {
    builder.setPreconditioningStrategyFactory(
        Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>,
                                    Thyra::Ifpack2PreconditionerFactory<Matrix>>(),
        "Ifpack2");
  }
  Teko::addTekoToStratimikosBuilder(builder);
  Wing::enableStratimikos(builder);  // the one line
  builder.setParameterList(Teuchos::parameterList(input));

  const RCP<const Operator> a = stokes();
  const auto solver = Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), a);
  const auto x = Thyra::createMember(a->domain());
  const auto b = Thyra::createMember(a->range());
  Thyra::assign(x.ptr(), 0.0);
  Thyra::assign(b.ptr(), 0.0);
  const auto force = Thyra::TpetraOperatorVectorExtraction<double>::getTpetraVector(
      Thyra::nonconstProductVectorBase(b)->getNonconstVectorBlock(0));
  int iterations = 0;
  for (int step = 0; step < 40; ++step) {
    for (Id i = force->getMap()->getMinGlobalIndex(); i <= force->getMap()->getMaxGlobalIndex();
         ++i) {
      const Id row = i / side;
      const double distance =
          std::hypot(static_cast<double>(i % side) - 4 - 0.1 * step, static_cast<double>(row) - 8);
      force->replaceGlobalValue(i, std::exp(-distance * distance / 8));
    }
    const auto status = solver->solve(Thyra::NOTRANS, *b, x.ptr());
    const auto r = b->clone_v();
    a->apply(Thyra::NOTRANS, *x, r.ptr(), -1, 1);
    if (!(Thyra::norm(*r) <= 1.01e-6 * Thyra::norm(*b)))
      throw std::runtime_error("a solve is wrong");
    iterations += status.extraParameters->get<int>("Iteration Count");
  }
  return iterations;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 2) {
    std::puts("Usage: 04_teko 04_teko.xml");
    return 2;
  }
  Teuchos::ParameterList input = *Teuchos::getParametersFromXmlFile(argv[1]);
  const int wrapped = simulate(input);
  input.sublist("Linear Solver Types")
      .sublist("WING")
      .sublist("Initial Guess")
      .set("Method", "None");
  const int bare = simulate(input);
  if (Tpetra::getDefaultComm()->getRank() == 0)
    std::printf("Iterations: %d bare, %d with Wing\n", bare, wrapped);
  return wrapped < bare ? 0 : 1;
}
