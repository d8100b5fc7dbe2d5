// The steps that every method shares, over all columns at once.
#ifndef WING_HISTORY_HPP
#define WING_HISTORY_HPP

#include <functional>
#include <memory>
#include <stdexcept>

#include "guess/Wing_MethodTable.hpp"
#include "guess/Wing_Window.hpp"

namespace Wing::Details {

/// For each column, ||b - A x|| / ||b||; or nothing, for a column that must not be stored.
using PairResiduals = std::vector<std::optional<double>>;

/// `Check` costs a global reduction.
enum class Finiteness { Check, Known };

/// What the fit says about the true residual of its guess, if the matrix has not changed.
struct Expectation {
  double likely = 0;
  double atMost = 0;
};

/// The stored pairs of one layout. A solve calls project(), formGuess() and store(), in this order;
/// all three are collective, and formGuess() may be left out.
template <class MV>
class History {
 public:
  using Kernels = Columns<MV>;
  /// y = A x
  using Apply = std::function<void(const MV& x, MV& y)>;

  History(const Options& options, const MV& xModel, const MV& bModel, std::size_t columns)
      : window_(xModel, bModel, columns, options.windowSize), fits_(columns) {
    const MethodSettings settings{options.windowSize, options.pseudoinverseTolerance,
                                  Kernels::epsilon,
                                  Field(Kernels::Info::isComplex ? Field::Complex : Field::Real)};
    for (std::size_t j = 0; j < columns; ++j) methods_.push_back(options.method->create(settings));
  }

  /// The pairs of `old`, under other options.
  History(const Options& options, History& old)
      : History(options, old.window_.all(Side::Solution), old.window_.all(Side::RightHandSide),
                old.columns()) {
    inexact_ = needs().exactPairs && (old.inexact_ || !old.needs().exactPairs);
    for (std::size_t j = 0; j < columns() && !old.damaged_; ++j) {
      const auto from = old.window_.column(j);
      auto to = window_.column(j);
      for (const Stored& x : old.methods_[j]->stored(Side::Solution)) {
        std::vector<Products> products{localProducts(j, from.at({Side::RightHandSide, x.slot}))};
        kernels().reduce(products);
        kernels().copy(to.at(spare(j, Side::Solution)), from.at(x));
        methods_[j]->store(to, {products.front(), old.methods_[j]->residual(x.slot)});
      }
    }
  }

  Window<MV>& window() { return window_; }
  const Kernels& kernels() const { return window_.kernels(); }
  std::size_t columns() const { return methods_.size(); }
  const MethodNeeds& needs() const { return methods_.front()->needs(); }
  std::size_t pairs(std::size_t j) const { return methods_[j]->ring().size(); }
  const Fit& fit(std::size_t j) const { return fits_[j]; }
  /// Of the last b projected.
  double normOfB(std::size_t j) const { return std::sqrt(products_[j].back().real.hi); }

  std::size_t mostPairs() const {
    std::size_t most = 0;
    for (std::size_t j = 0; j < columns(); ++j) most = std::max(most, pairs(j));
    return most;
  }

  /// A refresh met a matrix that was not finite, or threw. The solutions are intact, but nothing is
  /// guessed or stored until a refresh succeeds.
  bool damaged() const { return damaged_; }

  /// The pairs cannot serve before a refresh: they are damaged, or came with b from another method
  /// to one that needs A x.
  bool awaitsRefresh() const { return damaged_ || inexact_; }

  void clear() {
    for (const auto& method : methods_) method->clear();
    damaged_ = inexact_ = false;
  }

  /// c_i = probe_i^H b and b^H b, with b copied into the spare slot: N + 2 vectors, one reduction.
  void project(const MV& b) {
    products_.resize(columns());
    for (std::size_t j = 0; j < columns(); ++j) {
      products_[j] = localProducts(j, Kernels::read(b, j));
      fits_[j] = {};
    }
    kernels().reduce(products_);
  }

  /// x = sum alpha_i x_i: N + 1 vectors. A column without a guess stays as it is. With `keep`, the
  /// old x goes into the spare slot for blend(): 2 vectors more.
  void formGuess(MV& x, bool keep) {
    for (std::size_t j = 0; j < columns(); ++j) {
      if (pairs(j) == 0 || damaged_ || !isFinite(normOfB(j))) continue;
      Fit fit = methods_[j]->fit(products_[j]);
      if (fit.weights.empty() || !isFinite(fit.weights)) continue;
      const auto vectors = window_.column(j);
      kernels().combine(Kernels::write(x, j), vectors.at(methods_[j]->stored(Side::Solution)),
                        fit.weights, keep ? vectors.at(spare(j, Side::Solution)) : nullptr);
      fits_[j] = std::move(fit);
    }
  }

  bool guessed(std::size_t j) const { return !fits_[j].weights.empty(); }
  bool guessedAny() const {
    return std::any_of(fits_.begin(), fits_.end(),
                       [](const Fit& fit) { return !fit.weights.empty(); });
  }

