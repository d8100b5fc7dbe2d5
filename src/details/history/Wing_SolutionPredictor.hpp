// The paper's way: fit b with the stored right-hand sides, and store the solution.
#ifndef WING_SOLUTIONPREDICTOR_HPP
#define WING_SOLUTIONPREDICTOR_HPP

#include "details/history/Wing_Predictor.hpp"

namespace Wing::Details {

/// For each column, ||b - A x|| / ||b||; or nothing, for a column that must not be stored.
using PairResiduals = std::vector<std::optional<double>>;

/// `Check` costs a global reduction.
enum class Finiteness { Check, Known };

/// Whether form() keeps the x that it overwrites, at 2 vectors of traffic.
enum class OldX { Keep, Drop };

/// The guess x = sum alpha_i x_i owes nothing to the caller's x.
template <class MV>
class SolutionPredictor final : public Predictor<MV> {
  using Base = Predictor<MV>;
  using Base::kernels;
  using Base::spare;
  using Base::window_;
  using typename Base::Kernels;
  using typename Base::Scalar;

 public:
  /// b must live until the last form() or project().
  SolutionPredictor(Window<MV>& window, const MV& b, OldX oldX)
      : Base(window), b_(b), oldX_(oldX) {}

  /// 2 N + 3 vectors and one reduction.
  void form(MV& x, const Plan& plan) override {
    project(b_);
    for (std::size_t j = 0; j < window_.columns() && plan.activity == Activity::Guess; ++j) {
      if (!this->fitColumn(j, products_[j])) continue;
      this->combineFit(j, Kernels::write(x, j), std::nullopt,
                       oldX_ == OldX::Keep ? spare(j, Side::Solution) : nullptr);
    }
    for (std::size_t j = 0; j < window_.columns() && oldX_ == OldX::Keep; ++j) {
      if (!this->guessed(j)) kernels().copy(spare(j, Side::Solution), Kernels::read(x, j));
    }
  }

  /// The half of form() that a store needs.
  void project(const MV& b) {
    products_.resize(window_.columns());
    for (std::size_t j = 0; j < products_.size(); ++j) {
      products_[j] = window_.localProducts(j, Kernels::read(b, j));
      this->fits_[j] = {};
    }
    kernels().reduce(products_);
    for (std::size_t j = 0; j < products_.size(); ++j) {
      this->normsOfB_[j] = std::sqrt(products_[j].back().real.hi);
    }
  }

  std::vector<bool> store(const MV& x, const std::vector<ColumnResult>& results,
                          const Multiply<MV>& multiply) override {
    using Kind = ColumnResult::Kind;
    PairResiduals pairs(results.size());
    bool exactly = window_.needs().exactPairs;
    Finiteness finiteness = Finiteness::Known;
    for (std::size_t j = 0; j < pairs.size(); ++j) {
      const Kind kind = results[j].kind;
      const double relative = ratio(results[j].residual, this->normOfB(j));
      if ((kind != Kind::Idle || window_.needs().idleSolves) && relative < 1) pairs[j] = relative;
      if (pairs[j] && kind == Kind::FromCallersX) finiteness = Finiteness::Check;
      exactly = exactly || kind == Kind::Unsolved;
    }
    return exactly ? storeExactly(x, multiply, pairs) : storeWithB(x, pairs, finiteness);
  }

  /// Stores x with the last b projected: 2 vectors.
  std::vector<bool> storeWithB(const MV& x, const PairResiduals& residuals, Finiteness finiteness) {
    std::vector<Products> sums(window_.columns());
    std::vector<bool> kept(sums.size());
    for (std::size_t j = 0; j < sums.size(); ++j) {
      kept[j] = residuals[j] && !window_.damaged() && isFinitePositive(this->normOfB(j));
      if (kept[j]) sums[j] = window_.localAdjoint(j, Kernels::read(x, j));
    }
    const bool reduces = finiteness == Finiteness::Check || window_.needs().adjoint;
    if (reduces) kernels().reduce(sums);
    for (std::size_t j = 0; j < sums.size(); ++j) {
      if (!kept[j]) continue;
      kept[j] = (!reduces || isFinitePositive(sums[j].back().real.hi)) &&
                window_.method(j).store({products_[j], *residuals[j], sums[j]});
    }
    return kept;
  }

  /// Stores x with A x, in the columns that `wanted` names and whose b was usable.
  std::vector<bool> storeExactly(const MV& x, const Multiply<MV>& multiply,
                                 const PairResiduals& wanted) {
    PairResiduals exact(wanted.size());
    for (std::size_t j = 0; j < wanted.size(); ++j) {
      if (wanted[j] && isFinitePositive(this->normOfB(j))) exact[j] = 0;
    }
    if (exact == PairResiduals(wanted.size())) return std::vector<bool>(wanted.size());
    MV& image = *window_.slots().work(Work::Residual);
    multiply.apply(x, image);
    project(image);
    return storeWithB(x, exact, Finiteness::Check);
  }

  void formAgain(std::size_t j, Scalar* x) const override {
    this->combineFit(j, x, std::nullopt, nullptr);
  }

  const Scalar* callersX(std::size_t j) const override { return spare(j, Side::Solution); }

 private:
  const Scalar* fitted(std::size_t j) const override { return spare(j, Side::RightHandSide); }

  const MV& b_;
  OldX oldX_;
  std::vector<Products> products_;
};

}  // namespace Wing::Details

#endif
