// The system with G = B^H A B, which is solved once in each iteration.
#ifndef WING_COARSESOLVER_HPP
#define WING_COARSESOLVER_HPP

#include "details/linalg/dense/Wing_Dense.hpp"
#include "details/linalg/dense/Wing_Envelope.hpp"
#include "details/linalg/kernels/Wing_Segments.hpp"

namespace Wing::Details {

/// A block of order groupSize for each slot of the pattern, by columns. Like every coarse vector it
/// holds the parts of a complex number next to each other.
struct CoarseMatrix {
  const BlockPattern& pattern;
  const Envelope& envelope;
  const std::vector<double>& blocks;
  ScalarKind scalars;
};

/// G = L D U within the envelope, in real form. LAPACK's band routines would fill the whole band,
/// and cannot leave out a null direction.
class CoarseSolver {
 public:
  /// False unless the symmetric part of G is semidefinite, of either sign, and not zero. A
  /// direction counts as null if its Rayleigh quotient is below `floor` times the largest of the
  /// diagonal.
  bool factor(const CoarseMatrix& matrix, double floor);

  /// The directions that it solves for.
  std::size_t rank() const { return rank_; }

  /// v = G^+ v. It allocates nothing.
  void solve(double* v);
  /// An estimate of ||G^+||, from below.
  double inverseNorm();

 private:
  enum class Part { Symmetric, Whole };

  struct Panel {
    std::size_t first;   ///< of its columns
    std::size_t offset;  ///< in the triangles, of that column
  };

  void shape(const CoarseMatrix& matrix);
  /// Returns the largest difference between G and its transpose.
  double load(const CoarseMatrix& matrix, Part part);
  void eliminate(std::size_t p);
  /// The rows of panel p in the triangle `own`, times D.
  void reduceRows(std::size_t p, std::vector<double>& own, const std::vector<double>& other) const;
  /// For the diagonal block of panel p. In the symmetric part it judges the pivots.
  bool factorDiagonal(std::size_t p, Part part);
  enum class Pivot { Regular, Null, WrongSign };
  Pivot judge(std::size_t unknown, double pivot);
  void substituteBack(std::size_t panels, double* v) const;
  void removeNullSpace(double* v) const;

  std::size_t at(std::size_t p, std::size_t column) const {
    return panels_[p].offset + groupSize * (column - panels_[p].first);
  }
  const std::vector<double>& upper() const { return upper_.empty() ? lower_ : upper_; }

  PanelLoops loops_ = segmentLoops<double>().panels;
  std::vector<std::size_t> places_;  // of the unknowns
  std::vector<Panel> panels_;        // of groupSize rows each
  std::vector<double> lower_;
  std::vector<double> upper_;        // transposed; empty for a symmetric G
  std::vector<double> reciprocals_;  // of D; zero for an unknown that is left out
  std::vector<std::vector<double>> nullSpace_;
  std::vector<double> work_;
  double largest_ = 0;  // entry of the diagonal, with its sign
  double floor_ = 0;
  std::size_t rank_ = 0;
};

}  // namespace Wing::Details

#endif
