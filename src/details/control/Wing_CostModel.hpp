// What a solve costs, from counts alone, so that all ranks and all runs decide alike.
#ifndef WING_COSTMODEL_HPP
#define WING_COSTMODEL_HPP

#include <cstddef>
#include <optional>

namespace Wing::Details {

/// What a fit makes small.
enum class Criterion { Residual, Energy };

/// How a solver iterates.
enum class Krylov { ConjugateGradients, Gmres, Other };

enum class Preconditioning { None, Diagonal, General };

enum class Backend { Host, Device };

/// What one solve has done.
struct SolveCounts {
  enum class Guess { None, Stored, Formed };
  enum class Coarse { None, SameMatrix, NewMatrix, NewPattern };

  double iterations = 0;
  Guess guess = Guess::None;
  Criterion criterion = Criterion::Residual;
  std::size_t pairs = 0;
  bool refreshed = false;
  Coarse coarse = Coarse::None;
  bool watchesSmallRows = false;
  bool confirmsProbe = false;
  bool probes = false;
};

/// The unit of work is one pass over a vector in Trilinos's own kernels.
struct CostModel {
  std::optional<double> entriesPerRow;  ///< none for an operator without entries
  Preconditioning preconditioning = Preconditioning::None;
  Krylov krylov = Krylov::Other;
  Backend backend = Backend::Host;
  /// Of the bare solver, where known. A preconditioner that needs few must do much in each.
  double iterationsPerDigit = 0;
  /// On the mean of the ranks; none where the small dense problems do not matter.
  std::optional<double> rowsOfRank{};

  /// With the cheapest preconditioner of its kind: what pays under this model is sure to pay.
  CostModel cautious() const;

  /// Of the operator.
  double application() const;
  /// So many passes of Wing's own.
  double inWingsKernels(double passes) const;
  /// One of a solve that takes `iterations`.
  double iteration(double iterations) const;
  /// The solver's part, with the residual that it starts from.
  double solve(double iterations) const;
  /// Projecting b on the window, and storing the pair.
  double store(Criterion criterion, std::size_t pairs) const;
  /// Forming a guess from those products, and checking it.
  double guess(std::size_t pairs) const;
  double refresh(Criterion criterion, std::size_t pairs) const;
  /// What deflation adds to a solve, but for its iterations.
  double coarseUpdate(SolveCounts::Coarse coarse) const;
  double coarseSetUp() const;
  /// The fit on the host, which costs the same however few the rows are.
  double fit(std::size_t pairs) const;
  /// All that Wing has added to a solve, but for that set-up.
  double overhead(const SolveCounts& counts) const;
  double total(const SolveCounts& counts) const {
    return solve(counts.iterations) + overhead(counts);
  }
};

}  // namespace Wing::Details

#endif
