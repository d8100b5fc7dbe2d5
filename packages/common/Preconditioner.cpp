#include "common/Preconditioner.hpp"

#include <Ifpack2_Factory.hpp>
#ifdef WING_HAVE_MUELU
#include <MueLu_CreateTpetraPreconditioner.hpp>
#endif

namespace Wing::Tools {
namespace {

template <class Scalar>
RCP<const OperatorOf<Scalar>> fromIfpack2(const std::string& type,
                                          const RCP<const MatrixOf<Scalar>>& matrix,
                                          const ParameterList& list = {}) {
  const auto preconditioner = Ifpack2::Factory::create<Tpetra::RowMatrix<Scalar>>(type, matrix);
  if (list.numParams() > 0) preconditioner->setParameters(list);
  preconditioner->initialize();
  preconditioner->compute();
  return preconditioner;
}

template <class Scalar>
RCP<const OperatorOf<Scalar>> fromMueLu([[maybe_unused]] const RCP<const MatrixOf<Scalar>>& matrix,
                                        [[maybe_unused]] const ParameterList& given) {
#ifdef WING_HAVE_MUELU
  ParameterList list;
  list.set("verbosity", "none");
  list.set("coarse: max size", 100);
  if (matrix->getComm()->getSize() > 1 && !given.isParameter("coarse: type")) {
    // The KLU2 of Debian's Trilinos 13.2 gives wrong solutions on several ranks.
    list.set("coarse: type", "RELAXATION");
    list.sublist("coarse: params")
        .set("relaxation: type", "Symmetric Gauss-Seidel")
        .set("relaxation: sweeps", 20);
  }
  list.setParameters(given);
  const RCP<OperatorOf<Scalar>> op = Teuchos::rcp_const_cast<MatrixOf<Scalar>>(matrix);
  return MueLu::CreateTpetraPreconditioner(op, list);
#else
  throw std::runtime_error("this Trilinos lacks MueLu or Amesos2");
#endif
}

}  // namespace

const char* toString(Preconditioner kind) {
  constexpr const char* names[] = {"none", "Jacobi", "ILU", "MueLu", "SGS", "Chebyshev", "Ifpack2"};
  return names[static_cast<int>(kind)];
}

RCP<const Operator> makePreconditioner(Preconditioner kind, const RCP<const Matrix>& matrix,
                                       int unknownsPerNode) {
  return makeFromList(kind, matrix, ParameterList().set("number of equations", unknownsPerNode));
}

template <class Scalar>
RCP<const OperatorOf<Scalar>> makeFromList(Preconditioner kind,
                                           const RCP<const MatrixOf<Scalar>>& matrix,
                                           const ParameterList& list) {
  switch (kind) {
    case Preconditioner::None: break;
    case Preconditioner::Jacobi: return fromIfpack2("RELAXATION", matrix);
    case Preconditioner::Ilu: return fromIfpack2("RILUK", matrix);
    case Preconditioner::MueLu: return fromMueLu(matrix, list);
    case Preconditioner::GaussSeidel:
      return fromIfpack2("RELAXATION", matrix,
                         ParameterList().set("relaxation: type", "Symmetric Gauss-Seidel"));
    case Preconditioner::Chebyshev:
      return fromIfpack2("CHEBYSHEV", matrix, ParameterList().set("chebyshev: degree", 3));
    case Preconditioner::Ifpack2:
      return fromIfpack2(list.get<std::string>("Prec Type"), matrix,
                         ParameterList(list).sublist("Ifpack2 Settings"));
  }
  return Teuchos::null;
}

void reuseMueLu([[maybe_unused]] const RCP<const Matrix>& matrix,
                [[maybe_unused]] const Operator& preconditioner) {
#ifdef WING_HAVE_MUELU
  using Hierarchy = MueLu::TpetraOperator<double, LocalId, Id, MV::node_type>;
  MueLu::ReuseTpetraPreconditioner(Teuchos::rcp_const_cast<Matrix>(matrix),
                                   dynamic_cast<Hierarchy&>(const_cast<Operator&>(preconditioner)));
#endif
}

template RCP<const Operator> makeFromList(Preconditioner, const RCP<const Matrix>&,
                                          const ParameterList&);
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
template RCP<const OperatorOf<Complex>> makeFromList(Preconditioner,
                                                     const RCP<const MatrixOf<Complex>>&,
                                                     const ParameterList&);
#endif

}  // namespace Wing::Tools
