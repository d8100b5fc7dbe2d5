// For "Galerkin" and "Automatic": fit the caller's residual, and store the correction.
#ifndef WING_CORRECTIONPREDICTOR_HPP
#define WING_CORRECTIONPREDICTOR_HPP

#include "details/history/Wing_Base.hpp"
#include "details/history/Wing_ExactPairs.hpp"
#include "details/history/Wing_Predictor.hpp"
#include "details/linalg/kernels/Wing_SolvedRows.hpp"

namespace Wing::Details {

/// The pairs are z = x - x0 and y = A z, and the guess is x0 + Z c. It adds only what the solver
/// has added before, so what the solver leaves alone stays: the level of a singular system, and
/// wall values.
///
/// During the solve the spare slot holds the base in place of its x; where that is not the caller's
/// x, this waits in place of its b. Between solves the slot holds the last solution and its b.
template <class MV>
class CorrectionPredictor final : public Predictor<MV> {
  using Predictor<MV>::window_;
  using Predictor<MV>::kernels;
  using Predictor<MV>::spare;
  using typename Predictor<MV>::Kernels;
  using typename Predictor<MV>::Scalar;

 public:
  /// `residual` is that of the caller's x. It and b must live until the store.
  CorrectionPredictor(Window<MV>& window, const MV& b, const MV& residual, Multiply<MV> multiply)
      : Predictor<MV>(window), b_(b), residual_(residual), multiply_(std::move(multiply)) {}

  /// 2 N + 7 vectors and one reduction.
  void form(MV& x, const Plan& plan) override {
    const std::vector<StartNorms> norms = project();
    if (bases_.empty()) chooseBases(x, norms);
    if (usesLastSolution()) projectFromLastSolution();
    for (std::size_t j = 0; j < bases_.size(); ++j) {
      const bool isOwn = bases_[j] != Base::LastSolution;
      Scalar* const column = Kernels::write(x, j);
      Scalar* const saved = spare(j, isOwn ? Side::Solution : Side::RightHandSide);
      Fit& fit = this->fits_[j];
      if (plan.activity == Activity::Guess && this->fitColumn(j, products_[j]) && isOwn &&
          fit.misfit && plan.leastGain > digitsBetween(normOfFitted(j), *fit.misfit)) {
        fit.weights.clear();
      }
      if (!this->guessed(j)) {
        kernels().copy(saved, column);
        continue;
      }
      if (!isOwn) fit.energy.reset();  // it would not compare with the caller's x
      this->combineFit(j, column, isOwn ? column : spare(j, Side::Solution), saved);
    }
  }

  std::vector<bool> store(const MV& x, const std::vector<ColumnResult>& results,
                          const Multiply<MV>& /*multiply*/) override {
    using Kind = ColumnResult::Kind;
    std::vector<bool> kept(results.size());
    bool exactly = window_.needs().exactPairs || usesLastSolution();
    for (std::size_t j = 0; j < kept.size(); ++j) {
      const ColumnResult& result = results[j];
      kept[j] = result.kind != Kind::Idle && !window_.damaged() &&
                isFinitePositive(this->normOfB(j)) && result.residual < normOfFitted(j);
      exactly =
          exactly ||
          (kept[j] && (result.kind == Kind::Unsolved || !window_.previous(j).carried.empty()));
    }
    if (std::find(kept.begin(), kept.end(), true) != kept.end()) {
      admit(exactly ? exactPairs(x, kept) : pairsWithResidual(x, kept, results), results, kept);
    }
    for (std::size_t j = 0; j < kept.size(); ++j) keepSolution(x, j, results[j]);
    return kept;
  }

  void formAgain(std::size_t j, Scalar* x) const override {
    this->combineFit(j, x, spare(j, Side::Solution), nullptr);
  }

  /// The residual is r0 - A z.
  std::optional<std::vector<EndNorms>> endsWithin(const MV& x,
                                                  const std::vector<EndNorms>& limits) override {
    for (std::size_t j = 0; j < limits.size(); ++j) {
      if (bases_[j] == Base::LastSolution || !window_.previous(j).carried.empty())
        return std::nullopt;
    }
    ExactPairs pairs = formExactPairs(window_, corrections(x), multiply_, &residual_);
    std::vector<EndNorms> ends;
    for (std::size_t j = 0; j < limits.size(); ++j) {
      const EndNorms& end = ends.emplace_back(
          EndNorms{pairs.remainders[j], std::sqrt(pairs.columns[j].adjoint.back().real.hi)});
      if (!isFinite(end.residual + end.step) || end.residual > limits[j].residual ||
          end.step > limits[j].step) {
        return std::nullopt;
      }
    }
    formed_ = std::move(pairs.columns);
    return ends;
  }

