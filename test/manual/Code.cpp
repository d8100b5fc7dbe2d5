// Every C++ block of the README and the manual, among the names that it takes for granted. Compiled
// and never linked, since Trilinos need not have been built for the types of the last block.
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>

#include "Includes.inc"

namespace Manual {

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

extern Belos::SolverFactory<double, MV, OP> factory;
extern Teuchos::RCP<Belos::LinearProblem<double, MV, OP>> problem;
extern Teuchos::RCP<Teuchos::ParameterList> list;
extern Teuchos::ParameterList options;
extern const OP& A;
extern MV x;
extern const MV b;
extern double tolerance;

Teuchos::RCP<Belos::SolverManager<double, MV, OP>> makeSolver();
Teuchos::RCP<const OP> makePreconditioner(const Teuchos::RCP<const OP>&);
void mySolver(const OP&, const MV&, MV&);

using Scalar = float;
using LocalOrdinal = int;
using GlobalOrdinal = unsigned long;
using Node = MV::node_type;

/// Stands in for Stratimikos::LinearSolverBuilder<float>, which came with Trilinos 14.
struct FloatBuilder {
  using Strategy = Teuchos::AbstractFactory<Thyra::LinearOpWithSolveFactoryBase<float>>;
  void setLinearSolveStrategyFactory(const Teuchos::RCP<const Strategy>&, const std::string&);
};
extern FloatBuilder builder;

#include "Functions.inc"

}  // namespace Manual
