// The arithmetic of one system: a guess from the window, and a new pair for it.
#ifndef WING_PREDICTOR_HPP
#define WING_PREDICTOR_HPP

#include "details/control/Wing_Controller.hpp"
#include "details/window/Wing_Window.hpp"

namespace Wing::Details {

/// How the solve of one column went.
struct ColumnResult {
  enum class Kind {
    Unsolved,
    FromCallersX,
    FromGuess,
    Idle  ///< the guess needed no iteration, so the solution lies in the span of the window
  };
  Kind kind;
  /// ||b - A x|| at the start and at the end. Not set for an unsolved column.
  double start = 0;
  double residual = 0;
  /// The factor by which the small rows were left less accurate than that; see RowBalance. A fit
  /// that took the pair for better would amplify their error.
  double smallRowRatio = 1;
};

/// Of one column of x.
struct EndNorms {
  double residual;  ///< ||b - A x||
  double step;      ///< the distance from the caller's x
};

/// Call form(), again after a refresh, and then store(). All are collective.
template <class MV>
class Predictor {
 public:
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;

  explicit Predictor(Window<MV>& window)
      : window_(window), fits_(window.columns()), normsOfB_(window.columns()) {}
  Predictor(const Predictor&) = delete;
  Predictor& operator=(const Predictor&) = delete;
  virtual ~Predictor() = default;

  /// Writes the guess into x. A column without one stays as it is.
  virtual void form(MV& x, const Plan& plan) = 0;
  /// Says for each column whether its pair was kept.
  virtual std::vector<bool> store(const MV& x, const std::vector<ColumnResult>& results,
                                  const Multiply<MV>& multiply) = 0;
  /// The x that form() was given, until the store.
  virtual const Scalar* callersX(std::size_t j) const = 0;
  /// Writes the guess of a column that has one, until the store.
  virtual void formAgain(std::size_t j, Scalar* x) const = 0;
  /// Whether the pair that store() would form shows, at no further application, that x ends within
  /// the `limits`. If so, it returns where x ends, and x and the work vectors must stay as they are
  /// until the store.
  virtual std::optional<std::vector<EndNorms>> endsWithin(const MV& /*x*/,
                                                          const std::vector<EndNorms>& /*limits*/) {
    return std::nullopt;
  }

  const Fit& fit(std::size_t j) const { return fits_[j]; }
  double normOfB(std::size_t j) const { return normsOfB_[j]; }
  bool guessed(std::size_t j) const { return !fits_[j].weights.empty(); }
  /// Its fit promised less than the plan asks for.
  bool hasDeclined(std::size_t j) const { return !guessed(j) && fits_[j].rank > 0; }
  bool guessedAny() const {
    return std::any_of(fits_.begin(), fits_.end(),
                       [](const Fit& fit) { return !fit.weights.empty(); });
  }

  /// In every column that has a guess.
  bool minimisesEnergy() const {
    return std::all_of(fits_.begin(), fits_.end(),
                       [](const Fit& fit) { return fit.weights.empty() || fit.energy; });
  }

  /// Moves column j of x the fraction `theta` of the way back to the caller's. At 1 that x returns
  /// bit for bit.
  void blend(MV& x, std::size_t j, double theta) const {
    if (guessed(j) && theta > 0) kernels().blend(Kernels::write(x, j), callersX(j), theta);
  }

  /// Gives the caller's x back in every column: a solver moves those without a guess too.
  void restore(MV& x) const {
    for (std::size_t j = 0; j < fits_.size() && guessedAny(); ++j) {
      kernels().copy(Kernels::write(x, j), callersX(j));
    }
  }

  /// The same, and forgets the guesses.
  void withdraw(MV& x) {
    restore(x);
    fits_.assign(fits_.size(), {});
  }

  /// The squares of the misfits that the method does not know by itself, over this rank's rows.
  /// Each costs N + 3 vectors, and overwrites the residual work vector.
  std::vector<Products> localMisfits() const {
    std::vector<Products> squares(fits_.size());
    for (std::size_t j = 0; j < fits_.size(); ++j) {
      if (!guessed(j) || fits_[j].misfit) continue;
      auto terms = window_.slots().column(j).at(window_.method(j).stored(Side::RightHandSide));
      Numbers weights = fits_[j].weights;
      terms.push_back(fitted(j));
      weights.emplace_back(-1);
      auto* const misfit = Kernels::write(*window_.slots().work(Work::Residual), j);
      kernels().combine(misfit, terms, weights);
      squares[j] = kernels().localDots({misfit}, misfit);
    }
    return squares;
  }

  /// What the fit says about the true residual of its guess. `square` is the sum of localMisfits().
  Expectation expectation(std::size_t j, const Products& square) const {
    const Fit& fit = fits_[j];
    const double misfit = fit.misfit ? *fit.misfit : std::sqrt(square[0].real.hi);
    const double rounding = std::sqrt(Kernels::epsilon) * scaleOfRounding(j);
    return {misfit, window_.method(j).uncertainty(fit.weights) + rounding,
            /*isExact=*/fit.energy.has_value()};
  }

 protected:
  const Kernels& kernels() const { return window_.kernels(); }
  Scalar* spare(std::size_t j, Side side) const {
    return window_.slots().column(j).at(window_.spare(j, side));
  }

  /// x = the fit's combination of the stored x_i, plus the base. The old x goes to `saved` unless
  /// that is null.
  void combineFit(std::size_t j, Scalar* x, std::optional<const Scalar*> base,
                  Scalar* saved) const {
    auto terms = window_.slots().column(j).at(window_.method(j).stored(Side::Solution));
    Numbers weights = fits_[j].weights;
    if (base) {  // last, so that the small terms are summed first
      terms.push_back(*base);
      weights.emplace_back(1);
    }
    kernels().combine(x, terms, weights, saved);
  }

  /// Says whether column j has a guess.
  bool fitColumn(std::size_t j, const Products& products) {
    if (window_.pairs(j) == 0 || window_.damaged() ||
        !isFinite(normOfB(j) + products.back().real.hi)) {
      return false;
    }
    Fit fit = window_.method(j).fit(products);
    if (isFinite(fit.weights)) fits_[j] = std::move(fit);
    return guessed(j);
  }

  /// The vector that the stored b_i were fitted to.
  virtual const Scalar* fitted(std::size_t j) const = 0;
  virtual double scaleOfRounding(std::size_t j) const { return normOfB(j); }

  Window<MV>& window_;
  std::vector<Fit> fits_;
  std::vector<double> normsOfB_;
};

}  // namespace Wing::Details

#endif