  const Scalar* callersX(std::size_t j) const override {
    return spare(j, bases_[j] == Base::LastSolution ? Side::RightHandSide : Side::Solution);
  }

 private:
  bool usesLastSolution() const {
    return std::find(bases_.begin(), bases_.end(), Base::LastSolution) != bases_.end();
  }

  double normOfFitted(std::size_t j) const { return std::sqrt(products_[j].back().real.hi); }

  const Scalar* fitted(std::size_t j) const override {
    return Kernels::read(
        bases_[j] == Base::LastSolution ? *window_.slots().work(Work::Residual) : residual_, j);
  }

  /// A penalty puts huge entries into b whose rounding the corrections never meet.
  double scaleOfRounding(std::size_t j) const override {
    return std::min(this->normOfB(j), 1e4 * normOfFitted(j));
  }

  /// probe_i^H r, then the products with `more`, and then r^H r.
  Products localProducts(std::size_t j, const Scalar* r, typename Kernels::Sources more = {}) {
    auto left = window_.slots().column(j).at(window_.method(j).probes());
    left.insert(left.end(), more.begin(), more.end());
    left.push_back(r);
    return kernels().localDots(left, r, Precision::Doubled);
  }

  std::vector<StartNorms> project() {
    products_.resize(window_.columns());
    for (std::size_t j = 0; j < products_.size(); ++j) {
      const Scalar* const b = Kernels::read(b_, j);
      products_[j] = localProducts(j, Kernels::read(residual_, j), {b});
      products_[j].push_back(kernels().localDots({b}, b, Precision::Doubled)[0]);
      this->fits_[j] = {};
    }
    kernels().reduce(products_);
    std::vector<StartNorms> norms;
    for (std::size_t j = 0; j < products_.size(); ++j) {
      const auto tail = products_[j].end() - 3;
      const Product cross = tail[0];
      const Product residual = tail[1];
      const Product b = tail[2];
      products_[j].erase(tail, products_[j].end());
      products_[j].push_back(residual);
      const DoubleDouble image = (b.real - cross.real) + (residual.real - cross.real);
      const auto& last = window_.previous(j).last;
      this->normsOfB_[j] = std::sqrt(b.real.hi);
      norms.push_back({this->normOfB(j), normOfFitted(j), std::sqrt(std::abs(image.hi)),
                       last ? last->normOfB : 0});
    }
    return norms;
  }

  /// A suspect start costs 4 vectors and a reduction.
  void chooseBases(const MV& x, const std::vector<StartNorms>& norms) {
    std::vector<Products> sums(norms.size());
    for (std::size_t j = 0; j < norms.size(); ++j) {
      const bool isZero = norms[j].image <= std::sqrt(Kernels::epsilon) * norms[j].b;
      bases_.push_back(isZero ? Base::Zero : Base::Callers);
      const auto last = std::exchange(window_.previous(j).last, std::nullopt);
      if (isZero || !last || !last->isLatest || !isSuspect(norms[j])) continue;
      for (const Scalar* v :
           {Kernels::read(x, j), static_cast<const Scalar*>(spare(j, Side::Solution))}) {
        sums[j].push_back(kernels().localDots({v}, v)[0]);
      }
      const double solvedRows = countSolvedRows(typename Kernels::Exec(), kernels().rows(),
                                                Kernels::read(b_, j), Kernels::read(residual_, j));
      sums[j].push_back(asProduct(solvedRows));
    }
    kernels().reduce(sums);
    for (std::size_t j = 0; j < norms.size(); ++j) {
      if (sums[j].empty()) continue;
      const StartDetails details{std::sqrt(sums[j][0].real.hi), std::sqrt(sums[j][1].real.hi),
                                 sums[j][2].real.hi};
      if (isUseless(norms[j], details)) bases_[j] = Base::LastSolution;
    }
  }

  /// One application and one reduction.
  void projectFromLastSolution() {
    std::vector<Products> sums(bases_.size());
    for (std::size_t j = 0; j < bases_.size(); ++j) {
      if (bases_[j] != Base::LastSolution) continue;
      Slots<MV>& slots = window_.slots();
      const Work stage = &residual_ == slots.work(Work::Second).get() ? Work::Third : Work::Second;
      Scalar* const r = slots.multiply(j, window_.spare(j, Side::Solution), multiply_, stage);
      kernels().combine(r, {Kernels::read(b_, j), r}, {1.0, -1.0});
      sums[j] = localProducts(j, r);
    }
    kernels().reduce(sums);
    for (std::size_t j = 0; j < bases_.size(); ++j) {
      if (!sums[j].empty()) products_[j] = sums[j];
    }
  }

