// The Tpetra and Belos types of the programs and the tests.
#ifndef WING_COMMON_TYPES_HPP
#define WING_COMMON_TYPES_HPP

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Wing.hpp>
#include <complex>

namespace Wing::Tools {

using Teuchos::ParameterList;
using Teuchos::RCP;
using Teuchos::rcp;

/// wing-replay also solves in this scalar, where Tpetra has it.
using Complex = std::complex<double>;

template <class Scalar>
using MVOf = Tpetra::MultiVector<Scalar>;
template <class Scalar>
using OperatorOf = Tpetra::Operator<Scalar>;
template <class Scalar>
using MatrixOf = Tpetra::CrsMatrix<Scalar>;
template <class Scalar>
using ProblemOf = Belos::LinearProblem<Scalar, MVOf<Scalar>, OperatorOf<Scalar>>;
template <class Scalar>
using ManagerOf = Belos::SolverManager<Scalar, MVOf<Scalar>, OperatorOf<Scalar>>;

using MV = MVOf<double>;
using Operator = OperatorOf<double>;
using Matrix = MatrixOf<double>;
using Map = MV::map_type;
using Id = Map::global_ordinal_type;
using LocalId = Map::local_ordinal_type;
using Problem = ProblemOf<double>;
using Manager = ManagerOf<double>;
using Wrapped = Wing::SolverManager<double, MV, Operator>;

inline bool isRoot() {
  return Tpetra::getDefaultComm()->getRank() == 0;
}

/// Equal, contiguous shares of the rows.
inline RCP<const Map> evenMap(Id rows) {
  return rcp(new Map(static_cast<Tpetra::global_size_t>(rows), 0, Tpetra::getDefaultComm()));
}

/// The global ids of this rank's rows.
inline std::vector<Id> ownIds(const Map& map) {
  const auto ids = map.getMyGlobalIndices();
  return {ids.data(), ids.data() + ids.size()};
}

/// v(id, j) = value(id, j), for the global ids of this rank.
template <class Scalar, class Function>
void fill(MVOf<Scalar>& v, const Function& value) {
  const auto entries = v.getLocalViewHost(Tpetra::Access::ReadWrite);
  const auto map = v.getMap();
  for (std::size_t j = 0; j < v.getNumVectors(); ++j) {
    for (std::size_t i = 0; i < v.getLocalLength(); ++i) {
      entries(i, j) = value(map->getGlobalElement(static_cast<LocalId>(i)), j);
    }
  }
}

template <class Scalar>
std::vector<double> norms(const MVOf<Scalar>& v) {
  std::vector<double> result(v.getNumVectors());
  v.norm2(Teuchos::arrayViewFromVector(result));
  return result;
}

/// ||b - A x|| for each column.
template <class Scalar>
std::vector<double> residualNorms(const OperatorOf<Scalar>& a, const MVOf<Scalar>& x,
                                  const MVOf<Scalar>& b) {
  MVOf<Scalar> r(b, Teuchos::Copy);
  a.apply(x, r, Teuchos::NO_TRANS, Scalar(-1), Scalar(1));
  return norms(r);
}

}  // namespace Wing::Tools

#endif
