// From fields that every rank holds whole to distributed systems, and back.
#ifndef WING_BENCH_ASSEMBLY_HPP
#define WING_BENCH_ASSEMBLY_HPP

#include <map>

#include "bench/fem/Mesh.hpp"
#include "common/MeteredSolver.hpp"

namespace Wing::Bench {

using namespace Tools;

/// A block of unknowns, numbered from `first`. The fixed ones are zero, through rows of the
/// identity.
struct Unknowns {
  Unknowns(std::size_t nodes, std::size_t width, std::size_t firstId = 0);

  std::size_t end() const { return first + fixed.size(); }

  std::size_t first;
  std::vector<bool> fixed;
  RCP<const Map> map;  ///< keeps the components of a node on one rank
};

/// Every rank adds all entries, and keeps its own rows.
class Assembler {
 public:
  Assembler(const Unknowns& rows, const Unknowns& columns) : rows_(rows), columns_(columns) {}

  /// Both indices count within their block.
  void add(std::size_t row, std::size_t column, double value);
  /// mass u v + diffusion grad u . grad v, in each of `width` components.
  void addMassAndDiffusion(const Sample& sample, std::size_t width, double mass, double diffusion);
  /// 2 shear eps(u) : eps(v) + lame div u div v.
  void addElasticity(const Sample& sample, std::size_t width, double shear, double lame);
  RCP<Matrix> finish();

 private:
  const Unknowns& rows_;
  const Unknowns& columns_;
  std::map<Id, std::map<Id, double>> entries_;
};

/// One system of a simulation, with its own solver and previous solution.
class FieldSolver {
 public:
  /// `fixed` may be shorter than the system.
  FieldSolver(const SolverChoice& choice, const GuessChoice& guess,
              const RCP<const Operator>& matrix, const RCP<const Operator>& preconditioner,
              std::vector<bool> fixed = {});

  Field solve(const Field& load);
  const Tally& total() const { return solver_.total(); }

 private:
  MeteredSolver solver_;
  std::vector<bool> fixed_;
  RCP<MV> x_;
  RCP<MV> b_;
};

/// The whole of a single column, on every rank.
Field gather(const MV& v);

double largestGap(const Field& a, const Field& b);

}  // namespace Wing::Bench

#endif