  /// Moves column j of x the fraction `theta` of the way back to the x that formGuess() kept.
  /// At 1 that x returns bit for bit.
  void blend(MV& x, std::size_t j, double theta) {
    if (!guessed(j) || theta <= 0) return;
    kernels().blend(Kernels::write(x, j), window_.column(j).at(spare(j, Side::Solution)), theta);
  }

  /// Of the last guess. For a method that does not know its own misfit this overwrites the residual
  /// work vector, and costs N + 3 vectors and a reduction.
  std::vector<Expectation> expectations() {
    std::vector<Products> squares(columns());
    bool measured = false;
    for (std::size_t j = 0; j < columns(); ++j) {
      if (!guessed(j) || fits_[j].misfit) continue;
      const auto vectors = window_.column(j);
      auto terms = vectors.at(methods_[j]->stored(Side::RightHandSide));
      Numbers weights = fits_[j].weights;
      terms.push_back(vectors.at(spare(j, Side::RightHandSide)));
      weights.emplace_back(-1);
      auto* const misfit = Kernels::write(*window_.work(Work::Residual), j);
      kernels().combine(misfit, terms, weights);
      squares[j] = kernels().localDots({misfit}, misfit);
      measured = true;
    }
    if (measured) kernels().reduce(squares);

    std::vector<Expectation> result(columns());
    for (std::size_t j = 0; j < columns(); ++j) {
      if (!guessed(j)) continue;
      const double misfit = fits_[j].misfit ? *fits_[j].misfit : std::sqrt(squares[j][0].real.hi);
      const double rounding = std::sqrt(Kernels::epsilon) * normOfB(j);
      result[j] = {misfit, misfit + methods_[j]->uncertainty(fits_[j].weights) + rounding};
    }
    return result;
  }

  /// Stores x with the last b projected: 2 vectors. Says for each column whether the pair was kept.
  std::vector<bool> store(const MV& x, const PairResiduals& residuals, Finiteness finiteness) {
    std::vector<Products> squares(columns());
    std::vector<bool> kept(columns());
    for (std::size_t j = 0; j < columns(); ++j) {
      kept[j] = residuals[j] && !damaged_ && isFinitePositive(normOfB(j));
      if (!kept[j]) continue;
      const auto* const from = Kernels::read(x, j);
      auto* const to = window_.column(j).at(spare(j, Side::Solution));
      squares[j] = kernels().localDots({from}, from, Precision::Working, to);
    }
    if (finiteness == Finiteness::Check) kernels().reduce(squares);
    for (std::size_t j = 0; j < columns(); ++j) {
      fits_[j] = {};
      if (!kept[j]) continue;
      auto vectors = window_.column(j);
      kept[j] = (finiteness == Finiteness::Known || isFinitePositive(squares[j][0].real.hi)) &&
                methods_[j]->store(vectors, {products_[j], *residuals[j]});
    }
    return kept;
  }

  /// Stores x with A x, in the columns that `wanted` names and whose b was usable.
  std::vector<bool> storeExactly(const MV& x, const Apply& apply, const PairResiduals& wanted) {
    PairResiduals exact(columns());
    for (std::size_t j = 0; j < columns(); ++j) {
      if (wanted[j] && isFinitePositive(normOfB(j))) exact[j] = 0;
    }
    if (exact == PairResiduals(columns())) return std::vector<bool>(columns());
    MV& image = *window_.work(Work::Residual);
    apply(x, image);
    project(image);
    return store(x, exact, Finiteness::Check);
  }

  /// b_i = A x_i: one application to a block for each column. It overwrites the spare slots.
  void refresh(const Apply& apply) {
    damaged_ = true;
    bool finite = true;
    for (std::size_t j = 0; j < columns(); ++j) {
      fits_[j] = {};
      if (pairs(j) == 0) continue;
      auto before = window_.column(j);
      methods_[j]->pack(before);
      apply(*window_.leadingSlots(Side::Solution, j, pairs(j)),
            *window_.leadingSlots(Side::RightHandSide, j, pairs(j)));
      auto after = window_.column(j);  // the operator may have worked on the host
      finite = methods_[j]->rebuild(after) && finite;
    }
    damaged_ = !finite;
    inexact_ = false;
  }

 private:
  Stored spare(std::size_t j, Side side) const { return {side, methods_[j]->ring().spare()}; }

  Products localProducts(std::size_t j, const typename Kernels::Scalar* b) {
    const auto vectors = window_.column(j);
    auto left = vectors.at(methods_[j]->probes());
    left.push_back(b);
    return kernels().localDots(left, b, needs().precision,
                               vectors.at(spare(j, Side::RightHandSide)));
  }

  Window<MV> window_;
  std::vector<std::unique_ptr<Method>> methods_;
  std::vector<Products> products_;
  std::vector<Fit> fits_;
  bool damaged_ = false;
  bool inexact_ = false;
};

}  // namespace Wing::Details

#endif
