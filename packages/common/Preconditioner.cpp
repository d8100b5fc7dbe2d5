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
  // On several ranks CG does not converge with a hierarchy of one level.
  const auto rows = matrix->getGlobalNumRows() / (matrix->getComm()->getSize() > 1 ? 2 : 1);
  const auto coarse = std::clamp<Tpetra::global_size_t>(rows, 1, 100);
  list.set("coarse: max size", static_cast<int>(coarse));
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
