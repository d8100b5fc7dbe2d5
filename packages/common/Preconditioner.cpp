#include "common/Preconditioner.hpp"

#include <Ifpack2_Factory.hpp>
#include <MueLu_CreateTpetraPreconditioner.hpp>

namespace Wing::Tools {
namespace {

RCP<const Operator> fromIfpack2(const std::string& type, const RCP<const Matrix>& matrix) {
  const auto preconditioner = Ifpack2::Factory::create<Tpetra::RowMatrix<double>>(type, matrix);
  preconditioner->initialize();
  preconditioner->compute();
  return preconditioner;
}

RCP<const Operator> fromMueLu(const RCP<const Matrix>& matrix, int unknownsPerNode) {
  ParameterList list;
  list.set("verbosity", "none");
  list.set("coarse: max size", 100);
  if (matrix->getComm()->getSize() > 1) {
    // The KLU2 of Debian's Trilinos 13.2 gives wrong solutions on several ranks.
    list.set("coarse: type", "RELAXATION");
    list.sublist("coarse: params")
        .set("relaxation: type", "Symmetric Gauss-Seidel")
        .set("relaxation: sweeps", 20);
  }
  list.set("number of equations", unknownsPerNode);
  const RCP<Operator> op = Teuchos::rcp_const_cast<Matrix>(matrix);
  return MueLu::CreateTpetraPreconditioner(op, list);
}

}  // namespace

const char* toString(Preconditioner kind) {
  constexpr const char* names[] = {"none", "Jacobi", "ILU", "MueLu"};
  return names[static_cast<int>(kind)];
}

RCP<const Operator> makePreconditioner(Preconditioner kind, const RCP<const Matrix>& matrix,
                                       int unknownsPerNode) {
  switch (kind) {
    case Preconditioner::None: break;
    case Preconditioner::Jacobi: return fromIfpack2("RELAXATION", matrix);
    case Preconditioner::Ilu: return fromIfpack2("RILUK", matrix);
    case Preconditioner::MueLu: return fromMueLu(matrix, unknownsPerNode);
  }
  return Teuchos::null;
}

}  // namespace Wing::Tools
