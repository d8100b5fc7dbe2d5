#include "bench/fem/Saddle.hpp"

#include <Amesos2.hpp>

#include "common/MeteredSolver.hpp"
#include "common/Preconditioner.hpp"

namespace Wing::Bench {
namespace {

/// y = action(x), on one map.
class Action final : public Operator {
 public:
  Action(RCP<const Map> map, std::function<void(const MV&, MV&)> action)
      : map_(std::move(map)), action_(std::move(action)) {}

  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    if (alpha == 1 && beta == 0) return action_(x, y);
    MV image(map_, x.getNumVectors());
    action_(x, image);
    y.update(alpha, image, beta);
  }

 private:
  RCP<const Map> map_;
  std::function<void(const MV&, MV&)> action_;
};

/// action(u, p, f, g) sees the two blocks of its argument, and of its result.
template <class Function>
RCP<const Operator> onBlocks(const Saddle& saddle, const Function& action) {
  const auto first = saddle.k->getRangeMap();
  const auto second = saddle.c->getRangeMap();
  std::vector<Id> ids = ownIds(*first);
  const std::size_t split = ids.size();
  for (const Id id : ownIds(*second)) ids.push_back(id);
  const RCP<const Map> map =
      rcp(new Map(first->getGlobalNumElements() + second->getGlobalNumElements(), ids.data(),
                  static_cast<LocalId>(ids.size()), 0, first->getComm()));
  return rcp(new Action(map, [=](const MV& x, MV& y) {
    action(*x.offsetView(first, 0), *x.offsetView(second, split), *y.offsetViewNonConst(first, 0),
           *y.offsetViewNonConst(second, split));
  }));
}

}  // namespace

RCP<const Operator> Saddle::whole() const {
  return onBlocks(*this, [*this](const MV& u, const MV& p, MV& f, MV& g) {
    k->apply(u, f);
    c->apply(p, f, Teuchos::TRANS, 1, 1);
    c->apply(u, g);
  });
}

RCP<const Operator> Saddle::preconditioner(Triangle triangle, const RCP<const Operator>& inverseOfK,
                                           const RCP<const Operator>& inverseOfS) const {
  return onBlocks(*this, [=, c = c](const MV& f, const MV& g, MV& u, MV& p) {
    if (triangle == Triangle::Lower) {
      inverseOfK->apply(f, u);
      MV rest(g, Teuchos::Copy);
      c->apply(u, rest, Teuchos::NO_TRANS, 1, -1);
      inverseOfS->apply(rest, p);
    } else {
      inverseOfS->apply(g, p);
      p.scale(-1);
      MV rest(f, Teuchos::Copy);
      c->apply(p, rest, Teuchos::TRANS, -1, 1);
      inverseOfK->apply(rest, u);
    }
  });
}

RCP<const Operator> onMap(const RCP<const Map>& map, const RCP<const Operator>& op) {
  if (map->isSameAs(*op->getDomainMap())) return op;
  const Tpetra::Import<> move(map, op->getDomainMap());
  return rcp(new Action(map, [=](const MV& x, MV& y) {
    MV argument(op->getDomainMap(), x.getNumVectors());
    MV result(op->getDomainMap(), x.getNumVectors());
    argument.doImport(x, move, Tpetra::INSERT);
    op->apply(argument, result);
    y.doExport(result, move, Tpetra::INSERT);
  }));
}

RCP<const Operator> directInverse(const RCP<const Matrix>& matrix) {
  // Rank 0 solves alone: the KLU2 of Debian's Trilinos 13.2 gives wrong solutions on several ranks.
  const auto map = matrix->getRangeMap();
  const auto rows = map->getGlobalNumElements();
  const RCP<const Map> rooted =
      rcp(new Map(rows, isRoot() ? rows : 0, map->getIndexBase(), map->getComm()));
  const Tpetra::Import<> gather(map, rooted);
  const auto options = Teuchos::parameterList();
  options->set("Restrict Communicator", true);
  const RCP<const Matrix> whole =
      Tpetra::importAndFillCompleteCrsMatrix<Matrix>(matrix, gather, rooted, rooted, options);
  RCP<Amesos2::Solver<Matrix, MV>> solver;
  if (isRoot()) {
    solver = Amesos2::create<Matrix, MV>("KLU2", whole);
    solver->symbolicFactorization().numericFactorization();
  }
  return rcp(new Action(map, [=](const MV& b, MV& x) {
    MV right(rooted, b.getNumVectors());
    MV solution(rooted, b.getNumVectors());
    right.doImport(b, gather, Tpetra::INSERT);
    if (isRoot()) {
      solver->solve(solution.offsetViewNonConst(whole->getRowMap(), 0).get(),
                    right.offsetView(whole->getRowMap(), 0).get());
    }
    x.doExport(solution, gather, Tpetra::INSERT);
  }));
}

RCP<const Operator> iterativeInverse(const RCP<const Matrix>& matrix, double tolerance) {
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance);
  const RCP<Manager> solver = createManager("CG", list);
  const auto problem = rcp(new Problem());
  problem->setOperator(matrix);
  problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, matrix));
  solver->setProblem(problem);
  return rcp(new Action(matrix->getRangeMap(), [solver, problem](const MV& b, MV& x) {
    x.putScalar(0);
    problem->setProblem(Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b));
    solver->solve();
  }));
}

}  // namespace Wing::Bench
