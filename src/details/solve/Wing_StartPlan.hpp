// From the residuals of the guesses to the start and the tolerance of one solve.
#ifndef WING_STARTPLAN_HPP
#define WING_STARTPLAN_HPP

#include <optional>

#include "details/managers/Wing_StoppingRule.hpp"
#include "details/policies/Wing_Savings.hpp"
#include "report/Wing_Report.hpp"

namespace Wing::Details {

/// The residuals (1 - theta) r_guess + theta r_caller, known through three dot products.
struct ResidualLine {
  double guessSquared = 0;
  double cross = 0;
  double callerSquared = 0;

  double norm(double theta) const;
  /// The theta at which the norm has risen to `wanted`; 0 or 1 where that lies beyond an end.
  double reach(double wanted) const;
};

/// What the past solves ask of a start.
struct Caution {
  double margin = 1;               ///< see RowBalance
  std::optional<double> mostGain;  ///< while the rule may follow the start below rounding error
};

struct ColumnResiduals {
  double normOfB = 0;
  bool guessed = false;
  ResidualLine plain;
  ResidualLine preconditioned;  ///< equal to `plain` where it was not needed
  /// g^H r / g^H r0, for a Galerkin step g from the caller's residual r0 to r. It is zero while the
  /// pairs belong to the matrix.
  std::optional<double> skew;
  /// The factor by which such a guess may raise the residual.
  double mostGrowth = 1;
  /// The share of the caller's residual that the guess leaves, once the rows are brought to one
  /// size. Only where they are far from that.
  std::optional<double> evenShare{};
  Caution caution{};
  /// A deflated solve gains more from the guess as it is than a closer start would give it.
  bool deflates = false;

  /// Accepted, NoBetter, NotFinite or NoHistory.
  Outcome judge() const;
  /// The plain residual below which a start is not safe.
  double lowestStart() const;
  /// The residual of a Galerkin guess is not orthogonal to its step, as it would be with true
  /// pairs.
  bool isSkewed() const;
};

/// b - A x at the end of an attempt.
struct TrueResidual {
  double norm = 0;
  std::optional<double> evenShare;  ///< as in ColumnResiduals
  std::optional<double> evenShareOfB;
};

/// The residual norm at which the bare solver would have stopped; zero for an unknown rule.
double targetOf(const StoppingRule& rule, const ColumnResiduals& column);

/// What the residuals tell of a solve. `finalResiduals` is empty unless it has converged.
SolveFacts factsOf(const StoppingRule& rule, const std::vector<ColumnResiduals>& columns,
                   const std::vector<double>& finalResiduals);

/// The largest share of the caller's residual that is left in any column; NaN wins.
double largestShare(const std::vector<TrueResidual>& residuals,
                    const std::vector<ColumnResiduals>& columns);

class StartPlan {
 public:
  enum class Guesses { Use, Drop };

  StartPlan(StoppingRule rule, std::vector<ColumnResiduals> columns, Guesses guesses);

  /// How far column j moves from its guess (0) back to the caller's x (1).
  double retreat(std::size_t j) const { return retreats_[j]; }
  bool usesGuess() const;
  /// In some column.
  bool deflates() const;
  std::size_t columns() const { return columns_.size(); }
  /// The tolerance for this solve, where it must differ from the caller's.
  std::optional<double> tolerance() const { return tolerance_; }
  /// Every column passes every test as it stands.
  bool isConverged() const { return converged_; }
  double startResidual(std::size_t j) const { return columns_[j].plain.norm(retreats_[j]); }

  /// The manager's achievedTol(), on the caller's scale.
  double onCallersScale(double achieved) const;
  /// What the manager's achievedTol() would be at the start.
  double achievedAtStart() const;
  /// ||b - A x|| of each column, once the manager has reported `achieved`.
  std::vector<double> finalResiduals(double achieved) const;
  /// Whether a true residual is what the rule promised.
  bool isBorneOut(std::size_t j, double trueResidual) const;
  /// The largest of the columns, where the rows are uneven; see RowBalance.
  std::optional<double> leftover(const std::vector<TrueResidual>& residuals) const;

 private:
  double scaleInSolve(const ResidualTest& test, std::size_t j) const;
  double toleranceFor(std::size_t j) const;
  bool passesAtStart() const;
  void evenOut();
  void avoidExactStarts();

  StoppingRule rule_;
  std::vector<ColumnResiduals> columns_;
  std::vector<double> retreats_;
  std::optional<double> tolerance_;
  bool converged_ = false;
};

}  // namespace Wing::Details

#endif
