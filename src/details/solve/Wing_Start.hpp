// From the guess to the start of the iteration, and what the manager is shown of it.
#ifndef WING_START_HPP
#define WING_START_HPP

#include <algorithm>
#include <vector>

#include "details/solve/Wing_DeflatedIteration.hpp"
#include "details/solve/Wing_StartingPoint.hpp"

namespace Wing::Details {

/// Accepts, damps or refuses each guess, and takes the step in the coarse space. If the start is
/// guided, the iterate has its residuals.
template <class MV>
StartingPoint moveToStart(const Given<MV>& given, std::vector<ColumnResiduals> columns,
                          const Timers& timers, DeflatedIteration<MV>& deflation,
                          const Iterate<MV>& iterate) {
  const auto& kernels = given.kernels;
  const bool hasLostResidual = deflation.prepare(columns);
  const Teuchos::TimeMonitor monitor(timers.of(Phase::Guard));
  const std::vector<double> dampings = dampingsFor(given.rule, columns);
  const auto anyDamping = [&](auto test) {
    return std::any_of(dampings.begin(), dampings.end(), test);
  };
  const bool isGuided = deflation.isOn() || anyDamping([](double theta) { return theta < 1; });
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const auto step = stepOf(given, iterate, j);
    if (columns[j].guessed) kernels.blend(step.x, step.x0, dampings[j]);
    if (isGuided) kernels.blend(kernels.write(iterate.r, j), step.r0, dampings[j]);
  }
  if (!isGuided) return {given.rule, std::move(columns)};

  if (hasLostResidual) findResidual(given, iterate);
  if (deflation.isOn()) {
    deflation.correct(iterate.r, iterate.x);
    findResidual(given, iterate);
  }
  if (hasLostResidual || deflation.isOn() || anyDamping([](double theta) { return theta > 0; })) {
    preconditionResidual(given, iterate);
  }
  const bool measuresAgain = anyDamping([](double theta) { return theta > 0 && theta < 1; }) ||
                             (deflation.isOn() && given.rule.followsStart());
  std::vector<Products> squares;
  for (std::size_t j = 0; j < columns.size() && measuresAgain; ++j) {
    squares.push_back(localSquares(given, iterate.r, iterate.mr, j));
  }
  kernels.reduce(squares);
  std::vector<ResidualNorms> norms;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const ResidualNorms& known = dampings[j] > 0 ? columns[j].callers : columns[j].guess;
    norms.push_back(measuresAgain ? normsOf(squares[j]) : known);
  }
  return {given.rule, std::move(columns), dampings, std::move(norms), deflation.isOn()};
}

/// M times ||r0|| / ||M r0||, column by column. It scales `mr` to match.
template <class MV>
Apply<MV> scaledPreconditioner(const Given<MV>& given, const std::vector<ColumnResiduals>& columns,
                               MV& mr) {
  std::vector<double> factors;
  for (const ColumnResiduals& column : columns) {
    const double norm = column.callers.preconditioned;
    const double factor = norm > 0 ? column.callers.plain / norm : 1;
    factors.push_back(isFinitePositive(factor) ? factor : 1);
  }
  // Columns that are mixed must share a factor, and the largest stops none too soon.
  const bool mixes = given.rule.mixesColumns;
  if (mixes) factors.assign(factors.size(), *std::max_element(factors.begin(), factors.end()));
  const auto& kernels = given.kernels;
  for (std::size_t j = 0; j < factors.size(); ++j) kernels.scale(kernels.write(mr, j), factors[j]);
  const Apply<MV> m = given.system.preconditioner(PreconditionerSide::Left);
  return [&system = given.system, &kernels, m, factors, mixes](const MV& r, MV& z) {
    m(r, z);
    for (std::size_t k = 0; k < z.getNumVectors(); ++k) {
      kernels.scale(kernels.write(z, k), factors[mixes ? 0 : system.columnOf(r, k)]);
    }
  };
}

/// What the problem must show for a solve from the start; see ScalingOverride. Call it once.
template <class MV>
ProblemOverrides<MV> overridesFor(const Given<MV>& given, const StartingPoint& start,
                                  const Iterate<MV>& iterate) {
  const Teuchos::RCP<const MV> r = Teuchos::rcpFromRef(iterate.r);
  Teuchos::RCP<const MV> mr = given.system.traits().hasLeftPreconditioner ? Teuchos::null : r;
  if (!given.mr0.is_null()) mr = Teuchos::rcpFromRef(*iterate.mr);
  if (!given.rule.scaling) return {r, mr};
  const ScalingOverride& scaling = *given.rule.scaling;
  const bool showsPlain = scaling.shown == Scale::Initial;
  if (scaling.first == FirstResidual::Own) return {};
  if (scaling.first == FirstResidual::Plain) return {r, showsPlain ? given.r0 : Teuchos::null};
  ProblemOverrides<MV> shown{showsPlain ? given.r0 : given.mr0, mr};
  if (scaling.scalesPreconditioner) {
    shown.left = scaledPreconditioner(given, start.columns(), *iterate.mr);
  }
  return shown;
}

}  // namespace Wing::Details

#endif