  /// z = x - base, and the corrections that were carried along.
  void writeCorrection(Scalar* z, const MV& x, std::size_t j) {
    typename Kernels::Sources terms{Kernels::read(x, j), spare(j, Side::Solution)};
    Numbers weights{1.0, -1.0};
    const Numbers& carried = window_.previous(j).carried;
    if (!carried.empty()) {
      const auto stored = window_.slots().column(j).at(window_.method(j).stored(Side::Solution));
      terms.insert(terms.end(), stored.begin(), stored.end());
      weights.insert(weights.end(), carried.begin(), carried.end());
    }
    kernels().combine(z, terms, weights);
    window_.nullSpace().removeFrom(kernels(), z);
  }

  /// In the second work vector.
  const MV& corrections(const MV& x) {
    MV& z = *window_.slots().workLikeX();
    for (std::size_t j = 0; j < bases_.size(); ++j) writeCorrection(Kernels::write(z, j), x, j);
    return z;
  }

  /// Puts z and A z into the spare slots: one application and one reduction.
  std::vector<NewPair> exactPairs(const MV& x, std::vector<bool>& kept) {
    if (formed_.empty()) formed_ = formExactPairs(window_, corrections(x), multiply_).columns;
    for (std::size_t j = 0; j < kept.size(); ++j) {
      kept[j] = kept[j] && isFinitePositive(formed_[j].norm()) &&
                isFinitePositive(formed_[j].adjoint.back().real.hi);
      if (!kept[j]) continue;
      kernels().copy(spare(j, Side::Solution), Kernels::read(*window_.slots().workLikeX(), j));
    }
    return formed_;
  }

  /// Puts z and the caller's residual, whose products are known, into the spare slots.
  std::vector<NewPair> pairsWithResidual(const MV& x, std::vector<bool>& kept,
                                         const std::vector<ColumnResult>& results) {
    std::vector<NewPair> pairs;
    std::vector<Products> squares(kept.size());
    for (std::size_t j = 0; j < kept.size(); ++j) {
      pairs.push_back({products_[j]});
      if (!kept[j]) continue;
      Scalar* const z = spare(j, Side::Solution);
      writeCorrection(z, x, j);
      kernels().copy(spare(j, Side::RightHandSide), Kernels::read(residual_, j));
      // A solve that converged from a guess has left a finite correction, which is not zero.
      if (results[j].kind != ColumnResult::Kind::FromGuess) squares[j] = window_.localAdjoint(j, z);
    }
    kernels().reduce(squares);
    for (std::size_t j = 0; j < kept.size(); ++j) {
      kept[j] = kept[j] && isFinitePositive(pairs[j].norm()) &&
                (squares[j].empty() || isFinitePositive(squares[j].back().real.hi));
    }
    return pairs;
  }

  void admit(std::vector<NewPair> pairs, const std::vector<ColumnResult>& results,
             std::vector<bool>& kept) {
    for (std::size_t j = 0; j < kept.size(); ++j) {
      if (!kept[j]) continue;
      const ColumnResult& result = results[j];
      // Least squares takes the error of the solve for its ridge, also where y is exact.
      const double share = result.smallRowRatio - (window_.needs().exactPairs ? 1 : 0);
      pairs[j].residual = std::min(share * result.residual / pairs[j].norm(), 1.0);
      if (result.kind == ColumnResult::Kind::FromGuess)
        pairs[j].reduction = ratio(result.residual, result.start);
      pairs[j].isNoisy = bases_[j] != Base::Zero;
      kept[j] = window_.method(j).store(pairs[j]);
      window_.previous(j).endsInCorrection = bases_[j] != Base::Zero;
    }
  }

  /// An idle correction is not stored, but joins the next one. The stored ones then lead from each
  /// solution that took iterations to the next, and stand out further from their errors.
  void keepSolution(const MV& x, std::size_t j, const ColumnResult& result) {
    PreviousSolution& previous = window_.previous(j);
    if (result.kind == ColumnResult::Kind::Idle && bases_[j] != Base::Zero) {
      const Numbers& weights = this->fit(j).weights;
      previous.carried.resize(weights.size());
      for (std::size_t i = 0; i < weights.size(); ++i) previous.carried[i] += weights[i];
    } else {
      previous.carried.clear();
    }
    if (result.kind == ColumnResult::Kind::Unsolved || !isFinitePositive(this->normOfB(j))) return;
    const double relative = ratio(result.residual, this->normOfB(j));
    if (!isFinite(relative)) return;
    kernels().copy(spare(j, Side::Solution), Kernels::read(x, j));
    kernels().copy(spare(j, Side::RightHandSide), Kernels::read(b_, j));
    previous.last = {this->normOfB(j), relative, /*isLatest=*/true};
  }

  const MV& b_;
  const MV& residual_;
  Multiply<MV> multiply_;
  std::vector<Base> bases_;
  std::vector<Products> products_;  // with the residual of the base
  std::vector<NewPair> formed_;
};

}  // namespace Wing::Details

#endif
