// From the residuals of the guesses to the start and the tolerance of one solve.
#ifndef WING_STARTINGPOINT_HPP
#define WING_STARTINGPOINT_HPP

#include "details/solve/Wing_ColumnResiduals.hpp"

namespace Wing::Details {

/// How far each column moves from its guess (0) back to the caller's x (1).
std::vector<double> dampingsFor(const StoppingRule& rule,
                                const std::vector<ColumnResiduals>& columns);

class StartingPoint {
 public:
  /// The caller's x.
  StartingPoint(StoppingRule rule, std::vector<ColumnResiduals> columns);
  /// A guided one, whose residuals have these `norms`. Unless the rule follows the start, they may
  /// be from before the step in the coarse space.
  StartingPoint(StoppingRule rule, std::vector<ColumnResiduals> columns,
                std::vector<double> dampings, std::vector<ResidualNorms> norms, bool deflates);

  double damping(std::size_t j) const { return dampings_[j]; }

  /// All columns, or none.
  bool deflates() const { return deflates_; }
  /// It is not the bare solve.
  bool isGuided() const { return isGuided_; }
  const std::vector<ColumnResiduals>& columns() const { return columns_; }
  /// The tolerance for this solve, where it must differ from the caller's.
  std::optional<double> tolerance() const { return tolerance_; }
  /// Every column passes every test as it stands.
  bool isConverged() const { return converged_; }
  double startResidual(std::size_t j) const { return norms_[j].plain; }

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
  /// The largest true residual that bears out a report of success, but for rounding in x.
  double promisedResidual(std::size_t j) const;
  /// How far from the caller's x a solve ends without raising a doubt.
  double longestSolve(std::size_t j) const;
  /// The largest of the columns, where the rows are uneven; see RowBalance.
  std::optional<double> scaledResidualRatio(const std::vector<TrueResidual>& residuals) const;

 private:
  double commonTolerance() const;
  double scaleInSolve(const ResidualTest& test, std::size_t j) const;
  bool passesAtStart() const;

  StoppingRule rule_;
  std::vector<ColumnResiduals> columns_;
  std::vector<double> dampings_;
  std::vector<ResidualNorms> norms_;
  std::optional<double> tolerance_;
  bool isGuided_ = false;
  bool converged_ = false;
  bool deflates_ = false;
};

}  // namespace Wing::Details

#endif
