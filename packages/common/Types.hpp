// The Tpetra and Belos types of the programs and the tests.
#ifndef WING_COMMON_TYPES_HPP
#define WING_COMMON_TYPES_HPP

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Wing.hpp>

namespace Wing::Tools {

using Teuchos::ParameterList;
using Teuchos::RCP;
using Teuchos::rcp;

using MV = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Map = MV::map_type;
using Id = Map::global_ordinal_type;
using LocalId = Map::local_ordinal_type;
using Problem = Belos::LinearProblem<double, MV, Operator>;
using Manager = Belos::SolverManager<double, MV, Operator>;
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
template <class Function>
void fill(MV& v, const Function& value) {
  const auto entries = v.getLocalViewHost(Tpetra::Access::ReadWrite);
  const auto map = v.getMap();
  for (std::size_t j = 0; j < v.getNumVectors(); ++j) {
    for (std::size_t i = 0; i < v.getLocalLength(); ++i) {
      entries(i, j) = value(map->getGlobalElement(static_cast<LocalId>(i)), j);
    }
  }
}

inline std::vector<double> norms(const MV& v) {
  std::vector<double> result(v.getNumVectors());
  v.norm2(Teuchos::arrayViewFromVector(result));
  return result;
}

/// ||b - A x|| for each column.
inline std::vector<double> residualNorms(const Operator& a, const MV& x, const MV& b) {
  MV r(b, Teuchos::Copy);
  a.apply(x, r, Teuchos::NO_TRANS, -1, 1);
  return norms(r);
}

}  // namespace Wing::Tools

#endif
