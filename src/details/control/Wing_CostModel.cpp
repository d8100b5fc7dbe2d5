#include "details/control/Wing_CostModel.hpp"

#include <algorithm>
#include <cmath>

#include "details/control/Wing_Constants.hpp"

namespace Wing::Details {
namespace {

using namespace Constants;

/// As for multigrid at its rate of convergence, and less in proportion for a slower one.
double applicationsOfPreconditioner(double iterationsPerDigit) {
  if (iterationsPerDigit <= 0) return leastApplicationsOfPreconditioner;
  return std::clamp(
      mostApplicationsOfPreconditioner * iterationsPerDigitOfMultigrid / iterationsPerDigit,
      leastApplicationsOfPreconditioner, mostApplicationsOfPreconditioner);
}

}  // namespace

CostModel CostModel::cautious() const {
  return {entriesPerRow, preconditioning, krylov, backend, 0, rowsOfRank};
}

double CostModel::application() const {
  // A value and an index for each entry; x and y.
  return 1.5 * entriesPerRow.value_or(usualEntriesPerRow) + 2;
}

double CostModel::inWingsKernels(double passes) const {
  if (backend == Backend::Device) return passes;
  return passes / std::clamp(rowsBoundByMemory / std::max(rowsOfRank.value_or(1), 1.0), 1.0,
                             speedOfHostKernels);
}

double CostModel::iteration(double iterations) const {
  double passes = application() + passesOfIteration;
  // Two rounds of Gram-Schmidt read half of the basis twice each.
  if (krylov == Krylov::Gmres)
    passes += passesOfOrthogonalisation + 2 * std::min(iterations, longestKrylovBasis);
  switch (preconditioning) {
    case Preconditioning::None: break;
    case Preconditioning::Diagonal: return passes + passesOfDiagonalPreconditioner;
    case Preconditioning::General:
      return passes + applicationsOfPreconditioner(iterationsPerDigit) * application();
  }
  return passes;
}

double CostModel::solve(double iterations) const {
  // A start that needs no iteration spares the solver's set-up too, which costs about one.
  return (iterations + std::min(iterations, 1.0)) * iteration(iterations);
}

double CostModel::store(Criterion criterion, std::size_t pairs) const {
  const auto n = static_cast<double>(pairs);
  if (criterion == Criterion::Residual) return inWingsKernels(n + passesOfStore);
  return application() + inWingsKernels(4 * n + passesOfStore + passesOfExactPair);
}

double CostModel::guess(std::size_t pairs) const {
  return application() + inWingsKernels(static_cast<double>(pairs) + passesOfGuess);
}

double CostModel::refresh(Criterion criterion, std::size_t pairs) const {
  const auto n = static_cast<double>(pairs);
  // The products of least squares are symmetric.
  return n * application() + inWingsKernels(criterion == Criterion::Energy ? n * n : n * n / 2);
}

double CostModel::coarseUpdate(SolveCounts::Coarse coarse) const {
  if (coarse == SolveCounts::Coarse::None) return 0;
  const double sweep = coarse != SolveCounts::Coarse::SameMatrix ? applicationsOfSweep : 0;
  const double layout = coarse == SolveCounts::Coarse::NewPattern ? coarseSetUp() / 2 : 0;
  return (applicationsOfDeflatedSolve + sweep) * application() + layout;
}

double CostModel::coarseSetUp() const {
  return entriesPerRow ? applicationsOfCoarseSetUp * application() : 0;
}

double CostModel::fit(std::size_t pairs) const {
  return rowsOfRank ? entriesOfFit * std::pow(static_cast<double>(pairs), 3) /
                          std::max(*rowsOfRank, leastRowsOfPass)
                    : 0;
}

double CostModel::overhead(const SolveCounts& counts) const {
  double work = coarseUpdate(counts.coarse);
  if (counts.coarse != SolveCounts::Coarse::None) work += counts.iterations * passesOfDeflation;
  if (counts.guess != SolveCounts::Guess::None)
    work += store(counts.criterion, counts.pairs) + fit(counts.pairs);
  if (counts.guess == SolveCounts::Guess::Formed) work += guess(counts.pairs);
  if (counts.watchesSmallRows) work += application() + passesOfSmallRows;
  if (counts.confirmsProbe) work += 2 * application() + passesOfConfirmation;
  if (counts.probes) work += applicationsOfProbe * application();
  if (counts.refreshed) work += refresh(counts.criterion, counts.pairs);
  return work;
}

}  // namespace Wing::Details
