#include "bench/recorded/Blocks.hpp"

#include "bench/fem/Saddle.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Bench {
namespace {

/// The entries of `a` in these rows and columns, or their squares.
RCP<Matrix> block(const Matrix& a, const RCP<const Map>& rows, const RCP<const Map>& columns,
                  const std::function<double(double)>& map) {
  Matrix own(rows, a.getGlobalMaxNumRowEntries());
  own.doImport(a, Tpetra::Import<>(a.getRowMap(), rows), Tpetra::INSERT);
  RCP<Matrix> result = rcp(new Matrix(rows, a.getGlobalMaxNumRowEntries()));
  Matrix::nonconst_global_inds_host_view_type ids("ids", a.getGlobalMaxNumRowEntries());
  Matrix::nonconst_values_host_view_type values("values", ids.size());
  for (const Id row : ownIds(*rows)) {
    std::size_t count = 0;
    own.getGlobalRowCopy(row, ids, values, count);
    for (std::size_t k = 0; k < count; ++k) {
      const double value = map(values(k));
      if (value != 0 && ids(k) <= columns->getMaxAllGlobalIndex()) {
        result->insertGlobalValues(row, 1, &value, &ids(k));
      }
    }
  }
  result->fillComplete(columns, rows);
  return result;
}

}  // namespace

Id countPressures(const Matrix& a) {
  Tpetra::Vector<double> diagonal(a.getRowMap());
  a.getLocalDiagCopy(diagonal);
  const std::vector<Id> ids = ownIds(*a.getRowMap());
  const auto entries = diagonal.getData();
  Id local = -1;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (entries.get()[i] != 0) local = std::max(local, ids[i]);
  }
  Id last = 0;
  Teuchos::reduceAll(*a.getComm(), Teuchos::REDUCE_MAX, local, Teuchos::outArg(last));
  return a.getRowMap()->getMaxAllGlobalIndex() - last;
}

RCP<const Operator> blockPreconditioner(const Matrix& a) {
  const Id pressures = countPressures(a);
  const Id velocities = static_cast<Id>(a.getGlobalNumRows()) - pressures;
  // The two components of a node stay on one rank.
  const auto comm = a.getComm();
  const std::size_t nodes = ownIds(*evenMap(velocities / 2)).size();
  const bool takesOddRow = velocities % 2 == 1 && comm->getRank() + 1 == comm->getSize();
  const auto first = rcp(new Map(static_cast<Tpetra::global_size_t>(velocities),
                                 2 * nodes + (takesOddRow ? 1 : 0), 0, comm));
  const auto second = rcp(new Map(static_cast<Tpetra::global_size_t>(pressures), velocities, comm));
  const auto same = [](double value) { return value; };
  const Saddle saddle{block(a, first, first, same), block(a, second, first, same)};

  Tpetra::Vector<double> weights(first);
  saddle.k->getLocalDiagCopy(weights);
  weights.reciprocal(weights);
  Tpetra::Vector<double> schur(second);
  block(a, second, first, [](double value) { return value * value; })->apply(weights, schur);
  const auto inverse = rcp(new Matrix(second, 1));
  for (const Id row : ownIds(*second)) {
    const double value = 1 / schur.getData()[second->getLocalElement(row)];
    inverse->insertGlobalValues(row, 1, &value, &row);
  }
  inverse->fillComplete();
  return onMap(
      a.getRangeMap(),
      saddle.preconditioner(Saddle::Triangle::Upper,
                            makePreconditioner(Preconditioner::MueLu, saddle.k, 2), inverse));
}

}  // namespace Wing::Bench
