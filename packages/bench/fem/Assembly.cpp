#include "bench/fem/Assembly.hpp"

namespace Wing::Bench {

Unknowns::Unknowns(std::size_t nodes, std::size_t width, std::size_t firstId)
    : first(firstId), fixed(nodes * width) {
  const auto comm = Tpetra::getDefaultComm();
  const auto startOf = [&](int rank) {
    return width *
           (nodes * static_cast<std::size_t>(rank) / static_cast<std::size_t>(comm->getSize()));
  };
  map = rcp(new Map(fixed.size(), startOf(comm->getRank() + 1) - startOf(comm->getRank()),
                    static_cast<Id>(first), comm));
}

void Assembler::add(std::size_t row, std::size_t column, double value) {
  const auto id = static_cast<Id>(rows_.first) + static_cast<Id>(row);
  if (rows_.fixed[row] || columns_.fixed[column] || !rows_.map->isNodeGlobalElement(id)) return;
  entries_[id][static_cast<Id>(columns_.first + column)] += value;
}

void Assembler::addMassAndDiffusion(const Sample& s, std::size_t width, double mass,
                                    double diffusion) {
  for (std::size_t a = 0; a < s.nodes.size(); ++a) {
    for (std::size_t b = 0; b < s.nodes.size(); ++b) {
      const double value =
          mass * s.values[a] * s.values[b] + diffusion * dot(s.gradients[a], s.gradients[b]);
      for (std::size_t c = 0; c < width; ++c) {
        add(width * s.nodes[a] + c, width * s.nodes[b] + c, s.weight * value);
      }
    }
  }
}

void Assembler::addElasticity(const Sample& s, std::size_t width, double shear, double lame) {
  addMassAndDiffusion(s, width, 0, shear);
  for (std::size_t i = 0; i < width * s.nodes.size(); ++i) {
    for (std::size_t j = 0; j < width * s.nodes.size(); ++j) {
      const Point& v = s.gradients[i / width];
      const Point& u = s.gradients[j / width];
      const std::size_t c = i % width;
      const std::size_t d = j % width;
      add(width * s.nodes[i / width] + c, width * s.nodes[j / width] + d,
          s.weight * (shear * v[d] * u[c] + lame * v[c] * u[d]));
    }
  }
}

RCP<Matrix> Assembler::finish() {
  std::size_t widest = 1;
  for (const Id id : ownIds(*rows_.map)) {
    if (&rows_ == &columns_ && rows_.fixed[static_cast<std::size_t>(id) - rows_.first])
      entries_[id][id] = 1;
    widest = std::max(widest, entries_[id].size());
  }
  RCP<Matrix> matrix = rcp(new Matrix(rows_.map, widest));
  for (const auto& [row, entries] : entries_) {
    for (const auto& [column, value] : entries) matrix->insertGlobalValues(row, 1, &value, &column);
  }
  matrix->fillComplete(columns_.map, rows_.map);
  return matrix;
}

FieldSolver::FieldSolver(const SolverChoice& choice, const GuessChoice& guess,
                         const RCP<const Operator>& matrix,
                         const RCP<const Operator>& preconditioner, std::vector<bool> fixed)
    : solver_(choice, guess),
      fixed_(std::move(fixed)),
      x_(rcp(new MV(matrix->getDomainMap(), 1))),
      b_(rcp(new MV(matrix->getRangeMap(), 1))) {
  solver_.setOperator(matrix, preconditioner);
  fixed_.resize(b_->getGlobalLength());
}

Field FieldSolver::solve(const Field& load) {
  fill(*b_, [&](Id id, std::size_t) {
    const auto i = static_cast<std::size_t>(id);
    return fixed_[i] ? 0 : load[i];
  });
  solver_.solve(b_, x_);
  return gather(*x_);
}

Field gather(const MV& v) {
  Field own(v.getGlobalLength());
  const auto values = v.getData(0);
  Teuchos::Ordinal row = 0;
  for (const Id id : ownIds(*v.getMap())) own[static_cast<std::size_t>(id)] = values[row++];
  Field whole(own.size());
  Teuchos::reduceAll(*v.getMap()->getComm(), Teuchos::REDUCE_SUM, static_cast<int>(own.size()),
                     own.data(), whole.data());
  return whole;
}

double largestGap(const Field& a, const Field& b) {
  double largest = 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    const double gap = std::abs(a[i] - b[i]);
    if (std::isnan(gap) || gap > largest) largest = gap;
  }
  return largest;
}

}  // namespace Wing::Bench
