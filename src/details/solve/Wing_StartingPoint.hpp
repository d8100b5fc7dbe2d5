// From the residuals of the guesses to the start and the tolerance of one solve.
#ifndef WING_STARTINGPOINT_HPP
#define WING_STARTINGPOINT_HPP

#include "details/solve/Wing_ColumnResiduals.hpp"

namespace Wing::Details {

class StartingPoint {
 public:
  enum class Guesses { Use, Drop };

  StartingPoint(StoppingRule rule, std::vector<ColumnResiduals> columns, Guesses guesses);

  /// How far column j moves from its guess (0) back to the caller's x (1).
  double damping(std::size_t j) const { return dampings_[j]; }
  bool usesGuess() const;
  /// All columns, or none.
  bool deflates() const { return deflates_; }
  bool mayDrift(std::size_t j) const { return deflates_ && Details::mayDrift(rule_, columns_[j]); }
  /// It is not the bare solve.
  bool isGuided() const { return usesGuess() || deflates_; }
  const std::vector<ColumnResiduals>& columns() const { return columns_; }
  /// The tolerance for this solve, where it must differ from the caller's.
  std::optional<double> tolerance() const { return tolerance_; }
  /// A test divides by the residual of the start, so the tolerance has to move.
  bool followsStart() const;
  /// For such a test: the step in the coarse space has led on to these residuals.
  void noteCoarseStep(std::vector<double> residuals);
  /// Every column passes every test as it stands.
  bool isConverged() const { return converged_; }
  double startResidual(std::size_t j) const { return columns_[j].plain.norm(dampings_[j]); }

  /// The manager's achievedTol(), on the caller's scale.
  double onCallersScale(double achieved) const;
  /// What the manager's achievedTol() would be at the start.
  double achievedAtStart() const;
  /// ||b - A x|| of each column, once the manager has reported `achieved`.
  std::vector<double> finalResiduals(double achieved) const;
  /// The target over the caller's residual, in the column that has furthest to go.
  double shareAtTarget() const;
  /// The largest share of the caller's residual that is left in any column; NaN wins.
  double largestShare(const std::vector<TrueResidual>& residuals) const;
  /// False under a rule that Wing cannot read.
  bool hasTarget() const { return !rule_.tests.empty(); }
  /// The largest true residual that bears out a report of success, but for rounding in x.
  double promisedResidual(std::size_t j) const;
  /// How far from the caller's x a sound solve ends.
  double longestSolve(std::size_t j) const;
  /// The largest of the columns, where the rows are uneven; see RowBalance.
  std::optional<double> scaledResidualRatio(const std::vector<TrueResidual>& residuals) const;

 private:
  double scaleAtStart(const ResidualTest& test, std::size_t j) const;
  double commonTolerance() const;
  double scaleInSolve(const ResidualTest& test, std::size_t j) const;
  double toleranceFor(std::size_t j) const;
  bool passesAtStart() const;
  void evenOut();
  void avoidExactStarts();

  StoppingRule rule_;
  std::vector<ColumnResiduals> columns_;
  std::vector<double> dampings_;
  std::vector<double> afterCoarseStep_;
  std::optional<double> tolerance_;
  bool converged_ = false;
  bool deflates_ = false;
};

}  // namespace Wing::Details

#endif
